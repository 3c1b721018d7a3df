//! A list in the settings, which is edited one entry at a time.

use maud::{Markup, html};
use sha2::{Digest, Sha256};
use toml::{Table, Value};

use crate::app::{Change, is_secret};
use crate::fields::link;
use crate::pages::Ui;
use crate::pages::form::hidden;
use crate::pages::setting::{Group, Setting};
use crate::refusal::Refusal;

const MAX_SHOWN: usize = 60;

pub struct List {
    pub key: &'static str,
    settings: &'static [Setting],
    pub entries: Vec<Value>,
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

pub fn brief(entry: &Value, key: &str) -> String {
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
    pub async fn read(
        ui: &Ui,
        key: &'static str,
        settings: &'static [Setting],
    ) -> Result<Self, Refusal> {
        let all = Value::from(ui.app.settings_table().await?);
        let list = key.split('.').try_fold(&all, Value::get);
        let entries = list.and_then(Value::as_array).cloned().unwrap_or_default();
        let place = entries.iter().position(|entry| fingerprint(entry) == ui.get("entry"));
        Ok(Self { key, settings, entries, place })
    }

    pub fn form(&self, ui: &Ui, buttons: Markup) -> Markup {
        html! {
            form.card method="post" action=(ui.path) {
                h2 { (ui.t(if self.place.is_some() { "t-edit" } else { "t-add" })) }
                (ui.token()) (hidden("entry", self.place.map_or("", |_| ui.get("entry"))))
                div.grid { (self.with_form(|form| form.render(ui))) }
                (buttons)
            }
        }
    }

    /// Does what the form asks, and gives the entry's place.
    pub async fn save(mut self, ui: &Ui) -> Result<usize, Refusal> {
        let place = self.place.unwrap_or(self.entries.len());
        match (ui.action(), self.place) {
            (_, None) if ui.form.has("entry") => {
                return Err(Refusal::bad_request("this entry has changed since"));
            }
            ("delete", Some(_)) => drop(self.entries.remove(place)),
            (_, Some(_)) => self.entries[place] = self.edited(ui)?,
            (_, None) => self.entries.push(self.edited(ui)?),
        }
        let change = Change::of(self.key, self.entries);
        let at_field =
            |it: Refusal| Refusal { cause: it.cause.replacen(&format!("[{place}]"), "", 1), ..it };
        ui.change_settings(&change).await.map_err(at_field).map(|()| place)
    }

    fn entry(&self) -> Table {
        self.place.and_then(|place| self.entries[place].as_table()).cloned().unwrap_or_default()
    }

    fn with_form<T>(&self, action: impl FnOnce(Group) -> T) -> T {
        let stored = &self
            .key
            .rsplit('.')
            .fold(self.entry(), |inner, name| Table::from_iter([(name.to_owned(), inner.into())]));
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

    pub fn row_buttons(&self, ui: &Ui, entry: &Value) -> Markup {
        let id = fingerprint(entry);
        html! { td.end { a href=(link(ui.path, &[("entry", &id)])) { (ui.t("t-edit")) } (ui.row_button("delete", "t-delete", "entry", &id)) } }
    }
}
