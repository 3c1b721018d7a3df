//! Turns a notification of Alertmanager's or Grafana's into a short text. It does no I/O.

use std::collections::BTreeMap;

use foxgate_bus::queue::Alert;
use foxgate_sms::{cut_to, fits};
use schemars::JsonSchema;
use serde::Deserialize;
use sha2::{Digest, Sha256};

const PARTS: usize = 2;
const MAX_NAME: usize = 60;
const PLACES_NAMED: usize = 3;
const PLACE_LABELS: [&str; 6] = ["instance", "host", "hostname", "pod", "service", "job"];
const DETAILS: [&str; 3] = ["summary", "description", "message"];

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Notification {
    alerts: Vec<Entry>,
    /// Those that the sender has left out.
    #[serde(default)]
    truncated_alerts: u32,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "Alert")]
struct Entry {
    /// `firing` or `resolved`.
    status: String,
    labels: BTreeMap<String, String>,
    annotations: Option<BTreeMap<String, String>>,
    starts_at: Option<String>,
}

impl Notification {
    /// Each alert gets a line if that fits. Otherwise they are counted by name.
    pub fn into_alert(mut self) -> Option<Alert> {
        self.alerts.sort_by(|left, right| left.order().cmp(&right.order()));
        let (mut key, first) = (Sha256::new(), self.alerts.first()?);
        for Entry { status, labels, annotations, starts_at } in &self.alerts {
            key.update(format!("{status:?} {labels:?} {annotations:?} {starts_at:?}"));
        }
        let count = (self.alerts.len() as u32).saturating_add(self.truncated_alerts);
        let kinds = self.alerts.chunk_by(|left, right| left.kind() == right.kind());
        let tallies = || kinds.clone().map(|kind| format!("{} {}", kind[0].state(), tally(kind)));
        let lines = self.alerts.iter().map(Entry::line).collect::<Vec<_>>().join("\n");
        let text = match count == 1 || (self.truncated_alerts == 0 && fits(&lines, PARTS)) {
            true => lines,
            false => format!("{count} alerts\n{}", tallies().collect::<Vec<_>>().join("\n")),
        };
        let headline = match (count, first.is_resolved()) {
            (1, false) => tally(&self.alerts),
            _ => tallies().collect::<Vec<_>>().join("; "),
        };
        let (text, headline) = (cut_to(&text, PARTS), cut_to(&headline, 1));
        Some(Alert { key: hex::encode(key.finalize()), text, headline, count })
    }
}

/// Of alerts with one name.
fn tally(alerts: &[Entry]) -> String {
    let mut places: Vec<_> = alerts.iter().filter_map(Entry::place).collect();
    places.dedup();
    let more = if places.len() > PLACES_NAMED { ", ..." } else { "" };
    places.truncate(PLACES_NAMED);
    let times = if alerts.len() > 1 { format!(" x{}", alerts.len()) } else { String::new() };
    let on = if places.is_empty() { "" } else { " on " };
    format!(
        "{}{times}{on}{}{more}",
        alerts[0].label("alertname").unwrap_or("alert".into()),
        places.join(", ")
    )
}

impl Entry {
    fn is_resolved(&self) -> bool {
        self.status == "resolved"
    }

    fn state(&self) -> &'static str {
        if self.is_resolved() { "RESOLVED" } else { "FIRING" }
    }

    fn kind(&self) -> (bool, Option<&String>) {
        (self.is_resolved(), self.labels.get("alertname"))
    }

    /// What is cut off must be the least urgent.
    fn order(&self) -> impl Ord {
        let is_critical = self.labels.get("severity").is_some_and(|it| it == "critical");
        (self.is_resolved(), !is_critical, self.kind(), &self.labels)
    }

    fn label(&self, name: &str) -> Option<String> {
        let words = one_line(self.labels.get(name)?)?;
        Some(words.chars().take(MAX_NAME).collect())
    }

    fn place(&self) -> Option<String> {
        PLACE_LABELS.into_iter().find_map(|name| self.label(name))
    }

    fn line(&self) -> String {
        let mut line = format!("{} {}", self.state(), tally(std::slice::from_ref(self)));
        line.extend(
            self.label("severity").filter(|_| !self.is_resolved()).map(|it| format!(" ({it})")),
        );
        let detail =
            DETAILS.into_iter().find_map(|name| one_line(self.annotations.as_ref()?.get(name)?));
        line.extend(detail.map(|detail| format!(": {detail}")));
        line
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
