//! One page of a folder, with its tabs and search box.

use foxgate_bus::patiently;
use foxgate_bus::queue::{Folder, ListOptions, Message, Status, Summary};
use maud::{Markup, html};

use super::layout::{form_token, time};
use crate::App;
use crate::auth::Session;
use crate::fields::Fields;
use crate::refusal::Refusal;

const PAGE: u32 = 25;

pub fn link(folder: Folder, search: &str, cursor: &str) -> String {
    let fields = [("folder", folder.word()), ("q", search), ("cursor", cursor)];
    let mut query = form_urlencoded::Serializer::new(String::new());
    query.extend_pairs(fields.into_iter().filter(|(_, value)| !value.is_empty()));
    format!("/?{}", query.finish())
}

pub async fn render(
    app: &App,
    session: &Session,
    fields: &Fields,
    summary: &Summary,
) -> Result<Markup, Refusal> {
    let (folder, options) = fields.listing()?;
    let options = ListOptions { limit: Some(PAGE), ..options };
    let (messages, next) = patiently(|| app.queue.list(folder, &options)).await?;
    let search = fields.get("q");
    let place = html! {
        (form_token(session))
        input type="hidden" name="folder" value=(folder.word());
        input type="hidden" name="q" value=(search);
        input type="hidden" name="cursor" value=(fields.get("cursor"));
    };
    Ok(html! {
        section.card {
            (tabs(folder, summary))
            form.search action="/" role="search" {
                input type="hidden" name="folder" value=(folder.word());
                input type="search" name="q" value=(search) placeholder="Words or a number" aria-label="Search";
                button.quiet { "Search" }
            }
            div #list data-live {
                @if messages.iter().any(|message| message.unread) {
                    form.tools method="post" action="/read" {
                        (place)
                        @for message in &messages { input type="hidden" name="id" value=(message.id); }
                        button.link { "Mark this page as read" }
                    }
                }
                form method="post" action="/delete" {
                    (place)
                    @for message in &messages { (row(message)) }
                }
                @if messages.is_empty() { p.empty { (empty_words(folder, search, !next.is_empty())) } }
                @if !next.is_empty() { p.tools { a href=(link(folder, search, &next)) { "Older messages" } } }
            }
        }
    })
}

fn tabs(current: Folder, summary: &Summary) -> Markup {
    let tab = |folder, name, count: i64| {
        html! {
            a href=(link(folder, "", "")) aria-current=[(folder == current).then_some("page")] {
                (name) " " span.count { (count) }
                @if folder == Folder::Inbox && summary.unread > 0 { " " span.badge { (summary.unread) " new" } }
            }
        }
    };
    html! {
        nav.tabs #tabs data-live aria-label="Folders" {
            (tab(Folder::Inbox, "Inbox", summary.inbox))
            (tab(Folder::Outgoing, "Outgoing", summary.outgoing))
            (tab(Folder::Sent, "Sent", summary.sent))
            (tab(Folder::Failed, "Failed", summary.failed))
        }
    }
}

fn row(message: &Message) -> Markup {
    let action = if message.status == Status::Queued { "Cancel" } else { "Delete" };
    html! {
        article.message.unread[message.unread] {
            div.head {
                strong { bdi { @if message.number.is_empty() { "unknown" } @else { (message.number) } } }
                @if message.status != Status::Received { span class={ "status " (message.status.word()) } { (message.status.word()) } }
                (time(message.created))
                @if let Some(modem) = &message.modem { span { (modem) } }
                @if message.parts > 1 { span { (message.parts) " parts" } }
                button.link name="id" value=(message.id) { (action) }
            }
            p.text dir="auto" { (message.text) }
            @if let Some(data) = &message.data { p.text { "Data: " code { (hex::encode_upper(data)) } } }
            @if let Some(error) = &message.error { p.problem { (error) } }
            @if let Some(waiting) = &message.waiting { p.aside { "Waiting for " (waiting) } }
            @for note in &message.history { p.aside { (time(note.at)) " " (note.text) } }
        }
    }
}

fn empty_words(folder: Folder, search: &str, has_more: bool) -> &'static str {
    match folder {
        _ if has_more => "Nothing matches among the newer messages.",
        _ if !search.is_empty() => {
            "Nothing matches. Try the start of a word, or the end of a number."
        }
        Folder::Inbox => {
            "No messages yet. Text the SIM's number, and the message will appear here."
        }
        Folder::Outgoing => "Nothing is waiting to be sent.",
        Folder::Sent => {
            "Nothing has been sent yet. A message stays in Outgoing until a modem has sent it."
        }
        Folder::Failed => "Nothing has failed.",
    }
}
