//! The store benchmark's database, on the emulated board.

use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use flate2::read::GzDecoder;

use crate::board::{numbers, shut_down};
use crate::guest::Guest;
use crate::harness::*;
use crate::{memory, row};

/// With the words and the number that the store benchmark looks for.
const PAGES: [(&str, &str); 5] = [
    ("first page", "/"),
    ("deep page", "/?cursor=1000"),
    ("rare word", "/?q=zzyzx"),
    ("common word", "/?q=la"),
    ("number", "/?q=393000023757"),
];

pub fn measure() {
    let database = env::var("FOXGATE_BENCH_STORE").unwrap();
    let mut guest = Guest::new();
    succeeds(Command::new("truncate").arg("--size=2G").arg(guest.card()));
    guest.set_up();
    put_on_the_card(&mut guest, &database);
    guest.switch_on();
    guest.log_in();
    guest.assert_healthy();
    guest.choose_admin_password();
    let api = guest.api.clone();
    assert_eq!(api.get("/api/v1/status")["problems"], serde_json::json!([]));
    browse(&api.visitor("admin"));
    memory::least_available(&mut guest, "their backup", || back_up(&api, &database));

    api.wait_for(api.send("afterwards"), "sent");
    guest.modem.with(|modem| modem.text_the_box(PHONE, "afterwards")).unwrap();
    wait_until("the inbox", || api.get("/api/v1/messages?q=afterwards")["messages"][0].is_object());
    guest.assert_healthy();
}

fn put_on_the_card(guest: &mut Guest, database: &str) {
    guest.assert_healthy();
    let ask = "systemctl stop foxgate-queue; rm /mnt/flash/store/messages.db*; \
               id -u foxgate-queue; cat /sys/class/block/mmcblk0p4/start";
    let [owner, start] = numbers(guest, ask)[..] else { panic!() };
    shut_down(guest);
    let script = guest.dir.path().join("script");
    fs::write(
        &script,
        format!("cd store\nwrite \"{database}\" messages.db\nsif messages.db uid {owner}\n"),
    )
    .unwrap();
    let partition = format!("{}?offset={}", guest.card().display(), start * 512.0);
    succeeds(Command::new("/sbin/debugfs").args(["-w", &partition, "-f"]).arg(script));
}

fn browse(browser: &Client) {
    // So that the first of them does not pay for reading the program.
    assert_eq!(browser.get("/failed").status, 200);
    for (name, path) in PAGES {
        let [first, again] = [(); 2].map(|()| {
            let start = Instant::now();
            assert_has(browser.get(path).text, "/conversation?");
            start.elapsed().as_secs_f64()
        });
        row(
            &format!("With them on the board: {name}"),
            format!("{first:.1} s, and then {again:.1} s"),
            "",
        );
    }
}

fn back_up(api: &Client, database: &str) {
    let start = Instant::now();
    let archive = api.get("/api/v1/backup").bytes;
    let minutes = start.elapsed().as_secs_f64() / 60.0;
    // Reading to the end checks the archive's sum.
    let unpacked = std::io::copy(&mut GzDecoder::new(&archive[..]), &mut std::io::sink());
    assert!(unpacked.unwrap() > fs::metadata(database).unwrap().len());
    let megabytes = archive.len() / 1_000_000;
    row("With them on the board: a backup", format!("{megabytes} MB in {minutes:.0} minutes"), "");
}
