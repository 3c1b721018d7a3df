//! The emulated 64 MB board.

use std::thread::{scope, sleep};
use std::time::{Duration, Instant};

use serde_json::json;

use crate::guest::Guest;
use crate::harness::*;
use crate::{memory, ppp, radio, row};

pub const SECTORS: &str = "sync; awk '{ print $7 }' /sys/block/mmcblk0/stat";

pub fn measure() {
    let mut guest = Guest::new();
    guest.set_up();
    boot(&mut guest);
    writes(&mut guest);
    busy_radio(&guest);
    switch_everything_on(&mut guest);
    guest.assert_works("with everything");
    memory::at_rest(&mut guest);
    memory::under_load(&mut guest);
    guest.assert_healthy();
}

pub fn shut_down(guest: &mut Guest) {
    guest.type_line("poweroff");
    guest.expect("reboot: ");
    guest.cut_power();
}

fn reboot(guest: &mut Guest) -> Instant {
    shut_down(guest);
    guest.switch_on();
    Instant::now()
}

pub fn numbers(guest: &mut Guest, command: &str) -> Vec<f64> {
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

fn writes(guest: &mut Guest) {
    const EACH_WAY: usize = 10;
    let before = numbers(guest, SECTORS)[0];
    (0..EACH_WAY).for_each(|count| guest.assert_works(&format!("text {count}")));
    let kilobytes = (numbers(guest, SECTORS)[0] - before) / 2.0 / (2 * EACH_WAY) as f64;
    row("Written to the card for a message", format!("{kilobytes:.0} KB"), "");
}

fn busy_radio(guest: &Guest) {
    let (api, browser, modem) = (&guest.api, guest.api.visitor("admin"), &guest.modem);
    let share = scope(|scope| {
        let radio = scope.spawn(|| radio::radios_kept_busy(api, &[modem], 20));
        let pages = ["/", "/sent", "/outgoing"].iter().cycle().enumerate();
        for (turn, page) in pages.take_while(|_| !radio.is_finished()) {
            assert_eq!(browser.get(page).status, 200);
            if turn % 3 == 0 {
                modem
                    .with(|modem| modem.text_the_box(PHONE, &format!("meanwhile {turn}")))
                    .unwrap();
            }
            sleep(Duration::from_millis(3300));
        }
        radio.join().unwrap()
    });
    row("A radio that takes 3 s is kept busy", format!("{:.1}%", 100.0 * share), "98%");
}

/// The guest can reach no server, so the channels that need one keep trying.
pub fn switch_everything_on(guest: &mut Guest) {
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
}
