//! A message, as the API and webhooks give it.

use schemars::JsonSchema;
use serde::Serialize;

use crate::queue::{self, Accepted, Message, MessageId, Status};

/// RFC 3339.
pub fn time(seconds: i64) -> Option<String> {
    jiff::Timestamp::from_second(seconds).ok().map(|time| time.to_string())
}

pub fn known(text: String) -> Option<String> {
    Some(text).filter(|text| !text.is_empty())
}

/// What every message has.
#[derive(Serialize, JsonSchema)]
pub struct BriefMessage {
    id: i64,
    /// `received`, `queued`, `sent`, `delivered`, `undelivered` or `failed`.
    status: &'static str,
    /// The sender of a received message, and the author of the others.
    from: Option<String>,
    to: Option<String>,
    text: String,
    error: Option<String>,
    attachments: Vec<Attachment>,
}

#[derive(Serialize, JsonSchema)]
struct Attachment {
    content_type: String,
    size: u64,
    /// A path on the box, which needs a login.
    url: String,
    name: String,
}

fn attachments(id: MessageId, all: &[queue::Attachment]) -> Vec<Attachment> {
    let describe = |(number, it): (u32, &queue::Attachment)| Attachment {
        content_type: it.content_type.clone(),
        size: it.size,
        url: format!("/api/v1/messages/{id}/attachments/{number}"),
        name: it.name.clone(),
    };
    (1..).zip(all).map(describe).collect()
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Message")]
pub struct MessageJson {
    #[serde(flatten)]
    brief: BriefMessage,
    /// The other side's, in the address book.
    name: Option<String>,
    queue: String,
    mms: bool,
    subject: Option<String>,
    created_at: Option<String>,
    sent_at: Option<String>,
    modem: Option<String>,
    smsc: Option<String>,
    alphabet: Option<String>,
    parts: u8,
    flash: bool,
    report: bool,
    unread: bool,
    incomplete: bool,
    /// The content of an 8-bit message, in hex.
    data: Option<String>,
    ports: Option<Ports>,
    waiting_for: Option<String>,
    history: Vec<Note>,
}

#[derive(Serialize, JsonSchema)]
struct Ports {
    src: u16,
    dst: u16,
}

#[derive(Serialize, JsonSchema)]
struct Note {
    at: Option<String>,
    text: String,
}

impl BriefMessage {
    pub fn accepted(
        accepted: Accepted,
        author: &str,
        text: &str,
        files: &[queue::Attachment],
    ) -> Self {
        Self {
            id: accepted.id.0,
            status: accepted.status.word(),
            from: Some(author.to_owned()),
            to: Some(accepted.number),
            text: text.to_owned(),
            error: known(accepted.error),
            attachments: attachments(accepted.id, files),
        }
    }
}

pub fn event<'a>(event: &'a str, id: &'a str, at: i64, message: Message) -> impl Serialize {
    #[derive(Serialize)]
    struct Event<'a> {
        event: &'a str,
        id: &'a str,
        at: Option<String>,
        message: MessageJson,
    }
    Event { event, id, at: time(at), message: message.into() }
}

impl From<Message> for MessageJson {
    fn from(message: Message) -> Self {
        let (from, to) = match message.status {
            Status::Received => (Some(message.number), message.own_number),
            _ => (message.author, Some(message.number)),
        };
        let (id, status) = (message.id.0, message.status.word());
        Self {
            brief: BriefMessage {
                id,
                status,
                from,
                to,
                text: message.text,
                error: message.error,
                attachments: attachments(message.id, &message.attachments),
            },
            name: message.name,
            queue: message.queue,
            mms: message.mms,
            subject: message.subject,
            created_at: time(message.created),
            sent_at: message.sent.and_then(time),
            modem: message.modem,
            smsc: message.smsc,
            alphabet: message.alphabet,
            parts: message.parts,
            flash: message.flash,
            report: message.report,
            unread: message.unread,
            incomplete: message.incomplete,
            data: message.data.map(hex::encode_upper),
            ports: message.ports.map(|(src, dst)| Ports { src, dst }),
            waiting_for: message.waiting,
            history: message
                .history
                .into_iter()
                .map(|note| Note { at: time(note.at), text: note.text })
                .collect(),
        }
    }
}
