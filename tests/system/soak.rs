//! Random services are killed under traffic both ways, with a modem that misbehaves. Every message
//! is counted in and out.

use std::collections::HashMap;
use std::process::Command;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::thread;
use std::time::Duration;

use foxgate_sim::Fault::{self, *};
use rustix::process::Signal;
use serde_json::json;

use crate::harness::*;

const VICTIMS: [&str; 8] =
    ["queue", "modem", "gateway", "web", "netconfig", "lcd-panel", "led-buzzer", "dbus-daemon"];
const FAULTS: [Fault; 9] = [
    Echo,
    RssiNoise,
    StrayOk,
    NoticeBeforePrompt,
    LostNotices,
    CutReading,
    ScrambledParts,
    ReportInsideReply,
    NoNetwork,
];
/// How far the traffic runs ahead of the modem.
const LEAD: usize = 6;

fn incoming(round: usize) -> String {
    format!("in {round:06} {}", "long ".repeat(round % 2 * 40))
}

fn play_round(gateway: &Gateway, round: usize) {
    gateway.text_the_box(&incoming(round));
    gateway.drop_file(&round.to_string(), format!("To: {PHONE}\n\nfile {round}"));
    let client = gateway.with("idempotency-key", &round.to_string());
    let body =
        json!({ "to": [PHONE], "text": format!("api {round}"), "report": round.is_multiple_of(3) })
            .to_string();
    let post = || client.request("POST", "/api/v1/messages", body.as_bytes());
    wait_until("acceptance", || post().is_ok_and(|answer| answer.status == 202));
}

#[test]
fn kills_lose_and_double_nothing() {
    let (hook, kills, mut random) = (Hook::new(), soak_setting("KILLS", 16), Random::seeded());
    let settings = format!(
        "engine.errorsleeptime = 0\nmodem.GSM1.sweep_interval = 1\n[[webhook]]\nurl = '{}'\nevents = ['received']",
        hook.url
    );
    let mut gateway = Gateway::ready(&settings, &[]);
    gateway.wait_for_backlog("webhook", 0, false);
    gateway.modem(|modem| modem.radio_delay = Duration::from_millis(20));
    let (is_done, rounds, mut on_air) = (AtomicBool::new(false), AtomicUsize::new(0), Vec::new());
    let mut risky_kills = 0;
    thread::scope(|scope| {
        let traffic = scope.spawn(|| {
            while !is_done.load(SeqCst) {
                play_round(&gateway, rounds.fetch_add(1, SeqCst));
                wait_until("the modem", || {
                    on_air.extend(take_air(&gateway));
                    on_air.len() + LEAD > 2 * rounds.load(SeqCst)
                        && gateway.modem(|it| it.undelivered()) < LEAD
                });
            }
        });
        for _ in 0..kills {
            let (fault, victim) = (*random.pick(&FAULTS), *random.pick(&VICTIMS));
            let round = rounds.load(SeqCst);
            wait_until("traffic", || rounds.load(SeqCst) > round || traffic.is_finished());
            gateway.set(fault, fault == NoNetwork || random.below(2) == 0);
            thread::sleep(Duration::from_millis(random.below(60) as u64));
            gateway.kill(victim);
            gateway.set(NoNetwork, false);
            risky_kills += usize::from(["modem", "dbus-daemon"].contains(&victim));
        }
        is_done.store(true, SeqCst);
    });

    let rounds = rounds.into_inner();
    gateway.wait_for_health();
    let mut inbox = gateway.wait_for_inbox(rounds);
    inbox.sort();
    assert_eq!(inbox, (0..rounds).map(incoming).collect::<Vec<_>>());
    wait_until("all is sent", || {
        gateway.get("/api/v1/status")["sent"].as_u64() >= Some(2 * rounds as u64)
    });
    on_air.extend(take_air(&gateway));
    let (sent, mut times) = (gateway.folder("sent"), HashMap::<&str, usize>::new());
    on_air.iter().for_each(|text| *times.entry(text).or_default() += 1);
    assert_eq!(
        (sent.len(), times.len(), gateway.folder("failed").len()),
        (2 * rounds, 2 * rounds, 0)
    );
    for message in sent.iter().filter(|it| times[it["text"].as_str().unwrap()] > 1) {
        assert_has(&message["history"], "may arrive twice");
    }
    let repeats = on_air.len() - 2 * rounds;
    assert!(repeats <= risky_kills, "{repeats} repeats");

    let mut told = std::collections::HashSet::new();
    wait_until("the webhook", || {
        let id = |body: &str| {
            serde_json::from_str::<serde_json::Value>(body).ok()?["message"]["id"].as_i64()
        };
        told.extend(hook.requests.try_iter().filter_map(|request| id(&request.1)));
        told.len() == rounds
    });
    gateway.stop(Signal::TERM);
    let check = "import sqlite3, sys; print(*sqlite3.connect(sys.argv[1]).execute('PRAGMA integrity_check').fetchone())";
    assert_eq!(
        succeeds(
            Command::new("python3").args(["-c", check]).arg(gateway.data.join("store/messages.db"))
        ),
        "ok\n"
    );
    assert!(!gateway.data.join("store/damaged-1").exists());
    println!(
        "{kills} kills: {} messages out and {rounds} in, none lost; {repeats} parts in flight were repeated",
        2 * rounds
    );
}

/// The simulator remembers only so many.
fn take_air(gateway: &Gateway) -> Vec<String> {
    gateway.modem(|modem| {
        let texts = modem.carrier.texts_from_box();
        modem.carrier.exchanges.clear();
        texts
    })
}
