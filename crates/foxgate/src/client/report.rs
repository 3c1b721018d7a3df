//! Messages and state, written for a terminal.

use foxgate_bus::modem::ModemStatus;
use foxgate_bus::queue::{Message, Status, Summary};
use foxgate_settings::ModemName;

/// A sender must not be able to move the cursor or retitle the window.
pub fn printable(text: &str) -> String {
    text.replace("\r\n", "\n").replace(|c: char| c.is_control() && c != '\n', "\u{FFFD}")
}

pub fn message(message: &Message) -> String {
    let time = foxgate_bus::clock::local_time(message.created);
    let party = match message.status {
        Status::Received => format!("from {}", message.number),
        status => format!("to {}  {}", message.number, status.word()),
    };
    let body = message
        .data
        .as_ref()
        .map_or(message.text.clone(), |data| format!("data: {}", hex::encode_upper(data)));
    let waiting = message.waiting.as_ref().map(|what| format!("waiting for {what}"));
    let history = message.history.iter().map(|note| note.text.clone());
    let subject = message.subject.iter().map(|subject| format!("subject: {subject}"));
    let files = message.attachments.iter().map(|it| format!("{}, {} bytes", it.name, it.size));
    let remarks = subject
        .chain(files)
        .chain(history)
        .chain(waiting)
        .chain(message.error.clone())
        .map(|remark| format!("\n({remark})"));
    let whole = format!("{}  {time}  {party}\n{body}{}", message.id, remarks.collect::<String>());
    printable(&whole).replace('\n', "\n    ")
}

pub fn status(
    summary: &Summary,
    modems: &[(ModemName, ModemStatus)],
    settings_problem: &str,
) -> String {
    let mut lines: Vec<String> = modems.iter().map(|(name, status)| modem(name, status)).collect();
    if modems.is_empty() {
        lines.push("no modem is running".to_owned());
    }
    let Summary { inbox, unread, outgoing, sent, failed, refusal, problems, .. } = summary;
    lines.push(format!(
        "inbox {inbox} ({unread} unread), outgoing {outgoing}, sent {sent}, failed {failed}"
    ));
    lines.extend(refusal.as_ref().map(|cause| format!("new messages are refused: {cause}")));
    lines.extend_from_slice(problems);
    if !settings_problem.is_empty() {
        lines.push(format!("the settings file is not in force: {settings_problem}"));
    }
    printable(&lines.join("\n")) + "\n"
}

fn modem(name: &ModemName, status: &ModemStatus) -> String {
    let dbm = if status.signal_dbm == 0 {
        String::new()
    } else {
        format!(" ({} dBm)", status.signal_dbm)
    };
    let storage = (status.storage_total > 0)
        .then(|| format!("{} of {} slots used", status.storage_used, status.storage_total));
    let facts = [
        ("port", status.port.clone()),
        ("model", status.model.clone()),
        ("number", status.own_number.clone()),
        ("operator", status.operator.clone()),
        ("network", status.registration.clone()),
        ("signal", format!("{}{dbm}", status.signal)),
        ("storage", storage.unwrap_or_default()),
    ];
    let facts = facts
        .iter()
        .filter(|(_, value)| !value.is_empty())
        .map(|(label, value)| format!("\n    {label:9}{value}"));
    format!(
        "{name}: {}{}",
        if status.ready { "ready" } else { &status.fault },
        facts.collect::<String>()
    )
}
