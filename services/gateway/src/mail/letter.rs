//! What a mail says, whoever's program wrote it.

use foxgate_files::text;
use mail_parser::{Message, MessageParser, MimeHeaders};

use super::body;
use crate::context::brief;

#[derive(Debug, Default, PartialEq)]
pub struct Letter {
    pub sender: String,
    pub sender_name: String,
    pub subject: String,
    pub body: String,
    /// Why it must not become an SMS.
    pub objection: Option<&'static str>,
    /// A server has stamped it, so no other mail has the same content.
    pub is_unique: bool,
}

impl Letter {
    /// `own_address` is the one that the box forwards from.
    pub fn read(raw: &[u8], own_address: Option<&str>) -> Self {
        let raw = in_known_charsets(raw);
        let Some(mail) = MessageParser::new().parse(&raw) else { return Self::default() };
        let from = mail.from().and_then(|from| from.first());
        let sender = brief(from.and_then(|from| from.address()).unwrap_or_default());
        Self {
            objection: objection(&mail, &sender, own_address),
            sender,
            sender_name: brief(from.and_then(|from| from.name()).unwrap_or_default()),
            subject: brief(mail.subject().unwrap_or_default()),
            body: body::of(&mail),
            is_unique: mail.received().is_some(),
        }
    }

    pub fn subject_and_body(&self) -> String {
        format!("{}\n{}", self.subject, self.body).trim().to_owned()
    }
}

/// Devices write Latin-1 without saying so, and some write no headers at all.
fn in_known_charsets(raw: &[u8]) -> Vec<u8> {
    let is_header = |line: &&[u8]| {
        let name = line.split(|byte| *byte == b':').next().unwrap_or_default();
        let is_folded = line.starts_with(b" ") || line.starts_with(b"\t");
        !line.trim_ascii().is_empty()
            && (is_folded || (name.len() < line.len() && name.iter().all(u8::is_ascii_graphic)))
    };
    let lines = raw.split_inclusive(|byte| *byte == b'\n');
    let (headers, body) = raw.split_at(lines.take_while(is_header).map(<[u8]>::len).sum());
    let names_one = raw.windows(8).any(|word| word.eq_ignore_ascii_case(b"charset="));
    let decoded = text::unmarked(body);
    let gap: &[u8] =
        if body.starts_with(b"\r\n") || body.starts_with(b"\n") { b"" } else { b"\r\n" };
    let body = if names_one { body } else { decoded.as_bytes() };
    [b"X-Read-By: foxgate\r\n", text::unmarked(headers).as_bytes(), gap, body].concat()
}

/// `Auto-Submitted: auto-generated` and `Precedence: bulk` pass: monitoring systems send those.
fn objection(mail: &Message, sender: &str, own_address: Option<&str>) -> Option<&'static str> {
    let values = |name: &'static str| {
        let named = mail.headers_raw().filter(move |(key, _)| key.eq_ignore_ascii_case(name));
        named.map(|(_, value)| value.trim().to_lowercase())
    };
    let starts = |name, start| values(name).any(|value| value.starts_with(start));
    let is_report = mail.content_type().and_then(|kind| kind.subtype()) == Some("report");
    if own_address.is_some_and(|own| values("x-loop").any(|value| value.eq_ignore_ascii_case(own)))
    {
        Some("it is the box's own mail")
    } else if is_report
        || sender.to_lowercase().starts_with("mailer-daemon")
        || starts("return-path", "<>")
    {
        Some("it is a bounce")
    } else if starts("auto-submitted", "auto-replied")
        || starts("precedence", "auto_reply")
        || starts("x-autoreply", "")
        || starts("x-autorespond", "")
        // Exchange marks an out-of-office note as generated, not as a reply.
        || (starts("auto-submitted", "auto-") && starts("x-ms-exchange-inbox-rules-loop", ""))
    {
        Some("it is an automatic reply")
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::super::gist::Gist;
    use super::*;

    fn read(raw: &[u8]) -> Letter {
        let mut gist = Gist::default();
        raw.split_inclusive(|byte| *byte == b'\n').for_each(|line| gist.push(line));
        Letter::read(&gist.kept, Some("box@example.org"))
    }

    #[test]
    fn mail_as_programs_send_it_reads_like_a_plain_one() {
        let picture = format!(
            "Content-Type: multipart/mixed; boundary=b\r\n\r\n--b\r\nContent-Type: image/png\r\n\r\n{}--b\r\n\r\nCaffè è\r\nfinito\r\n--b--\r\n",
            "QUJD\r\n".repeat(100_000)
        );
        let mails: [&[u8]; 10] = [
            "Caffè è\nfinito".as_bytes(),
            b"Subject: x\r\n\r\nCaff\xE8 \xE8\r\nfinito\r\n\r\n-- \r\nThe kitchen\r\n",
            b"Content-Type: text/plain; charset=windows-1252\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\nCaff=E8 =\r\n=E8\r\nfinito\r\n\r\nSent from my iPhone",
            b"Content-Type: text/plain; charset=utf-8\r\nContent-Transfer-Encoding: base64\r\n\r\nQ2FmZsOoIMOoCmZpbml0bw==\r\n",
            b"Content-Type: text/html\r\n\r\n<head><style>p{}</style></head><DIV>Caff&egrave;&nbsp;&#232;</DIV><div>finito</div>",
            b"Content-Type: text/html\r\n\r\n<table><tr><td>Caff&egrave;</td><td>&egrave;</td></tr><tr><td>finito</table>",
            "Content-Type: text/plain; format=flowed\r\n\r\nCaffè \r\nè\r\nfinito\r\n-- \r\nx".as_bytes(),
            "Content-Type: multipart/alternative; boundary=b\r\n\r\n--b\r\n\r\n \r\n--b\r\nContent-Type: text/html\r\n\r\nCaffè è<br>finito\r\n--b--".as_bytes(),
            "Subject: x\nCaffè è\nfinito".as_bytes(),
            picture.as_bytes(),
        ];
        for (index, raw) in mails.iter().enumerate() {
            assert_eq!(read(raw).body, "Caffè è\nfinito", "mail {index}");
        }
        for raw in [&b"Subject: =?iso-8859-1?Q?Caff=E8?=\r\n\r\n"[..], b"Subject: Caff\xE8\r\n"] {
            assert_eq!(read(raw).subject_and_body(), "Caffè");
        }
        let cyrillic = b"Content-Type: text/plain; charset=koi8-r\r\n\r\n\xE4\xC1";
        assert_eq!(read(cyrillic).body, "Да");
    }

    #[test]
    fn machines_answers_are_objected_to_and_their_alarms_are_not() {
        for (header, objection) in [
            ("Auto-Submitted: Auto-Replied", Some("it is an automatic reply")),
            ("X-Autoreply: yes", Some("it is an automatic reply")),
            ("Return-Path: <>", Some("it is a bounce")),
            ("From: MAILER-DAEMON@example.org", Some("it is a bounce")),
            ("Content-Type: multipart/report; boundary=b", Some("it is a bounce")),
            ("X-Loop: box@example.org", Some("it is the box's own mail")),
            ("X-Loop: another-box@example.org", None),
            ("Auto-Submitted: auto-generated\r\nPrecedence: bulk", None),
        ] {
            assert_eq!(
                read(format!("{header}\r\n\r\nx").as_bytes()).objection,
                objection,
                "{header}"
            );
        }
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn no_bytes_panic_the_reader(bytes: Vec<u8>, html in "(<|>|&|;|#|x|è|!--|br| |\n){0,40}") {
            let mail = [b"Content-Type: text/html\r\n\r\n", html.as_bytes(), &bytes].concat();
            prop_assert!(!read(&bytes).body.contains('\0') && !read(&mail).body.contains('\0'));
        }
    }
}
