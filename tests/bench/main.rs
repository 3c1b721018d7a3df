//! The emulated 64 MB board against its budgets. `ci/bench` runs it.

#[allow(dead_code)]
#[path = "../image/guest.rs"]
mod guest;
#[allow(dead_code, unused_imports)]
#[path = "../system/harness/mod.rs"]
mod harness;

use std::time::{Duration, Instant};

use guest::Guest;
use harness::wait_until;

const IDLE_TIME: Duration = Duration::from_secs(60);

fn row(what: &str, figure: String, budget: &str) {
    println!("| {what} | {figure} | {budget} |");
}

fn reboot(guest: &mut Guest) -> Instant {
    guest.type_line("poweroff");
    guest.expect("reboot: ");
    guest.cut_power();
    guest.switch_on();
    Instant::now()
}

fn numbers(guest: &mut Guest, command: &str) -> Vec<f64> {
    guest.sh(command).split_whitespace().filter_map(|word| word.parse().ok()).collect()
}

fn main() {
    let mut guest = Guest::new();
    guest.set_up();
    guest.assert_healthy();

    guest.options = vec!["--append".into(), "systemd.mask=foxgate.target".into()];
    let start = reboot(&mut guest);
    guest.expect("login: ");
    let bare = start.elapsed().as_secs_f64();
    guest.type_line("");
    guest.log_in();
    guest.options.clear();
    guest.modem.with(|modem| modem.commands.clear());
    let start = reboot(&mut guest);
    // The modem's first health check ends its set-up. Asking the API would cost a password hash.
    wait_until("the modem", || guest.modem.with(|it| it.commands.iter().any(|it| it == "AT+CSQ")));
    wait_until("the GUI", || guest.api.is_healthy());
    let whole = start.elapsed().as_secs_f64();
    guest.log_in();
    guest.assert_healthy();
    guest.assert_works("warm");

    println!("| On the emulated board | Measured | Budget |\n| --- | --- | --- |");
    row("Power-on to a login prompt, without foxgate", format!("{bare:.1} s"), "");
    row(
        "Power-on to a working GUI and modem",
        format!("{whole:.1} s, {:.2} times that", whole / bare),
        "2 times",
    );

    // Jiffies at work and in all, and sectors written.
    let counters = "awk '/^cpu / { print $2 + $3 + $4 + $7 + $8, $2 + $3 + $4 + $5 + $6 + $7 + $8 }' /proc/stat; \
                    awk '{ print $7 }' /sys/block/mmcblk0/stat";
    guest.sh("sleep 10; sync");
    let before = numbers(&mut guest, counters);
    std::thread::sleep(IDLE_TIME);
    let after = numbers(&mut guest, counters);
    let [busy, all, sectors] = [0, 1, 2].map(|index| after[index] - before[index]);
    let pss = numbers(
        &mut guest,
        "for pid in $(pidof foxgate); do grep ^Pss: /proc/$pid/smaps_rollup; done",
    );
    let available = numbers(&mut guest, "grep MemAvailable /proc/meminfo")[0];
    row(
        &format!("PSS of the {} services, idle", pss.len()),
        format!("{:.1} MB", pss.iter().sum::<f64>() / 1024.0),
        "16 MB",
    );
    row("`MemAvailable`, idle", format!("{:.1} MB", available / 1024.0), "12 MB or more");
    row("CPU, idle", format!("{:.1}%", 100.0 * busy / all), "under 1%");
    row("Written to the card in an idle minute", format!("{} bytes", sectors * 512.0), "none");
}
