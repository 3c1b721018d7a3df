//! A mail's text, without its markup and its signature.

use foxgate_files::text::{unix_lines, unmarked};
use mail_parser::decoders::base64::base64_decode;
use mail_parser::decoders::quoted_printable::quoted_printable_decode;
use mail_parser::{Encoding, Message, MessagePart, MimeHeaders, PartType};

use super::html;

/// What phones add with no "-- " before it.
const SIGNATURES: [&str; 4] =
    ["Sent from my ", "Get Outlook for ", "Inviato da iP", "Inviato dal mio "];
/// Devices claim these, or none, whatever they write.
const DOUBTFUL_CHARSETS: [&str; 3] = ["us-ascii", "ascii", "utf-8"];

pub fn of(mail: &Message) -> String {
    let join = |parts: &mut dyn Iterator<Item = &MessagePart>| {
        let texts = parts.map(|part| plain(mail, part).trim().to_owned());
        tidy(&texts.filter(|text| !text.is_empty()).collect::<Vec<_>>().join("\n"))
    };
    let text = join(&mut mail.text_bodies());
    if text.is_empty() { join(&mut mail.html_bodies()) } else { text }
}

fn plain(mail: &Message, part: &MessagePart) -> String {
    let attribute = |name| Some(part.content_type()?.attribute(name)?.to_ascii_lowercase());
    let (PartType::Text(text) | PartType::Html(text)) = &part.body else { return String::new() };
    let is_doubtful =
        attribute("charset").is_none_or(|it| DOUBTFUL_CHARSETS.contains(&it.as_str()));
    let guessed =
        is_doubtful.then(|| bytes(mail, part)).flatten().map(|it| unmarked(&it).into_owned());
    let text = unix_lines(guessed.as_deref().unwrap_or(text));
    let (text, mark) = match (&part.body, attribute("format").as_deref()) {
        (PartType::Html(_), _) => (html::to_text(&text), "--"),
        (_, Some("flowed")) => (unflow(&text, attribute("delsp").as_deref() == Some("yes")), "-- "),
        _ => (text, "-- "),
    };
    match text.split_once(&format!("\n{mark}\n")) {
        Some((unsigned, _)) => unsigned.to_owned(),
        None => text,
    }
}

fn bytes(mail: &Message, part: &MessagePart) -> Option<Vec<u8>> {
    let raw = mail.raw_message().get(part.offset_body as usize..part.offset_end as usize)?;
    match part.encoding {
        Encoding::None => Some(raw.to_vec()),
        Encoding::QuotedPrintable => quoted_printable_decode(raw),
        Encoding::Base64 => base64_decode(raw),
    }
}

/// RFC 3676: a line that ends in a space goes on in the next.
fn unflow(text: &str, drops_space: bool) -> String {
    let join = |line: &str| {
        let line = line.strip_prefix(' ').unwrap_or(line);
        match line.strip_suffix(' ').filter(|_| line != "-- ") {
            Some(bare) => if drops_space { bare } else { line }.to_owned(),
            None => format!("{line}\n"),
        }
    };
    text.lines().map(join).collect()
}

fn tidy(text: &str) -> String {
    let mut lines: Vec<_> = text.lines().map(str::trim_end).collect();
    lines.dedup_by(|line, before| line.is_empty() && before.is_empty());
    let text = lines.join("\n").replace(['\0', '\u{FEFF}'], "");
    let (rest, last) = text.trim().rsplit_once('\n').unwrap_or_default();
    let is_signed = SIGNATURES.iter().any(|start| last.starts_with(start));
    if is_signed { rest } else { &text }.trim().to_owned()
}
