//! The page of a channel that is nothing but settings.

use foxgate_bus::gateway::{FETCH, FORWARD, LISTENER, MMS, MQTT, MYSQL, SMPP};
use maud::{Markup, html};

use super::forms::{self, Tables};
use super::{buttons, conclude, state};
use crate::pages::{Page, Ui};
use crate::refusal::Refusal;

/// The channel, and the keys of its title and its explanation.
fn about(ui: &Ui) -> (&'static str, &'static str, &'static str, Tables) {
    let channel = ui.path.rsplit('/').next().unwrap_or_default();
    let (title, text, tables) = match channel {
        FORWARD => ("t-sms-to-mail", "t-each-message-is-mailed-to", forms::FORWARD),
        FETCH => ("t-mail-to-sms", "t-a-mail-becomes-an-sms", forms::FETCH),
        LISTENER => ("t-smtp-listener", "t-for-a-ups-or-nas", forms::LISTENER),
        MMS => ("MMS", "t-your-carrier-publishes-these", forms::MMS),
        MQTT => ("MQTT", "t-messages-go-both-ways-through", forms::MQTT),
        SMPP => ("SMPP", "t-programs-such-as-kannel-can", forms::SMPP),
        MYSQL => ("MySQL", "t-each-message-becomes-a-row", forms::MYSQL),
        _ => ("XML", "t-each-message-becomes-a-file", forms::XML),
    };
    (channel, title, text, tables)
}

pub async fn fields(ui: &Ui, tables: Tables) -> Result<Markup, Refusal> {
    Ok(
        html! { @for (table, settings) in tables { div.grid { (ui.settings_fields(table, settings).await?) } } },
    )
}

pub async fn form(ui: &Ui) -> Result<Markup, Refusal> {
    let (channel, _, text, tables) = about(ui);
    Ok(html! {
        form.card method="post" { (ui.token()) p { (ui.t(text)) } (state(ui, channel).await) (fields(ui, tables).await?) (buttons(ui)) }
    })
}

pub async fn show(ui: &Ui) -> Page {
    ui.page(about(ui).1, form(ui).await?).await
}

pub async fn save(ui: &Ui) -> Page {
    let (channel, .., tables) = about(ui);
    ui.change_settings(&ui.settings_change(tables).await?).await?;
    conclude(ui, channel).await
}
