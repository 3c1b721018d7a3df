//! `foxgate pdu decode` against PDUs from other projects' test suites. Their licences keep them out
//! of this repository, so they are read from beside it.

use std::path::PathBuf;

use serde_json::Value;

use crate::harness::*;

const ROWS: usize = 93;
const KEYS: [&str; 10] =
    ["type", "number", "alphabet", "text", "data", "timestamp", "concat", "ports", "status", "mr"];

#[test]
fn every_public_pdu_decodes_to_its_expected_values() {
    let beside = concat!(env!("CARGO_MANIFEST_DIR"), "/../../../shared/data");
    let folder = PathBuf::from(std::env::var("FOXGATE_TEST_DATA").unwrap_or(beside.into()));
    let Ok(rows) = std::fs::read_to_string(folder.join("pdus.jsonl")) else {
        assert_ne!(
            std::env::var("CI").as_deref(),
            Ok("true"),
            "{} has no pdus.jsonl",
            folder.display()
        );
        // Straight to the terminal: the test runner hides what a passing test prints.
        std::io::Write::write_all(&mut std::io::stderr(), b"skipped: the public PDUs are absent\n")
            .unwrap();
        return;
    };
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
