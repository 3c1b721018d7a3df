//! The SMPP server and its accounts.

use foxgate_bus::gateway::smpp_channel;
use maud::html;

use super::entries::{List, brief};
use super::{forms, single, state};
use crate::pages::{Page, Ui};

const ACCOUNTS: &str = "smpp.account";

pub async fn show(ui: &Ui) -> Page {
    let (list, settings) =
        (List::read(ui, ACCOUNTS, forms::SMPP_ACCOUNT).await?, ui.app.settings());
    let rows = html! {
        @for (entry, account) in list.entries.iter().zip(&settings.smpp.account) {
            tr {
                td.text { (brief(entry, "system_id")) } td { (brief(entry, "queue")) }
                td { (state(ui, &smpp_channel(account)).await) } (list.row_buttons(ui, entry))
            }
        }
    };
    let content = html! {
        (single::form(ui).await?)
        @if !list.entries.is_empty() { section.card.flush { (ui.table(&["t-smpp-account", "t-queue", "", ""], rows)) } }
        (list.form(ui, ui.button("save", "t-save")))
    };
    ui.page("SMPP", content).await
}

pub async fn act(ui: &Ui) -> Page {
    if !ui.form.mentions("entry") {
        return single::save(ui).await;
    }
    List::read(ui, ACCOUNTS, forms::SMPP_ACCOUNT).await?.save(ui).await?;
    ui.saved()
}
