//! Webhooks and rules.

use foxgate_bus::gateway::{RULES, webhook_channel};
use maud::{Markup, html};

use super::entries::{List, brief};
use super::{buttons, conclude, forms, state};
use crate::pages::{Page, Ui};
use crate::refusal::Refusal;

const WEBHOOK: &str = "webhook";

async fn list_of(ui: &Ui) -> Result<List, Refusal> {
    match ui.path.ends_with(RULES) {
        true => List::read(ui, "rule", forms::RULE).await,
        false => List::read(ui, WEBHOOK, forms::WEBHOOK).await,
    }
}

pub async fn show(ui: &Ui) -> Page {
    let list = list_of(ui).await?;
    let is_webhook = list.key == WEBHOOK;
    let table = if is_webhook { webhooks(ui, &list).await } else { rules(ui, &list).await };
    let content = html! {
        section.card {
            p { (ui.t(if is_webhook { "t-each-event-is-posted-to" } else { "t-every-rule-that-fits-an" })) }
            @if !list.entries.is_empty() { (table) }
        }
        (list.form(ui, if is_webhook { buttons(ui) } else { ui.button("save", "t-save") }))
        @if !is_webhook && !list.entries.is_empty() {
            form.card.row method="post" action=(ui.path) {
                (ui.token())
                (ui.field("sample", "t-a-text-to-try-the").hint("t-nothing-is-sent").required().text())
                (ui.quiet_button("test", "t-test"))
            }
        }
    };
    ui.page(if is_webhook { "t-webhooks" } else { "t-rules" }, content).await
}

async fn webhooks(ui: &Ui, list: &List) -> Markup {
    let settings = ui.app.settings();
    let rows = html! {
        @for (entry, hook) in list.entries.iter().zip(&settings.webhook) {
            tr { td.text { (brief(entry, "name")) " " code { (brief(entry, "url")) } } td { (state(ui, &webhook_channel(hook)).await) } (list.row_buttons(ui, entry)) }
        }
    };
    ui.table(&["t-webhook", "", ""], rows)
}

async fn rules(ui: &Ui, list: &List) -> Markup {
    let rows = html! {
        @for entry in &list.entries {
            tr {
                td.text { (brief(entry, "keyword")) @if entry.get("blacklist") == Some(&true.into()) { " " span.pill { (ui.t("t-blacklist")) } } }
                @for key in ["sender", "reply", "forward"] { td { (brief(entry, key)) } }
                (list.row_buttons(ui, entry))
            }
        }
    };
    html! { (state(ui, RULES).await) (ui.table(&["t-keyword", "t-sender", "t-reply-with", "t-forward-to", ""], rows)) }
}

pub async fn act(ui: &Ui) -> Page {
    let list = list_of(ui).await?;
    if ui.form.has("sample") {
        return conclude(ui, RULES).await;
    }
    let place = list.save(ui).await?;
    let channel = ui.app.settings().webhook.get(place).map(webhook_channel).unwrap_or_default();
    // It is saved, so a failed test must not bring back a form that would add it again.
    let failed = |it: Refusal| {
        ui.done(
            format!(
                "{} {}: {}",
                ui.t("t-saved"),
                ui.t("t-the-test-failed"),
                ui.words.cause(&it.cause)
            ),
            ui.path,
        )
    };
    conclude(ui, &channel).await.or_else(failed)
}
