//! A mail's text, without its markup and its signature.

use foxgate_files::text::unix_lines;
use mail_parser::decoders::html::html_to_text;
use mail_parser::{Message, MessagePart, MimeHeaders, PartType};

/// What phones add with no "-- " before it.
const SIGNATURES: [&str; 4] =
    ["Sent from my ", "Get Outlook for ", "Inviato da iP", "Inviato dal mio "];
const BLOCKS: [&str; 6] = ["/div", "/tr", "/li", "/h1", "/h2", "/h3"];

pub fn of(mail: &Message) -> String {
    let texts = mail.text_bodies().chain(mail.html_bodies()).map(|part| tidy(&plain(part)));
    texts.into_iter().find(|text| !text.is_empty()).unwrap_or_default()
}

fn plain(part: &MessagePart) -> String {
    let has = |name, wanted: &str| {
        let value = part.content_type().and_then(|kind| kind.attribute(name));
        value.is_some_and(|value| value.eq_ignore_ascii_case(wanted))
    };
    match &part.body {
        PartType::Html(html) => html_to_text(&with_breaks(html)).replace('\u{A0}', " "),
        PartType::Text(text) if has("format", "flowed") => unflow(text, has("delsp", "yes")),
        PartType::Text(text) => unix_lines(text),
        _ => String::new(),
    }
}

/// The converter breaks lines only at `<br>` and `</p>`, and runs table cells together.
fn with_breaks(html: &str) -> String {
    let mut pieces = html.split('<');
    let mut marked = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let tag = piece.split(['>', ' ']).next().unwrap_or_default().to_ascii_lowercase();
        marked += match tag.as_str() {
            "/td" | "/th" => " <",
            tag if BLOCKS.contains(&tag) => "<br><",
            _ => "<",
        };
        marked += piece;
    }
    marked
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
    let lines = text.lines().map(str::trim_end).take_while(|line| *line != "--");
    let mut lines: Vec<_> = lines.collect();
    lines.dedup_by(|line, before| line.is_empty() && before.is_empty());
    let text = lines.join("\n").replace(['\0', '\u{FEFF}'], "");
    let (rest, last) = text.trim().rsplit_once('\n').unwrap_or_default();
    let is_signed = SIGNATURES.iter().any(|start| last.starts_with(start));
    if is_signed { rest } else { &text }.trim().to_owned()
}
