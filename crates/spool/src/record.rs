//! The files that record what came in: a message, or a status report.

use foxgate_files::text;
use foxgate_sms::{Content, DeliveryState, DeliveryStatus};
use jiff::civil::DateTime;

use crate::SpoolFile;

/// How text is written to the spool.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Charset {
    #[default]
    Utf8,
    /// ISO-8859-15, and UTF-8 for a text that it cannot hold.
    Iso,
}

pub fn format_time(time: DateTime) -> String {
    time.strftime("%y-%m-%d %H:%M:%S").to_string()
}

/// Where and when something came in. Times are local.
#[derive(Debug, Clone)]
pub struct Arrival<'a> {
    pub from: &'a str,
    /// The sender's type-of-address octet.
    pub from_type: u8,
    pub smsc: Option<&'a str>,
    pub sent: DateTime,
    pub received: DateTime,
    pub modem: &'a str,
    pub imsi: Option<&'a str>,
    pub imei: Option<&'a str>,
    /// The sender asked for a status report.
    pub report: bool,
}

impl Arrival<'_> {
    pub fn message_file(&self, content: &Content, charset: Charset) -> SpoolFile {
        let (body, alphabet) = SpoolFile::encode(content, charset);
        let length = match content {
            Content::Text(text) => text.chars().count(),
            Content::Binary(data) => data.len(),
        };
        let mut file = SpoolFile::with_body(body);
        file.set("From", self.from)
            .set("From_TOA", describe_type(self.from_type))
            .set("From_SMSC", self.smsc.unwrap_or_default())
            .set("Sent", format_time(self.sent))
            .set("Received", format_time(self.received))
            .set("Subject", self.modem)
            .set("Modem", self.modem)
            .set("IMSI", self.imsi.unwrap_or_default())
            .set("IMEI", self.imei.unwrap_or_default())
            .set("Report", if self.report { "yes" } else { "no" })
            .set("Alphabet", alphabet)
            .set("Length", length);
        file
    }

    pub fn report_file(
        &self,
        reference: u8,
        discharged: DateTime,
        status: DeliveryStatus,
    ) -> SpoolFile {
        let class = match status.state() {
            DeliveryState::Delivered => "Ok",
            DeliveryState::StillTrying => "Still trying",
            DeliveryState::Undelivered => "Error",
        };
        let body = format!(
            "SMS STATUS REPORT\nMessage_id: {reference}\nDischarge_timestamp: {}\nStatus: {},{class},{}",
            format_time(discharged),
            status.0,
            status.meaning(),
        );
        self.message_file(&Content::Text(body), Charset::Utf8)
    }
}

impl SpoolFile {
    /// A body for `content`, and the `Alphabet` header that says how to read it.
    pub fn encode(content: &Content, charset: Charset) -> (Vec<u8>, &'static str) {
        match content {
            Content::Binary(data) => (data.clone(), "binary"),
            Content::Text(text) => match text::to_iso(text).filter(|_| charset == Charset::Iso) {
                Some(iso) => (iso.into_owned(), "ISO"),
                None => (text.clone().into_bytes(), "UTF-8"),
            },
        }
    }
}

fn describe_type(octet: u8) -> String {
    let kind = match octet >> 4 & 7 {
        1 => "international",
        2 => "national",
        3 => "network specific",
        4 => "subscriber",
        5 => "alphanumeric",
        6 => "abbreviated",
        _ => "unknown",
    };
    let plan = if octet & 0x0F == 1 { "ISDN/telephone" } else { "unknown" };
    format!("{octet:02X} {kind}, {plan}")
}
