//! The JSON that the API answers with.

use foxgate_bus::modem::ModemStatus;
use foxgate_bus::queue::{Accepted, Message, Status, Summary};
use serde_json::{Value, json};

pub fn time(seconds: i64) -> Option<String> {
    jiff::Timestamp::from_second(seconds).ok().map(|time| time.to_string())
}

fn known(text: &str) -> Option<&str> {
    Some(text).filter(|text| !text.is_empty())
}

pub fn message_json(message: &Message) -> Value {
    let (from, to) = match message.status {
        Status::Received => (Some(&message.number), message.own_number.as_ref()),
        _ => (message.author.as_ref(), Some(&message.number)),
    };
    let history =
        message.history.iter().map(|note| json!({ "at": time(note.at), "text": note.text }));
    json!({
        "id": message.id,
        "status": message.status,
        "from": from,
        "to": to,
        "text": message.text,
        "error": message.error,
        "attachments": [],
        "created_at": time(message.created),
        "sent_at": message.sent.and_then(time),
        "modem": message.modem,
        "smsc": message.smsc,
        "alphabet": message.alphabet,
        "parts": message.parts,
        "flash": message.flash,
        "report": message.report,
        "unread": message.unread,
        "incomplete": message.incomplete,
        "data": message.data.as_ref().map(hex::encode_upper),
        "ports": message.ports.map(|(source, destination)| json!({ "src": source, "dst": destination })),
        "waiting_for": message.waiting,
        "history": history.collect::<Vec<_>>(),
    })
}

pub fn accepted_json(accepted: &Accepted, author: &str, text: &str) -> Value {
    json!({
        "id": accepted.id,
        "status": accepted.status,
        "from": author,
        "to": accepted.number,
        "text": text,
        "error": known(&accepted.error),
        "attachments": [],
    })
}

pub fn status_json(summary: &Summary, modems: &[(impl ToString, ModemStatus)]) -> Value {
    let modem = |(name, status): &(_, ModemStatus)| {
        json!({
            "name": ToString::to_string(name),
            "ready": status.ready,
            "fault": known(&status.fault),
            "port": status.port,
            "model": known(&status.model),
            "imei": known(&status.imei),
            "imsi": known(&status.imsi),
            "number": known(&status.own_number),
            "operator": known(&status.operator),
            "registration": known(&status.registration),
            "signal": known(&status.signal),
            "signal_dbm": Some(status.signal_dbm).filter(|dbm| *dbm != 0),
            "storage_used": status.storage_used,
            "storage_total": status.storage_total,
        })
    };
    json!({
        "inbox": summary.inbox,
        "unread": summary.unread,
        "outgoing": summary.outgoing,
        "sent": summary.sent,
        "failed": summary.failed,
        "refusal": summary.refusal,
        "problems": summary.problems,
        "modems": modems.iter().map(modem).collect::<Vec<_>>(),
    })
}
