//! The journal. It has no D-Bus interface, so `journalctl` reads it.

use foxgate_bus::machine::LogLine;
use foxgate_bus::{Result, without_nul};
use serde_json::Value;
use tokio::process::Command;

use super::units;
use crate::host::cannot;

const FIELDS: &str = "--output-fields=MESSAGE,PRIORITY,SYSLOG_IDENTIFIER,_SYSTEMD_UNIT";

pub async fn read(unit: Option<String>, lines: u32) -> Result<Vec<LogLine>> {
    let mut journalctl = Command::new("journalctl");
    journalctl.args(["--boot", "--output=json", FIELDS, &format!("--lines={lines}")]);
    journalctl.args(unit.map(|unit| format!("--unit={unit}")));
    let output = journalctl.kill_on_drop(true).output().await.map_err(cannot("run journalctl"))?;
    if !output.status.success() {
        return Err(cannot("read the journal")(String::from_utf8_lossy(&output.stderr)));
    }
    Ok(output.stdout.split(|byte| *byte == b'\n').filter_map(line).collect())
}

fn line(json: &[u8]) -> Option<LogLine> {
    let entry: Value = serde_json::from_slice(json).ok()?;
    let field = |name: &str| entry[name].as_str();
    let unit = field("_SYSTEMD_UNIT").and_then(units::of_file_name);
    let source = unit.as_ref().map(|unit| unit.as_str()).or(field("SYSLOG_IDENTIFIER"));
    // A text that is not printable comes as a list of bytes.
    let bytes = || serde_json::from_value::<Vec<u8>>(entry["MESSAGE"].clone()).unwrap_or_default();
    let text =
        field("MESSAGE").map_or_else(|| String::from_utf8_lossy(&bytes()).into(), Into::into);
    Some(LogLine {
        at: field("__REALTIME_TIMESTAMP")?.parse::<i64>().ok()? / 1_000_000,
        level: field("PRIORITY").and_then(|level| level.parse().ok()).unwrap_or(6),
        source: source.unwrap_or_default().to_owned(),
        text: without_nul(text),
    })
}
