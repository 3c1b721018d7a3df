//! The decoders against PDUs from other projects' test suites. Their licences keep them out of
//! this repository, so they are read from beside it.

use std::path::PathBuf;

use serde_json::Value;

use crate::harness::*;

const ROWS: usize = 93;
const KEYS: [&str; 10] =
    ["type", "number", "alphabet", "text", "data", "timestamp", "concat", "ports", "status", "mr"];

/// An index with its folder.
fn public_data(index: &str) -> Option<(PathBuf, String)> {
    let beside = concat!(env!("CARGO_MANIFEST_DIR"), "/../../../shared/data");
    let path =
        PathBuf::from(std::env::var("FOXGATE_TEST_DATA").unwrap_or(beside.into())).join(index);
    let Ok(rows) = std::fs::read_to_string(&path) else {
        assert_ne!(std::env::var("CI").as_deref(), Ok("true"), "{} is absent", path.display());
        // Straight to the terminal: the test runner hides what a passing test prints.
        std::io::Write::write_all(&mut std::io::stderr(), b"skipped: the public PDUs are absent\n")
            .unwrap();
        return None;
    };
    Some((path.parent().unwrap().to_owned(), rows))
}

#[test]
fn every_public_pdu_decodes_to_its_expected_values() {
    let Some((_, rows)) = public_data("pdus.jsonl") else { return };
    assert_eq!(rows.lines().count(), ROWS);
    for row in rows.lines() {
        let row: Value = serde_json::from_str(row).unwrap();
        let decoded = succeeds(foxgate().args(["pdu", "decode", row["pdu"].as_str().unwrap()]));
        let decoded: Value = serde_json::from_str(&decoded).unwrap();
        for key in KEYS {
            assert_eq!(decoded.get(key), row.get(key), "{key} of {}", row["id"]);
        }
    }
}

#[test]
fn every_public_mms_decodes_to_its_expected_values() {
    let Some((folder, rows)) = public_data("mms/index.jsonl") else { return };
    assert_eq!(rows.lines().count(), 15);
    for row in rows.lines() {
        let row: Value = serde_json::from_str(row).unwrap();
        let decoded = succeeds(
            foxgate().args(["mms", "decode"]).arg(folder.join(row["file"].as_str().unwrap())),
        );
        let decoded: Value = serde_json::from_str(&decoded).unwrap();
        for (key, expected) in row.as_object().unwrap() {
            if !["file", "source", "licence", "checked", "note"].contains(&key.as_str()) {
                assert_eq!(decoded.get(key), Some(expected), "{key} of {}", row["file"]);
            }
        }
    }
}

/// MMS is not set up, so the real addresses in them are never fetched.
#[test]
fn real_pushes_become_notifications_or_stay_binary() {
    let Some((_, rows)) = public_data("pdus.jsonl") else { return };
    let gateway = Gateway::ready("", &[]);
    for row in rows.lines().map(|row| serde_json::from_str::<Value>(row).unwrap()) {
        if ["mms-notification", "wap-si"].iter().any(|it| row["id"].to_string().contains(it)) {
            gateway.modem(|modem| modem.deliver_raw(row["pdu"].as_str().unwrap()));
        }
    }
    gateway.wait_for_inbox(4);
    let inbox = gateway.folder("inbox");
    let kinds: Vec<_> =
        inbox.iter().map(|it| (it["mms"] == true, it["data"].is_string())).collect();
    assert_eq!(kinds, [(true, false), (true, false), (true, false), (false, true)]);
    assert!(inbox[0]["subject"].is_string() && inbox[1]["from"].as_str().unwrap().len() == 11);
}
