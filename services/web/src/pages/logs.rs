//! Each service's log.

use foxgate_bus::clock::local_time;
use foxgate_bus::patiently;
use maud::html;

use super::{Page, Ui};

const LINES: u32 = 200;
const MAX_LINE: usize = 300;

pub async fn show(ui: &Ui) -> Page {
    let (units, service) = (patiently(|| ui.app.units.list()).await?, ui.get("service"));
    let lines = ui.app.units.log(service, LINES).await?;
    let choices = [(String::new(), ui.t("t-everything"))]
        .into_iter()
        .chain(units.into_iter().map(|it| (it.name.clone(), it.name)));
    let rows = html! {
        @for line in lines.iter().rev() {
            tr.error[line.level <= 4] { td.whole { (local_time(line.at)) } td.whole { (line.source) } td.text { (line.text.chars().take(MAX_LINE).collect::<String>()) } }
        }
    };
    let content = html! {
        form.filters { (ui.field("service", "t-service").value(service).select(choices)) button.quiet { (ui.t("t-show")) } }
        section.card.flush.dense {
            @if lines.is_empty() {
                p.empty { (ui.t("t-this-log-is-empty-a")) }
            } @else { (ui.table(&["t-time", "t-service", "t-text"], rows)) }
        }
    };
    ui.page("t-logs", content).await
}
