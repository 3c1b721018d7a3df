//! One message, as the folders and the conversations show it.

use foxgate_bus::clock::local_time;
use foxgate_bus::queue::{Message, Status};
use foxgate_bus::routing::{DEFAULT, HISTORY};
use maud::{Markup, html};

use super::Ui;

/// A page of 25 of the longest texts would be too heavy.
const MAX_SHOWN: usize = 2000;

pub fn party(ui: &Ui, message: &Message) -> String {
    let number = Some(message.number.clone()).filter(|number| !number.is_empty());
    message.name.clone().or(number).unwrap_or_else(|| ui.t("t-unknown-sender"))
}

pub fn status(ui: &Ui, status: Status) -> Markup {
    let label = match status {
        Status::Received => return html! {},
        Status::Queued => "t-is-queued",
        Status::Sent => "t-is-sent",
        Status::Delivered => "t-is-delivered",
        Status::Undelivered => "t-is-not-delivered",
        Status::Failed => "t-is-failed",
    };
    html! { span class={ "pill " (status.word()) } { (ui.t(label)) } }
}

/// The queue ends a reason with a time in UTC, for programs.
fn with_local_time(reason: &str) -> String {
    let (words, last) = reason.rsplit_once(' ').unwrap_or_default();
    match last.parse::<jiff::Timestamp>() {
        Ok(time) => format!("{words} {}", local_time(time.as_second())),
        Err(_) => reason.to_owned(),
    }
}

pub fn content(ui: &Ui, message: &Message, is_whole: bool) -> Markup {
    let cut = message.text.char_indices().nth(MAX_SHOWN).filter(|_| !is_whole);
    html! {
        p.text dir="auto" { @if let Some((end, _)) = cut { (message.text[..end]) "…" } @else { (message.text) } }
        @if let Some(data) = &message.data { p.text { code { (hex::encode_upper(data)) } } }
        @if let Some(error) = &message.error { p.error { (ui.words.cause(error)) } }
        @if let Some(waiting) = &message.waiting { p.aside { (ui.fill("t-waiting-for-what", &[("what", &ui.words.cause(&with_local_time(waiting)))])) } }
    }
}

pub fn details(ui: &Ui, message: &Message) -> Markup {
    let known = |text: &Option<String>| text.clone().unwrap_or_default();
    let is_routed = ui.user.queue == HISTORY && message.queue != DEFAULT;
    html! {
        details {
            summary { (ui.t("t-details")) }
            (ui.facts([
                ("t-number", message.number.clone()),
                ("t-author", known(&message.author)),
                ("t-sent-at", message.sent.map(local_time).unwrap_or_default()),
                (if message.status == Status::Received { "t-received-at" } else { "t-accepted-at" }, local_time(message.created)),
                ("t-service-centre", known(&message.smsc)),
                ("t-modem", known(&message.modem)),
                ("t-alphabet", known(&message.alphabet)),
                ("t-parts", message.parts.to_string()),
                ("t-queue", if is_routed { message.queue.clone() } else { String::new() }),
            ]))
            @for note in &message.history { p.aside { (local_time(note.at)) " " (ui.words.cause(&note.text)) } }
        }
    }
}
