//! Who changed what.

use foxgate_bus::clock::local_time;
use foxgate_bus::patiently;
use maud::html;

use super::{Page, Ui};

pub async fn show(ui: &Ui) -> Page {
    let entries =
        patiently(|| ui.app.users.audit_log(ui.get("before").parse().unwrap_or(i64::MAX))).await?;
    let rows = html! {
        @for it in &entries { tr { td.whole { (local_time(it.at)) } td { (it.user) } td { (it.address) } td.text { (ui.words.cause(&it.action)) } } }
    };
    let content = html! {
        section.card.flush {
            @if entries.is_empty() {
                p.empty { (ui.t("t-nothing-yet-each-change-to")) }
            } @else { (ui.table(&["t-time", "t-user-name", "t-address", "t-change"], rows)) }
            @if let Some(last) = entries.last().filter(|last| last.id > 1) { div.tools { a.end href={ "?before=" (last.id) } { (ui.t("t-older")) } } }
        }
    };
    ui.page("t-audit-log", content).await
}
