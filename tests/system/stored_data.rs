//! What each release has stored opens whole. `tests/fixtures/VERSION` has a data folder as a kill left
//! it, a backup, and what the API then said. A released one never changes.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use foxgate_sim::Fault;
use rustix::process::Signal;
use serde_json::{Map, Value, json};

use crate::harness::*;

const ROUTES: &str = "messages?folder=inbox messages?folder=outgoing messages?folder=sent messages?folder=failed \
    messages?q=citta contacts users tokens rules polls settings";
const SETTINGS: &str = "# Kept by hand.\n[engine]\nattempts = 1\nblacklist = 'blacklist'\n";
const SCRIPT: &str = "#!/bin/sh\nexit 0\n";
const PICTURE: usize = 2000;

fn releases() -> Vec<PathBuf> {
    let folders = fs::read_dir(repository().join("tests/fixtures")).unwrap();
    let folders = Vec::from_iter(folders.map(|entry| entry.unwrap().path()));
    assert!(!folders.is_empty());
    folders
}

/// A later version may say more.
#[track_caller]
fn assert_holds(now: &Value, then: &Value, place: &str) {
    match (now, then) {
        (_, Value::Object(fields)) => fields
            .iter()
            .for_each(|(key, then)| assert_holds(&now[key], then, &format!("{place}.{key}"))),
        (Value::Array(now), Value::Array(then)) if now.len() == then.len() => {
            now.iter().zip(then).for_each(|(now, then)| assert_holds(now, then, place))
        }
        _ => assert_eq!(now, then, "{place}"),
    }
}

fn send_once(gateway: &Gateway) -> i64 {
    gateway.with("idempotency-key", "once").send_with("Disk full on db1", json!({ "report": true }))
}

/// The gateway has no network yet.
fn assert_is_whole(gateway: &Gateway, release: &Path) {
    let then: Value =
        serde_json::from_slice(&fs::read(release.join("answers.json")).unwrap()).unwrap();
    let waiting = then["waiting"].as_i64().unwrap();
    gateway.wait_for_reason(waiting, "no network");
    for (route, answer) in then["answers"].as_object().unwrap() {
        assert_holds(&gateway.get(&format!("/api/v1/{route}")), answer, route);
    }
    let bearer = gateway
        .anybody
        .with("authorization", &format!("Bearer {}", then["token"].as_str().unwrap()));
    assert_eq!(bearer.get("/api/v1/status")["problems"], json!([]));
    assert_eq!(gateway.logged_in("sales", PASSWORD).texts("inbox"), ["order 7"]);
    assert_eq!(gateway.download(&gateway.wait_for_mms()["attachments"][0]), noise(PICTURE));
    assert_eq!(fs::read_to_string(gateway.data.join("eventhandler")).unwrap(), SCRIPT);
    assert_has(fs::read_to_string(gateway.data.join("foxgate.toml")).unwrap(), SETTINGS);
    wait_until("the list", || {
        gateway.post("/api/v1/messages", json!({ "to": "447700900123", "text": "x" })).status == 403
    });
    assert_eq!(send_once(gateway), 1);
    gateway.set(Fault::NoNetwork, false);
    gateway.wait_for(waiting, "sent");
    assert_eq!(gateway.texts_on_air(), ["still to go"]);
    gateway.assert_works();
}

#[test]
fn a_data_folder_of_each_release_opens() {
    for release in releases() {
        let mut gateway = Gateway::start("", &[Fault::NoNetwork]);
        gateway.stop(Signal::TERM);
        fs::remove_dir_all(&gateway.data).unwrap();
        succeeds(Command::new("cp").arg("-r").arg(release.join("data")).arg(&gateway.data));
        gateway.start_again();
        gateway.wait_for_health();
        assert_is_whole(&gateway, &release);
    }
}

#[test]
fn a_backup_of_each_release_restores() {
    for release in releases() {
        let gateway = Gateway::start("", &[Fault::NoNetwork]);
        gateway.wait_for_health();
        let answer =
            gateway.send_bytes("/api/v1/restore", fs::read(release.join("backup.tar.gz")).unwrap());
        assert_eq!(answer.status, 200, "{}", answer.text);
        assert_is_whole(&gateway, &release);
    }
}

#[test]
#[ignore = "it writes to the repository, once for each release"]
fn make_the_fixtures_of_this_version() {
    let release = repository().join("tests/fixtures").join(env!("CARGO_PKG_VERSION"));
    assert!(!release.exists(), "this version has its fixtures");
    let (mut gateway, mmsc) = Gateway::with_mms(SETTINGS);
    fs::write(gateway.data.join("blacklist"), "+44\n").unwrap();
    fs::write(gateway.data.join("eventhandler"), SCRIPT).unwrap();
    gateway.add_user("sales", "operator", "sales");
    for (route, body) in [
        ("contacts", json!({ "name": "On call", "phone": PHONE, "group": "ops" })),
        ("rules", json!({ "test": "keyword", "value": "order", "queue": "sales" })),
        ("polls", json!({ "pattern": "yes" })),
    ] {
        assert_eq!(gateway.post(&format!("/api/v1/{route}"), body).status, 201, "{route}");
    }
    gateway.wait_for(send_once(&gateway), "delivered");
    gateway.wait_for(gateway.send_picture(PICTURE), "sent");
    gateway.send_with(
        "later",
        json!({ "to": [PHONE, "447700900123"], "send_at": "2099-01-01T00:00:00Z" }),
    );
    for text in ["yes", "order 7", "In città 🦊", &"long ".repeat(50)] {
        gateway.text_the_box(text);
    }
    gateway.wait_for_inbox(4);
    mmsc.send(PHONE, "Fox", "look", picture(PICTURE)).unwrap();
    gateway.wait_for_mms();
    let token = gateway.token();
    gateway.set(Fault::NoNetwork, true);
    gateway.wait_for_fault("no network");
    let waiting = gateway.send("still to go");

    let ask = |route: &str| (route.to_owned(), gateway.get(&format!("/api/v1/{route}")).clone());
    let mut answers = Map::from_iter(ROUTES.split_whitespace().map(ask));
    // Only what was stored: a default may change, and so may the words of a wait.
    answers["settings"] = json!({ "engine": { "attempts": 1 } });
    for message in answers["messages?folder=outgoing"]["messages"].as_array_mut().unwrap() {
        message.as_object_mut().unwrap().remove("waiting_for");
    }
    let then = json!({ "token": token, "waiting": waiting, "answers": answers });
    fs::create_dir_all(release.join("data/store")).unwrap();
    fs::write(release.join("answers.json"), format!("{then:#}\n")).unwrap();
    fs::write(release.join("backup.tar.gz"), gateway.get("/api/v1/backup").bytes).unwrap();
    // The backup has emptied the log, which is to hold a commit too.
    succeeds(&mut gateway.call("org.foxgate.Queue1.Events", &["Read", "su", "in-the-log", "1"]));
    gateway.stop(Signal::KILL);
    let kept = "foxgate.toml blacklist eventhandler spool store/messages.db store/messages.db-wal";
    let mut copy = Command::new("cp");
    succeeds(
        copy.current_dir(&gateway.data)
            .args(["-r", "--parents"])
            .args(kept.split(' '))
            .arg(release.join("data")),
    );
}
