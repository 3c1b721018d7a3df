//! Messages and contacts as CSV files, a page at a time.

use axum::body::Body;
use axum::response::Response;
use foxgate_bus::clock::local_time;
use foxgate_bus::contacts::Contact;
use foxgate_bus::patiently;
use foxgate_bus::queue::{Folder, ListOptions, Message};
use foxgate_table::line;
use futures_util::{StreamExt, TryStreamExt, stream};

use crate::refusal::Refusal;
use crate::transfer::download;
use crate::visit::Visit;

const PAGE: u32 = 200;

pub async fn messages(
    visit: &Visit,
    folder: Folder,
    options: ListOptions,
) -> Result<Response, Refusal> {
    let visit = visit.clone();
    let header = [
        "id", "status", "phone", "name", "text", "time", "sent", "modem", "smsc", "alphabet",
        "queue", "author", "error",
    ];
    stream_pages(folder.word(), line(header), move |cursor| {
        let (visit, options) = (
            visit.clone(),
            ListOptions { limit: Some(PAGE), cursor: Some(cursor), ..options.clone() },
        );
        async move {
            let (page, next) = visit.list(folder, &options).await?;
            Ok((page.iter().map(message_line).collect(), next))
        }
    })
    .await
}

pub async fn contacts(visit: &Visit) -> Result<Response, Refusal> {
    let book = visit.app.contacts.clone();
    stream_pages("contacts", line(["name", "phone", "group", "times"]), move |cursor| {
        let book = book.clone();
        async move {
            let (page, next) = patiently(|| book.list("", PAGE, &cursor)).await?;
            Ok((page.iter().map(contact_line).collect(), next))
        }
    })
    .await
}

/// The first page is read before the answer starts, so that a refusal is still one.
async fn stream_pages<F>(
    name: &str,
    header: String,
    page: impl Fn(String) -> F + Send + 'static,
) -> Result<Response, Refusal>
where
    F: Future<Output = Result<(String, String), Refusal>> + Send + 'static,
{
    let (first, next) = page(String::new()).await?;
    let rest = stream::try_unfold(next, move |cursor| {
        let page = (!cursor.is_empty()).then(|| page(cursor));
        async { if let Some(page) = page { page.await.map(Some) } else { Ok(None) } }
    });
    // Without the byte-order mark, Excel reads UTF-8 as a code page.
    let all =
        stream::iter([Ok(format!("\u{FEFF}{header}{first}"))]).chain(rest.map_err(|it| it.cause));
    Ok(download(name, "csv", "text/csv; charset=utf-8", Body::from_stream(all)))
}

/// With a plus it stays text in a spreadsheet, which would round so long a number.
fn phone(number: &str) -> String {
    let kind = number.parse().map(|number: foxgate_sms::PhoneNumber| number.kind());
    format!("{}{number}", if kind == Ok(foxgate_sms::NumberKind::International) { "+" } else { "" })
}

fn message_line(message: &Message) -> String {
    let text = message.text_or_hex();
    let own = [
        message.id.to_string(),
        phone(&message.number),
        local_time(message.created),
        message.sent.map(local_time).unwrap_or_default(),
    ];
    let [name, modem, smsc, alphabet, author, error] = [
        &message.name,
        &message.modem,
        &message.smsc,
        &message.alphabet,
        &message.author,
        &message.error,
    ]
    .map(|it| it.as_deref().unwrap_or_default());
    line([
        &own[0],
        message.status.word(),
        &own[1],
        name,
        &text,
        &own[2],
        &own[3],
        modem,
        &phone(smsc),
        alphabet,
        &message.queue,
        author,
        error,
    ])
}

fn contact_line(contact: &Contact) -> String {
    // The mark keeps an import from giving a national number the country's code.
    let mark = if contact.phone.starts_with('0') { "s" } else { "" };
    line([
        contact.name.as_str(),
        &format!("{mark}{}", phone(&contact.phone)),
        &contact.group,
        &contact.times.to_string(),
    ])
}
