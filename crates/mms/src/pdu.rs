//! An MMS PDU: its headers, and then its body (MMS-ENC 6 and 7).

use crate::content_type::{self, MIXED, RELATED, ROOT_TYPE, START};
use crate::media_type::SMIL;
use crate::multipart::{self, Part};
use crate::reader::{HIGH_BIT, Reader, Result, Value};
use crate::writer::{counted, encoded_string, field, long, text, uintvar};
use crate::{ResponseStatus, RetrieveStatus, Status};

// The fields, from table 25.
const CONTENT_LOCATION: u8 = 0x83;
const CONTENT_TYPE: u8 = 0x84;
const DATE: u8 = 0x85;
const DELIVERY_REPORT: u8 = 0x86;
const EXPIRY: u8 = 0x88;
const FROM: u8 = 0x89;
const MESSAGE_CLASS: u8 = 0x8A;
const MESSAGE_ID: u8 = 0x8B;
const MESSAGE_TYPE: u8 = 0x8C;
const VERSION: u8 = 0x8D;
const MESSAGE_SIZE: u8 = 0x8E;
const RESPONSE_STATUS: u8 = 0x92;
const RESPONSE_TEXT: u8 = 0x93;
const STATUS: u8 = 0x95;
const SUBJECT: u8 = 0x96;
const TO: u8 = 0x97;
const TRANSACTION_ID: u8 = 0x98;
const RETRIEVE_STATUS: u8 = 0x99;
const RETRIEVE_TEXT: u8 = 0x9A;

/// The tokens of a choice: yes or no, absolute or relative, an address or "insert mine".
const FIRST: u8 = 0x80;
const SECOND: u8 = 0x81;
/// 1.2, which every MMSC takes.
const VERSION_WRITTEN: u8 = 0x92;
const MAX_RECIPIENTS: usize = 100;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Kind(pub u8);

impl Kind {
    pub const SEND_REQ: Self = Self(0x80);
    pub const SEND_CONF: Self = Self(0x81);
    pub const NOTIFICATION: Self = Self(0x82);
    pub const NOTIFY_RESP: Self = Self(0x83);
    pub const RETRIEVE_CONF: Self = Self(0x84);
    pub const ACKNOWLEDGE: Self = Self(0x85);
    pub const DELIVERY: Self = Self(0x86);

    /// From the first field alone, which a damaged PDU may still have.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        if let [MESSAGE_TYPE, kind, ..] = bytes { Some(Self(*kind)) } else { None }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::SEND_REQ => "m-send-req",
            Self::SEND_CONF => "m-send-conf",
            Self::NOTIFICATION => "m-notification-ind",
            Self::NOTIFY_RESP => "m-notifyresp-ind",
            Self::RETRIEVE_CONF => "m-retrieve-conf",
            Self::ACKNOWLEDGE => "m-acknowledge-ind",
            Self::DELIVERY => "m-delivery-ind",
            Self(0x87) => "m-read-rec-ind",
            Self(0x88) => "m-read-orig-ind",
            _ => "unknown",
        }
    }
}

/// In seconds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Expiry {
    At(u64),
    After(u64),
}

/// Fields that foxgate has no use for are passed over.
#[derive(Debug, Clone, PartialEq)]
pub struct Pdu<D> {
    pub kind: Kind,
    pub transaction_id: Option<String>,
    pub message_id: Option<String>,
    /// In a message to send, `None` has the MMSC fill it in.
    pub from: Option<String>,
    pub to: Vec<String>,
    pub subject: Option<String>,
    pub date: Option<u64>,
    pub expiry: Option<Expiry>,
    pub wants_report: Option<bool>,
    pub content_location: Option<String>,
    pub message_size: Option<u64>,
    pub status: Option<Status>,
    pub response_status: Option<ResponseStatus>,
    pub response_text: Option<String>,
    pub retrieve_status: Option<RetrieveStatus>,
    pub retrieve_text: Option<String>,
    pub parts: Vec<Part<D>>,
}

impl<D> Pdu<D> {
    pub fn new(kind: Kind, transaction_id: Option<String>) -> Self {
        Self {
            kind,
            transaction_id,
            message_id: None,
            from: None,
            to: Vec::new(),
            subject: None,
            date: None,
            expiry: None,
            wants_report: None,
            content_location: None,
            message_size: None,
            status: None,
            response_status: None,
            response_text: None,
            retrieve_status: None,
            retrieve_text: None,
            parts: Vec::new(),
        }
    }

    /// For content that is not in memory: the PDU is each of these bytes, and then its content.
    pub fn pieces(&self, size: impl Fn(&D) -> u64) -> Vec<(Vec<u8>, Option<&D>)> {
        let parts = self.parts.iter().map(|part| (part.head(size(&part.data)), Some(&part.data)));
        [([self.headers(), self.start_of_body()].concat(), None)].into_iter().chain(parts).collect()
    }

    /// The first three have a fixed order.
    fn headers(&self) -> Vec<u8> {
        let token = |token: u8| vec![token];
        let tagged = |token, value| counted(&[vec![token], value].concat());
        let from = match &self.from {
            Some(from) => Some(tagged(FIRST, encoded_string(from))),
            None => (self.kind == Kind::SEND_REQ).then(|| tagged(SECOND, Vec::new())),
        };
        let expiry = self.expiry.map(|expiry| match expiry {
            Expiry::At(time) => tagged(FIRST, long(time)),
            Expiry::After(period) => tagged(SECOND, long(period)),
        });
        let is_classed = [Kind::SEND_REQ, Kind::NOTIFICATION].contains(&self.kind);
        [
            vec![MESSAGE_TYPE, self.kind.0],
            field(TRANSACTION_ID, self.transaction_id.as_deref().map(text)),
            vec![VERSION, VERSION_WRITTEN],
            field(MESSAGE_ID, self.message_id.as_deref().map(text)),
            field(DATE, self.date.map(long)),
            field(FROM, from),
            self.to.iter().flat_map(|to| field(TO, Some(encoded_string(to)))).collect(),
            field(SUBJECT, self.subject.as_deref().map(encoded_string)),
            // "Personal".
            field(MESSAGE_CLASS, is_classed.then(|| token(FIRST))),
            field(MESSAGE_SIZE, self.message_size.map(long)),
            field(EXPIRY, expiry),
            field(
                DELIVERY_REPORT,
                self.wants_report.map(|yes| token(if yes { FIRST } else { SECOND })),
            ),
            field(STATUS, self.status.map(|it| token(it.0))),
            field(RESPONSE_STATUS, self.response_status.map(|it| token(it.0))),
            field(RESPONSE_TEXT, self.response_text.as_deref().map(encoded_string)),
            field(RETRIEVE_STATUS, self.retrieve_status.map(|it| token(it.0))),
            field(RETRIEVE_TEXT, self.retrieve_text.as_deref().map(encoded_string)),
            field(CONTENT_LOCATION, self.content_location.as_deref().map(text)),
        ]
        .concat()
    }

    fn start_of_body(&self) -> Vec<u8> {
        let Some(first) = self.parts.first() else { return Vec::new() };
        let content_type = match first.id.as_ref().filter(|_| first.media_type == SMIL) {
            Some(id) => {
                let root = [vec![ROOT_TYPE], text(SMIL), vec![START], text(&format!("<{id}>"))];
                content_type::write(RELATED, &root.concat())
            }
            None => content_type::write(MIXED, &[]),
        };
        [vec![CONTENT_TYPE], content_type, uintvar(self.parts.len() as u64)].concat()
    }
}

impl<D: AsRef<[u8]>> Pdu<D> {
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for (head, data) in self.pieces(|data| data.as_ref().len() as u64) {
            bytes.extend(head);
            bytes.extend(data.map(D::as_ref).unwrap_or_default());
        }
        bytes
    }
}

impl<'a> Pdu<&'a [u8]> {
    pub fn decode(bytes: &'a [u8]) -> Result<Self> {
        let mut reader = Reader::new(bytes);
        let kind = Kind::of(bytes).ok_or(reader.error("it has no MMS message type"))?;
        let mut pdu = Self::new(kind, None);
        reader.take(2)?;
        // Some pad a push with zeros.
        let padding = bytes.iter().rev().take_while(|byte| **byte == 0).count();
        while reader.rest().len() > padding {
            if reader.peek() < Some(HIGH_BIT) {
                // An application's own header, which is a name and a text.
                reader.text().and_then(|_| reader.textual())?;
                continue;
            }
            match reader.byte()? {
                CONTENT_TYPE => {
                    pdu.parts = multipart::read(reader.value()?, reader)?;
                    break;
                }
                code @ (CONTENT_LOCATION | MESSAGE_ID | SUBJECT | TRANSACTION_ID) => {
                    pdu.take(code, reader.textual()?);
                }
                code => pdu.take(code, reader.value()?),
            }
        }
        Ok(pdu)
    }

    fn take(&mut self, code: u8, value: Value) {
        let tagged = || match value {
            Value::Counted(mut inner) => inner.byte().ok().map(|token| (token, inner)),
            _ => None,
        };
        match code {
            TRANSACTION_ID => self.transaction_id = value.string(),
            MESSAGE_ID => self.message_id = value.string(),
            FROM => self.from = tagged().and_then(|(_, mut rest)| rest.textual().ok()?.string()),
            TO if self.to.len() < MAX_RECIPIENTS => self.to.extend(value.string()),
            SUBJECT => self.subject = value.string(),
            DATE => self.date = value.number(),
            EXPIRY => {
                self.expiry = tagged().and_then(|(token, mut rest)| {
                    let seconds = rest.value().ok()?.number()?;
                    Some(if token == FIRST { Expiry::At(seconds) } else { Expiry::After(seconds) })
                });
            }
            DELIVERY_REPORT => self.wants_report = value.token().map(|token| token == FIRST),
            CONTENT_LOCATION => self.content_location = value.string(),
            MESSAGE_SIZE => self.message_size = value.number(),
            STATUS => self.status = value.token().map(Status),
            RESPONSE_STATUS => self.response_status = value.token().map(ResponseStatus),
            RESPONSE_TEXT => self.response_text = value.string(),
            RETRIEVE_STATUS => self.retrieve_status = value.token().map(RetrieveStatus),
            RETRIEVE_TEXT => self.retrieve_text = value.string(),
            _ => {}
        }
    }
}
