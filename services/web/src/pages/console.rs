//! The AT console and USSD.

use foxgate_bus::modem::{self, ModemProxy};
use maud::html;

use super::{Page, Ui};
use crate::refusal::Refusal;

/// It also takes its own form, since the answer belongs on the page.
pub async fn show(ui: &Ui) -> Page {
    let answer = if ui.is_posted && ui.problem.is_none() { Some(run(ui).await?) } else { None };
    let modems = modem::running(&ui.app.connection).await?;
    let content = html! {
        form.card.reading method="post" {
            (ui.token())
            div.row {
                (ui.field("command", "t-an-at-command-or-a").hint("t-at-csq-shows-the-signal").required().text())
                (ui.field("modem", "t-modem").select(modems.iter().map(|name| (name.as_str(), name.to_string()))))
                button { (ui.t("t-send")) }
            }
            @if let Some((text, is_open)) = answer {
                pre #answer { (text) }
                @if is_open { p.notice { (ui.t("t-the-network-waits-for-your")) } }
            }
        }
    };
    ui.page("t-console", content).await
}

async fn run(ui: &Ui) -> Result<(String, bool), Refusal> {
    let name = ui.get("modem").parse().map_err(|rule| Refusal::bad_request(rule).at("modem"))?;
    let (modem, command) =
        (ModemProxy::of(&ui.app.connection, &name).await?, ui.get("command").trim());
    // What follows the sign may be a PIN.
    ui.audit(format!(
        "sent {} to {name}",
        command.split_inclusive(['=', '*']).next().unwrap_or_default()
    ))
    .await;
    let answer = match command.to_ascii_uppercase().starts_with("AT") {
        true => modem.command(command).await.map(|lines| (lines.join("\n"), false)),
        false => modem.ussd(command).await,
    };
    answer.map_err(|error| Refusal::from(error).at("command"))
}
