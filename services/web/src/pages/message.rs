//! One message, as the folders and the conversations show it.

use axum::http::{HeaderValue, header};
use foxgate_bus::clock::local_time;
use foxgate_bus::queue::{Message, Status};
use foxgate_bus::routing::{DEFAULT, HISTORY};
use maud::{Markup, html};

use super::{Page, Ui};
use crate::attachments::{self, Showing};

/// A page of 25 of the longest texts would be too heavy.
const MAX_SHOWN: usize = 2000;
const MAX_FILES_SHOWN: usize = 4;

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
        @if message.mms { p.text dir="auto" { span.pill { "MMS" } " " @if let Some(subject) = &message.subject { strong { (subject) } } } }
        p.text dir="auto" { @if let Some((end, _)) = cut { (message.text[..end]) "…" } @else { (message.text) } }
        @if let Some(data) = &message.data { p.text { code { (hex::encode_upper(data)) } } }
        @if !message.attachments.is_empty() { (media(ui, message, is_whole)) }
        @if let Some(error) = &message.error { p.error { (ui.words.cause(error)) } }
        @if let Some(waiting) = &message.waiting { p.aside { (ui.fill("t-waiting-for-what", &[("what", &ui.words.cause(&with_local_time(waiting)))])) } }
    }
}

/// Nothing is loaded before it is in view or is played.
fn media(ui: &Ui, message: &Message, is_whole: bool) -> Markup {
    let shown = if is_whole { usize::MAX } else { MAX_FILES_SHOWN };
    html! {
        div.media {
            @for (number, file) in (1..).zip(&message.attachments).take(shown) {
                // A restore can give an id to another message, which the time tells apart in a cache.
                @let url = format!("/attachment?id={}&number={number}&at={}", message.id, message.created);
                figure {
                    @match Showing::of(file) {
                        Showing::Picture => { a href=(url) { img src=(url) alt=(file.name) loading="lazy"; } }
                        Showing::Audio => { audio src=(url) controls preload="none" {} }
                        Showing::Video => { video src=(url) controls preload="none" {} }
                        Showing::Download => {}
                    }
                    figcaption { a href=(url) download { bdi { (file.name) } } " " small { (file.size.div_ceil(1024)) " KB" } }
                }
            }
            @if message.attachments.len() > shown {
                a href=(crate::fields::link("/conversation", &[("number", &message.number)])) { (ui.count("t-all-n-files", message.attachments.len())) }
            }
        }
    }
}

pub async fn attachment(ui: &Ui) -> Page {
    let id = ui.get("id").parse().unwrap_or_default();
    let mut response = attachments::serve(ui, &ui.headers, id, ui.get("number")).await?;
    // Or each live update would load every picture again.
    response
        .headers_mut()
        .insert(header::CACHE_CONTROL, HeaderValue::from_static("private, max-age=600"));
    Ok(response)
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
