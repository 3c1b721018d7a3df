//! The emulated 64 MB board.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::thread::{scope, sleep};
use std::time::{Duration, Instant};

use foxgate_sim::Mmsc;
use serde_json::json;

use crate::guest::Guest;
use crate::harness::*;
use crate::{ppp, radio, row};

const IDLE_TIME: Duration = Duration::from_secs(60);
const SECTORS: &str = "sync; awk '{ print $7 }' /sys/block/mmcblk0/stat";
/// Jiffies at work, and in all.
const JIFFIES: &str =
    "awk '/^cpu / { busy = $2 + $3 + $4 + $7 + $8; print busy, busy + $5 + $6 }' /proc/stat";

pub fn measure() {
    let mut guest = Guest::new();
    guest.set_up();
    boot(&mut guest);
    idle(&mut guest);
    writes(&mut guest);
    busy_radio(&guest);
    switch_everything_on(&mut guest);
    memory_at_rest(&mut guest);
    memory_under_load(&mut guest);
    guest.assert_healthy();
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

fn boot(guest: &mut Guest) {
    guest.assert_healthy();
    guest.options = vec!["--append".into(), "systemd.mask=foxgate.target".into()];
    let start = reboot(guest);
    guest.expect("login: ");
    let bare = start.elapsed().as_secs_f64();
    guest.type_line("");
    guest.log_in();
    guest.options.clear();
    guest.modem.with(|modem| modem.commands.clear());
    let start = reboot(guest);
    // The modem's first health check ends its set-up. Asking the API would cost a password hash.
    wait_until("the modem", || guest.modem.with(|it| it.commands.iter().any(|it| it == "AT+CSQ")));
    wait_until("the GUI", || guest.api.is_healthy());
    let whole = start.elapsed().as_secs_f64();
    guest.log_in();
    guest.assert_healthy();
    guest.assert_works("warm");
    let figure = format!("{whole:.1} s, {:.2} times the {bare:.1} s without foxgate", whole / bare);
    row("Power-on to a working GUI and modem", figure, "2 times");
}

/// The commands that take the readings run inside the guest, so that the console costs nothing.
fn idle(guest: &mut Guest) {
    let seconds = IDLE_TIME.as_secs();
    let each = "awk '{ print $2, $14 + $15 }' /proc/[0-9]*/stat";
    let script = format!(
        "sleep 10; {each} >/tmp/then; {SECTORS}; {JIFFIES}; sleep {seconds}; {JIFFIES}; {SECTORS}; {each} >/tmp/now"
    );
    let [sectors, busy, all, busy_after, all_after, sectors_after] = numbers(guest, &script)[..]
    else {
        panic!()
    };
    row(
        "CPU, idle",
        format!("{:.1}%", 100.0 * (busy_after - busy) / (all_after - all)),
        "under 1%",
    );
    row(
        "Written to the card in an idle minute",
        format!("{} bytes", (sectors_after - sectors) * 512.0),
        "none",
    );
    let spent = "awk 'NR == FNR { was[$1] += $2; next } { is[$1] += $2 } \
                 END { for (it in is) if (is[it] > was[it]) printf \"%s %d \", it, is[it] - was[it] }' /tmp/then /tmp/now";
    eprintln!("Jiffies of the idle minute: {}", guest.sh(spent));
}

fn writes(guest: &mut Guest) {
    const EACH_WAY: usize = 10;
    let before = numbers(guest, SECTORS)[0];
    (0..EACH_WAY).for_each(|count| guest.assert_works(&format!("text {count}")));
    let kilobytes = (numbers(guest, SECTORS)[0] - before) / 2.0 / (2 * EACH_WAY) as f64;
    row("Written to the card for a message", format!("{kilobytes:.0} KB"), "");
}

fn busy_radio(guest: &Guest) {
    let (is_done, browser, modem) =
        (AtomicBool::new(false), guest.api.visitor("admin"), &guest.modem);
    let share = scope(|scope| {
        scope.spawn(|| {
            for (turn, page) in ["/", "/sent", "/outgoing"]
                .iter()
                .cycle()
                .enumerate()
                .take_while(|_| !is_done.load(SeqCst))
            {
                assert_eq!(browser.get(page).status, 200);
                if turn % 3 == 0 {
                    modem
                        .with(|modem| modem.text_the_box(PHONE, &format!("meanwhile {turn}")))
                        .unwrap();
                }
                sleep(Duration::from_millis(3300));
            }
        });
        let share = radio::radios_kept_busy(&guest.api, &[modem], 20);
        is_done.store(true, SeqCst);
        share
    });
    row("A radio that takes 3 s is kept busy", format!("{:.1}%", 100.0 * share), "98%");
}

/// The guest can reach no server, so the channels that need one keep trying.
fn switch_everything_on(guest: &mut Guest) {
    let (server, mail) = ("127.0.0.1:9", "box@example.org");
    guest.sh("printf '#!/bin/sh\\n' >/mnt/flash/eventhandler; chmod +x /mnt/flash/eventhandler");
    guest.api.set_up(json!({
        "mail": {
            "forward": { "server": server, "from": mail, "to": [mail] },
            "fetch": { "server": server, "user": "box" },
            "listener": { "listen": "0.0.0.0:25" },
        },
        "mysql": { "server": server, "user": "box", "database": "sms" },
        "xml": { "enabled": true },
        "webhook": [{ "url": format!("http://{server}/") }],
        "rule": [{ "keyword": "hours", "reply": "9 to 5" }],
        "smpp": { "listen": "0.0.0.0:2775", "account": [{ "system_id": "a", "password": "b" }] },
        "mqtt": { "server": server },
        "mms": { "mmsc": format!("http://{}:{}", ppp::HOST, ppp::PORT), "apn": ppp::APN, "user": ppp::LOGIN[0], "password": ppp::LOGIN[1] },
    }));
    guest.assert_works("with everything");
}

fn memory_at_rest(guest: &mut Guest) {
    let each = "sleep 15; for pid in $(pidof foxgate); do grep -E '^Pss(_Anon)?:' /proc/$pid/smaps_rollup; done";
    let sizes = numbers(guest, each);
    let [all, own] = [0, 1].map(|first| sizes.iter().skip(first).step_by(2).sum::<f64>() / 1024.0);
    let figure = format!("{all:.1} MB, of which {own:.1} MB is not the card's files");
    row(&format!("PSS of the {} services, idle", sizes.len() / 2), figure, "16 MB");
}

fn memory_under_load(guest: &mut Guest) {
    let (api, modem) = (guest.api.clone(), guest.modem.clone());
    least_available(guest, "an MMS of 1 MB each way", || {
        let (address, switches) = (own_address(), ppp::Switches::default());
        let mut mmsc = Mmsc::start(address.parse().unwrap(), &modem).unwrap();
        mmsc.origin = format!("http://{}:{}", ppp::HOST, ppp::PORT);
        scope(|scope| {
            let _stop = ppp::Stop(&switches);
            scope.spawn(|| ppp::serve(&modem, &address, &switches));
            api.wait_for(api.send_picture(1 << 20), "sent");
            mmsc.send(PHONE, "", "", picture(1 << 20)).unwrap();
            api.wait_for_mms();
        });
    });
    least_available(guest, "an import of 20,000 contacts", || {
        let rows: String = (0..20_000)
            .map(|it| format!("Person {it},+39340{it:07},group {}\n", it % 50))
            .collect();
        assert_eq!(api.post("/api/v1/contacts/import", rows).status, 200);
    });
    least_available(guest, "a send to 10,000", || {
        let heard = || modem.with(|modem| modem.carrier.heard.len());
        let (before, to) =
            (heard(), Vec::from_iter((0..10_000).map(|it| format!("+39340{it:07}"))));
        api.send_with(&"alarm ".repeat(20), json!({ "to": to }));
        wait_until("the first hundred", || heard() > before + 100);
    });
}

fn least_available(guest: &mut Guest, during: &str, work: impl FnOnce()) {
    guest.sh("while sleep 0.3; do grep MemAvailable /proc/meminfo; done >/tmp/free 2>&1 & echo $! >/tmp/watcher");
    work();
    let least = numbers(guest, "kill $(cat /tmp/watcher); cat /tmp/free")
        .into_iter()
        .fold(f64::MAX, f64::min);
    row(
        &format!("Least `MemAvailable` during {during}"),
        format!("{:.1} MB", least / 1024.0),
        "12 MB",
    );
}
