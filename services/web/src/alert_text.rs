//! Turns a notification of Alertmanager's or Grafana's into a short text. It does no I/O.

use std::collections::BTreeMap;

use foxgate_bus::queue::Alert;
use foxgate_sms::{cut_to, fits};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

const PARTS: usize = 2;
/// More than could ever fit.
const MAX_LINES: usize = 50;
const MAX_NAME: usize = 60;
const PLACES_NAMED: usize = 3;
const PLACE_LABELS: [&str; 6] = ["instance", "host", "hostname", "pod", "service", "job"];
const DETAILS: [&str; 3] = ["summary", "description", "message"];

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Notification {
    #[schemars(with = "Vec<Given>")]
    alerts: Vec<Entry>,
    /// Those that the sender has left out.
    #[serde(default)]
    truncated_alerts: u32,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "Alert")]
struct Given {
    /// `firing` or `resolved`.
    status: String,
    labels: BTreeMap<String, String>,
    annotations: Option<BTreeMap<String, String>>,
    starts_at: Option<String>,
}

/// Thousands of whole ones would not fit in the board's memory. The most urgent sort first.
#[derive(Deserialize, PartialEq, Eq, PartialOrd, Ord)]
#[serde(from = "Given")]
struct Entry {
    is_resolved: bool,
    is_minor: bool,
    name: Option<Box<str>>,
    place: Option<Box<str>>,
    /// The rest of its line.
    detail: Box<str>,
    labels_digest: u64,
    digest: u64,
}

impl From<Given> for Entry {
    fn from(Given { status, labels, annotations, starts_at }: Given) -> Self {
        let label = |name: &str| {
            Some(one_line(labels.get(name)?)?.chars().take(MAX_NAME).collect::<Box<str>>())
        };
        let (is_resolved, severity) = (status == "resolved", label("severity"));
        let words = DETAILS.into_iter().find_map(|name| one_line(annotations.as_ref()?.get(name)?));
        let grade = severity.iter().filter(|_| !is_resolved).map(|it| format!(" ({it})"));
        Self {
            is_resolved,
            is_minor: severity.as_deref() != Some("critical"),
            name: label("alertname"),
            place: PLACE_LABELS.into_iter().find_map(label),
            detail: grade.chain(words.map(|words| format!(": {words}"))).collect(),
            labels_digest: digest(&labels),
            digest: digest((status, annotations, starts_at, &labels)),
        }
    }
}

fn digest(value: impl Serialize) -> u64 {
    let whole = Sha256::digest(serde_json::to_vec(&value).unwrap_or_default());
    u64::from_le_bytes(std::array::from_fn(|index| whole[index]))
}

impl Notification {
    /// Each alert gets a line if that fits. Otherwise they are counted by name.
    pub fn into_alert(mut self) -> Option<Alert> {
        self.alerts.sort_unstable();
        let (all, first) = (&self.alerts, self.alerts.first()?);
        let count = (all.len() as u32).saturating_add(self.truncated_alerts);
        let kinds = all.chunk_by(|left, right| {
            (left.is_resolved, &left.name) == (right.is_resolved, &right.name)
        });
        let tallies: Vec<_> = kinds
            .take(MAX_LINES)
            .map(|kind| format!("{} {}", kind[0].state(), tally(kind)))
            .collect();
        let lines = all.iter().take(MAX_LINES).map(Entry::line).collect::<Vec<_>>().join("\n");
        let text = match count == 1 || (self.truncated_alerts == 0 && fits(&lines, PARTS)) {
            true => lines,
            false => format!("{count} alerts\n{}", tallies.join("\n")),
        };
        let headline =
            if count == 1 && !first.is_resolved { tally(all) } else { tallies.join("; ") };
        let sum = |of: fn(&Entry) -> u64| all.iter().map(of).fold(0, u64::wrapping_add).to_string();
        Some(Alert {
            subject: sum(|entry| entry.labels_digest),
            key: sum(|entry| entry.digest),
            text: cut_to(&text, PARTS),
            headline: cut_to(&headline, 1),
            count,
            is_critical: !first.is_resolved && !first.is_minor,
        })
    }
}

/// Of alerts with one name.
fn tally(alerts: &[Entry]) -> String {
    let mut places: Vec<_> = alerts.iter().filter_map(|entry| entry.place.as_deref()).collect();
    places.dedup();
    let more = if places.len() > PLACES_NAMED { ", ..." } else { "" };
    places.truncate(PLACES_NAMED);
    let times = if alerts.len() > 1 { format!(" x{}", alerts.len()) } else { String::new() };
    let on = if places.is_empty() { "" } else { " on " };
    format!(
        "{}{times}{on}{}{more}",
        alerts[0].name.as_deref().unwrap_or("alert"),
        places.join(", ")
    )
}

impl Entry {
    fn state(&self) -> &'static str {
        if self.is_resolved { "RESOLVED" } else { "FIRING" }
    }

    fn line(&self) -> String {
        format!("{} {}{}", self.state(), tally(std::slice::from_ref(self)), self.detail)
    }
}

fn one_line(text: &str) -> Option<String> {
    Some(text.split_whitespace().collect::<Vec<_>>().join(" ")).filter(|it| !it.is_empty())
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    fn entry(status: &str, name: &str, host: usize) -> Value {
        let labels = json!({ "alertname": name, "instance": format!("db{host}") });
        json!({ "status": status, "labels": labels, "annotations": { "description": "It is\n  full" } })
    }

    fn alert(entries: impl IntoIterator<Item = Value>, left_out: u32) -> Alert {
        let body = json!({ "alerts": Vec::from_iter(entries), "truncatedAlerts": left_out });
        Notification::deserialize(body).unwrap().into_alert().unwrap()
    }

    #[test]
    fn a_few_get_a_line_each_with_the_firing_first() {
        let both = [entry("resolved", "Disk", 1), entry("firing", "Disk", 2)];
        let reversed = alert(both.clone().into_iter().rev(), 0);
        assert_eq!(
            reversed.text,
            "FIRING Disk on db2: It is full\nRESOLVED Disk on db1: It is full"
        );
        assert_eq!(reversed, alert(both, 0));
    }

    #[test]
    fn many_are_counted_by_name() {
        let disks = (10..90).map(|host| entry("firing", "Disk", host));
        let mut urgent = entry("firing", "Power", 1);
        urgent["labels"]["severity"] = "critical".into();
        assert_eq!(
            alert(disks.chain([urgent]), 19).text,
            "100 alerts\nFIRING Power on db1\nFIRING Disk x80 on db10, db11, db12, ..."
        );
        let varied = alert((0..500).map(|it| entry("firing", &format!("Диск{it}"), it)), 0);
        assert!(varied.text.starts_with("500 alerts") && fits(&varied.text, PARTS));
    }
}
