//! Webhooks and rules: lists in the settings, which are edited one entry at a time.

use foxgate_bus::gateway::{RULES, webhook_channel};
use maud::{Markup, html};
use sha2::{Digest, Sha256};
use toml::{Table, Value};

use super::{buttons, conclude, forms, state};
use crate::app::{Change, is_secret};
use crate::fields::link;
use crate::pages::form::hidden;
use crate::pages::setting::{Group, Setting};
use crate::pages::{Page, Ui};
use crate::refusal::Refusal;

const WEBHOOK: &str = "webhook";
const MAX_SHOWN: usize = 60;

struct List {
    key: &'static str,
    settings: &'static [Setting],
    entries: Vec<Value>,
    /// The entry that the form is about, or else it is for a new one.
    place: Option<usize>,
}

/// Unlike its place, this still means the same entry after somebody has removed another.
fn fingerprint(entry: &Value) -> String {
    let public = entry.as_table().into_iter().flatten().filter(|(key, _)| !is_secret(key));
    let mut pairs: Vec<_> = public.map(|(key, value)| format!("{key}={value}")).collect();
    pairs.sort();
    hex::encode(&Sha256::digest(pairs.concat())[..8])
}

fn brief(entry: &Value, key: &str) -> String {
    let items = entry.get(key).map(|it| it.as_array().cloned().unwrap_or(vec![it.clone()]));
    let items = items.unwrap_or_default();
    items
        .iter()
        .filter_map(Value::as_str)
        .collect::<Vec<_>>()
        .join(", ")
        .chars()
        .take(MAX_SHOWN)
        .collect()
}

impl List {
    async fn of(ui: &Ui) -> Result<Self, Refusal> {
        let (key, settings) = if ui.path.ends_with(RULES) {
            ("rule", forms::RULE)
        } else {
            (WEBHOOK, forms::WEBHOOK)
        };
        let entries = ui
            .app
            .settings_table()
            .await?
            .get(key)
            .and_then(Value::as_array)
            .cloned()
            .unwrap_or_default();
        let place = entries.iter().position(|entry| fingerprint(entry) == ui.get("entry"));
        Ok(Self { key, settings, entries, place })
    }

    fn entry(&self) -> Table {
        self.place.and_then(|place| self.entries[place].as_table()).cloned().unwrap_or_default()
    }

    fn with_form<T>(&self, action: impl FnOnce(Group) -> T) -> T {
        let stored = &Table::from_iter([(self.key.to_owned(), self.entry().into())]);
        action(Group { table: self.key.to_owned(), settings: self.settings, stored })
    }

    fn edited(&self, ui: &Ui) -> Result<Value, Refusal> {
        let (mut entry, mut change) = (self.entry(), Change::default());
        self.with_form(|form| form.read(ui, &mut change))?;
        let name = |key: &str| key[self.key.len() + 1..].to_owned();
        change.unset.iter().for_each(|key| drop(entry.remove(&name(key))));
        entry.extend(change.set.into_iter().map(|(key, value)| (name(&key), value)));
        entry.retain(|_, value| value.as_array().is_none_or(|items| !items.is_empty()));
        Ok(entry.into())
    }

    fn row_buttons(&self, ui: &Ui, entry: &Value) -> Markup {
        let id = fingerprint(entry);
        html! { td.end { a href=(link(ui.path, &[("entry", &id)])) { (ui.t("t-edit")) } (ui.row_button("delete", "t-delete", "entry", &id)) } }
    }
}

pub async fn show(ui: &Ui) -> Page {
    let list = List::of(ui).await?;
    let is_webhook = list.key == WEBHOOK;
    let table = if is_webhook { webhooks(ui, &list).await } else { rules(ui, &list).await };
    let content = html! {
        section.card {
            p { (ui.t(if is_webhook { "t-each-event-is-posted-to" } else { "t-every-rule-that-fits-an" })) }
            @if !list.entries.is_empty() { (table) }
        }
        form.card method="post" action=(ui.path) {
            h2 { (ui.t(if list.place.is_some() { "t-edit" } else { "t-add" })) }
            (ui.token()) (hidden("entry", list.place.map_or("", |_| ui.get("entry"))))
            div.grid { (list.with_form(|form| form.render(ui))) }
            @if is_webhook { (buttons(ui)) } @else { (ui.button("save", "t-save")) }
        }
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
    let mut list = List::of(ui).await?;
    if ui.form.has("sample") {
        return conclude(ui, RULES).await;
    }
    let place = list.place.unwrap_or(list.entries.len());
    match (ui.action(), list.place) {
        (_, None) if ui.form.has("entry") => {
            return Err(Refusal::bad_request("this entry has changed since"));
        }
        ("delete", Some(_)) => drop(list.entries.remove(place)),
        (_, Some(_)) => list.entries[place] = list.edited(ui)?,
        (_, None) => list.entries.push(list.edited(ui)?),
    }
    let change = Change::of(list.key, list.entries);
    let at_field =
        |it: Refusal| Refusal { cause: it.cause.replacen(&format!("[{place}]"), "", 1), ..it };
    ui.change_settings(&change).await.map_err(at_field)?;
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
