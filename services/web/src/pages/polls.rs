//! Polls.

use foxgate_bus::patiently;
use maud::html;

use super::{Page, Ui};
use crate::visit::OPERATOR;

pub async fn show(ui: &Ui) -> Page {
    let (polls, may_edit) = (patiently(|| ui.app.polls.list()).await?, ui.may(OPERATOR));
    let total = polls.iter().map(|poll| poll.count).sum::<i64>().max(1);
    let rows = html! {
        @for poll in &polls {
            tr {
                td { bdi { (poll.pattern) } }
                td.bar { progress value=(poll.count) max=(total) aria-label=(poll.pattern) {} }
                td.number { (format!("{:.0}%", 100.0 * poll.count as f64 / total as f64)) }
                td.number { (poll.count) }
                td.end { @if may_edit { (ui.row_button("delete", "t-delete", "id", poll.id)) } }
            }
        }
    };
    let content = html! {
        section.card.flush #polls data-live {
            @if polls.is_empty() {
                p.empty { (ui.t("t-no-patterns-yet-add-each")) }
            } @else { (ui.table(&["t-pattern", "", "t-share", "t-votes", ""], rows)) }
        }
        @if may_edit {
            form.card.row method="post" {
                (ui.token())
                (ui.field("pattern", "t-new-pattern").hint("t-a-message-counts-if-it").required().text())
                (ui.button("add", "t-add"))
                @if !polls.is_empty() { button.quiet name="do" value="reset" formnovalidate { (ui.t("t-reset-the-counts")) } }
            }
        }
    };
    ui.page("t-polls", content).await
}

pub async fn act(ui: &Ui) -> Page {
    match ui.action() {
        "reset" if !ui.form.has("sure") => {
            return ui
                .ask(
                    ui.t("t-every-count-goes-back-to"),
                    "reset",
                    "t-reset-the-counts",
                    html! {},
                    ui.path,
                )
                .await;
        }
        "reset" => ui.app.polls.reset().await?,
        "delete" => ui.app.polls.delete(ui.get("id").parse().unwrap_or_default()).await?,
        _ => drop(ui.app.polls.add(ui.get("pattern")).await?),
    }
    ui.done(String::new(), ui.path)
}
