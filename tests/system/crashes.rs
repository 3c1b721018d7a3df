//! Processes that die at the worst moment.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use rustix::process::Signal;
use serde_json::json;

use crate::harness::*;

const KILLS: usize = 4;

/// Sends through the API and the spool, and receives, while `service` is killed again and again.
fn kill_in_mid_traffic(service: &str) {
    let gateway = Gateway::ready("engine.errorsleeptime = 0", &[]);
    gateway.modem(|modem| modem.radio_delay = Duration::from_millis(5));
    let (is_done, rounds) = (AtomicBool::new(false), AtomicUsize::new(0));
    let long = |round| format!("in {round:04} {}", "long ".repeat(40));
    thread::scope(|scope| {
        let traffic = scope.spawn(|| {
            while !is_done.load(Ordering::SeqCst) {
                let round = rounds.load(Ordering::SeqCst);
                gateway.text_the_box(&long(round));
                gateway.drop_file(&format!("{round}"), format!("To: {PHONE}\n\nfile {round}"));
                let client = gateway.api.with("idempotency-key", &round.to_string());
                let body = json!({ "to": [PHONE], "text": format!("api {round}") }).to_string();
                let post = || client.request("POST", "/api/v1/messages", body.as_bytes());
                wait_until("acceptance", || post().is_ok_and(|answer| answer.status == 202));
                // Keeps just ahead of the modem, so that every kill finds it busy.
                wait_until("the modem", || gateway.heard().len() + 12 > 2 * round);
                rounds.fetch_add(1, Ordering::SeqCst);
            }
        });
        for _ in 0..KILLS {
            let heard = gateway.heard().len();
            wait_until("traffic", || gateway.heard().len() >= heard + 15 || traffic.is_finished());
            gateway.kill(service);
        }
        is_done.store(true, Ordering::SeqCst);
    });

    let rounds = rounds.into_inner();
    gateway.wait_for_health();
    let mut inbox = gateway.wait_for_inbox(rounds);
    inbox.sort();
    assert_eq!(inbox, (0..rounds).map(long).collect::<Vec<_>>());
    wait_until("all is sent", || {
        gateway.folder("sent").len() >= 2 * rounds && gateway.folder("outgoing").is_empty()
    });
    let sent = gateway.folder("sent");
    assert_eq!((sent.len(), gateway.folder("failed").len()), (2 * rounds, 0));

    let mut on_air = HashMap::<String, usize>::new();
    gateway.texts_on_air().into_iter().for_each(|text| *on_air.entry(text).or_default() += 1);
    assert_eq!(on_air.len(), 2 * rounds);
    for message in &sent {
        if on_air[message["text"].as_str().unwrap()] > 1 {
            assert_has(&message["history"], "may arrive twice");
        }
    }
    let may_repeat = if matches!(service, "modem" | "dbus-daemon") { KILLS } else { 0 };
    assert!(gateway.heard().len() <= 2 * rounds + may_repeat);
    wait_until("the files", || {
        gateway.spool_files("sent").len() >= 2 * rounds
            && gateway.spool_files("incoming").len() >= rounds
    });
    assert_eq!(
        (gateway.spool_files("sent").len(), gateway.spool_files("incoming").len()),
        (2 * rounds, rounds)
    );
}

#[test]
fn the_queue_is_killed() {
    kill_in_mid_traffic("queue");
}

#[test]
fn the_modem_service_is_killed() {
    kill_in_mid_traffic("modem");
}

#[test]
fn the_web_service_is_killed() {
    kill_in_mid_traffic("web");
}

#[test]
fn netconfig_is_killed() {
    kill_in_mid_traffic("netconfig");
}

#[test]
fn the_bus_is_killed() {
    kill_in_mid_traffic("dbus-daemon");
}

/// Returns with a part on the air, whose confirmation comes after `seconds`.
fn part_in_flight(settings: &str, seconds: u64) -> (Gateway, i64) {
    let gateway = Gateway::ready(settings, &[]);
    gateway.modem(|modem| modem.radio_delay = Duration::from_secs(seconds));
    let id = gateway.send("in flight");
    wait_until("the air", || gateway.heard().len() == 1);
    gateway.modem(|modem| modem.radio_delay = Duration::ZERO);
    (gateway, id)
}

#[test]
fn a_part_in_flight_at_a_crash_is_sent_again_and_says_so() {
    let (gateway, id) = part_in_flight("", 3600);
    gateway.kill("modem");
    gateway.modem(|modem| modem.reboot(&[]));
    assert_has(
        &gateway.wait_for(id, "sent")["history"],
        "part 1 on GSM1 is unknown (its service stopped), so it is sent again",
    );
    assert_eq!(gateway.heard().len(), 2);
}

#[test]
fn a_setting_makes_an_unknown_outcome_fail() {
    let (gateway, id) = part_in_flight("engine.unknown_outcome = \"fail\"", 3600);
    gateway.kill("modem");
    assert_has(&gateway.wait_for(id, "failed")["error"], "it may have arrived");
    assert_eq!(gateway.heard().len(), 1);
}

#[test]
fn an_orderly_stop_waits_for_the_part_in_flight() {
    let (mut gateway, id) = part_in_flight("", 2);
    assert!(gateway.stop(Signal::INT));
    gateway.start_again();
    assert_eq!((&gateway.message(id)["status"], gateway.heard().len()), (&json!("sent"), 1));
}

#[test]
fn a_killed_supervisor_takes_its_services_along_and_loses_nothing() {
    let mut gateway = Gateway::start("", &[foxgate_sim::Fault::NoNetwork]);
    let id = gateway.send("kept");
    let children = ["dbus-daemon", "netconfig", "queue", "modem", "web"]
        .map(|service| gateway.pid_of(service).unwrap());
    gateway.stop(Signal::KILL);
    let is_gone =
        |pid: &i32| std::fs::read(format!("/proc/{pid}/cmdline")).unwrap_or_default().is_empty();
    wait_until("the services end", || children.iter().all(is_gone));
    gateway.drop_file("offline", format!("To: {PHONE}\n\nwritten while it was down"));
    gateway.set(foxgate_sim::Fault::NoNetwork, false);
    gateway.start_again();
    gateway.wait_for(id, "sent");
    wait_until("the file", || gateway.texts_on_air() == ["kept", "written while it was down"]);
}
