//! The first page: the modems' state, a form to send a message, and the folders.

use axum::http::{StatusCode, Uri};
use axum::response::{IntoResponse, Redirect};
use foxgate_bus::modem::{self, ModemStatus};
use foxgate_bus::queue::{MessageId, SubmitOptions};
use foxgate_bus::{patiently, random_token};
use maud::{Markup, html};

use super::extract::{Posted, Visitor};
use super::layout::{alert, form_token, page};
use super::{Page, message_list};
use crate::auth::Session;
use crate::fields::Fields;
use crate::refusal::Refusal;
use crate::{App, State};

/// Twelve parts.
const MAX_CHARACTERS: usize = 1836;

pub async fn show(app: State, Visitor(session): Visitor, uri: Uri) -> Page {
    render(&app, &session, &Fields::of_query(&uri)?, None).await
}

pub async fn send(app: State, Posted(session, form): Posted) -> Page {
    let text = form.get("text");
    let to = form.get("to").split([',', ';']).filter(|number| !number.trim().is_empty());
    let options = SubmitOptions {
        author: Some(session.user.name.clone()),
        flash: Some(form.has("flash")),
        report: form.has("report").then_some(true),
        // A double click sends once, but a page that was gone back to can send something new.
        idempotency_key: Some(format!("{} {} {text}", form.get("key"), form.get("to")))
            .filter(|_| form.has("key")),
        ..SubmitOptions::default()
    };
    let sent = match text.chars().count() {
        ..=MAX_CHARACTERS => {
            app.submit(&to.map(str::to_owned).collect::<Vec<_>>(), text, options).await
        }
        _ => Err(Refusal::bad_request(format!(
            "the limit for a text here is {MAX_CHARACTERS} characters"
        ))),
    };
    match sent {
        Ok(accepted) => {
            let refused = accepted.iter().filter(|message| !message.error.is_empty()).count();
            let queued = accepted.len() - refused;
            Ok(Redirect::to(&format!("/?folder=sent&queued={queued}&refused={refused}"))
                .into_response())
        }
        Err(refusal) => render(&app, &session, &form, Some(refusal)).await,
    }
}

pub async fn delete(app: State, Posted(_, form): Posted) -> Page {
    let ids = ids(&form);
    patiently(|| app.queue.delete(&ids)).await?;
    back_to_list(&form)
}

pub async fn mark_read(app: State, Posted(_, form): Posted) -> Page {
    let ids = ids(&form);
    patiently(|| app.queue.mark_read(&ids)).await?;
    back_to_list(&form)
}

fn ids(form: &Fields) -> Vec<MessageId> {
    form.all("id").filter_map(|id| id.parse().ok()).map(MessageId).collect()
}

fn back_to_list(form: &Fields) -> Page {
    let (folder, _) = form.listing()?;
    Ok(Redirect::to(&message_list::link(folder, form.get("q"), form.get("cursor"))).into_response())
}

async fn render(app: &App, session: &Session, fields: &Fields, refusal: Option<Refusal>) -> Page {
    let summary = patiently(|| app.queue.summary()).await?;
    let modems = modem::statuses(&app.connection).await?;
    let settings_problem =
        app.system.settings_problem().await.ok().filter(|problem| !problem.is_empty());
    let content = html! {
        h1.unseen { "Messages" }
        div #state data-live {
            (alert(summary.refusal.as_deref()))
            @for problem in &summary.problems { (alert(Some(problem))) }
            (alert(settings_problem.map(|problem| format!("The settings file is not in force. {problem}")).as_deref()))
            @for (name, status) in &modems { (modem_line(name.as_str(), status)) }
            @if modems.is_empty() { (alert(Some("No modem is running, so messages will wait."))) }
        }
        div.columns {
            (compose(session, fields, refusal.as_ref()))
            (message_list::render(app, session, fields, &summary).await?)
        }
    };
    let status = refusal.map_or(StatusCode::OK, |refusal| refusal.status);
    Ok((status, page(app, session, "Messages", content)).into_response())
}

fn modem_line(name: &str, status: &ModemStatus) -> Markup {
    html! {
        p.modem.down[!status.ready] {
            strong { (name) }
            span.state { @if status.ready { "ready" } @else { (status.fault) } }
            @if !status.operator.is_empty() { span { (status.operator) } }
            @if !status.signal.is_empty() { span { "signal: " (status.signal) } }
            @if status.storage_total > 0 { span { "SIM: " (status.storage_used) " of " (status.storage_total) " slots used" } }
        }
    }
}

fn compose(session: &Session, fields: &Fields, refusal: Option<&Refusal>) -> Markup {
    let count = |name| fields.get(name).parse::<u32>().ok().filter(|count| *count > 0);
    html! {
        form.card #compose method="post" action="/" {
            h2 { "Write a message" }
            (alert(refusal.map(|refusal| refusal.cause.as_str())))
            @if let Some(queued) = count("queued") {
                p.notice role="status" { "Accepted for " (queued) @if queued == 1 { " recipient." } @else { " recipients." } }
            }
            (alert(count("refused").map(|count| format!("A list forbids {count} more. See Failed.")).as_deref()))
            (form_token(session))
            input type="hidden" name="key" value=(random_token());
            label {
                "To"
                input name="to" value=(fields.get("to")) inputmode="tel" required;
                small { "With the country code. Put commas between numbers." }
            }
            // A browser drops the first line break of a text area.
            label { "Text" textarea name="text" rows="6" required { "\n" (fields.get("text")) } }
            label.check { input type="checkbox" name="flash" checked[fields.has("flash")]; "Flash: show it at once" }
            label.check { input type="checkbox" name="report" checked[fields.has("report")]; "Ask for a delivery report" }
            button { "Send" }
        }
    }
}
