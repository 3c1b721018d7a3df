//! The rules that route incoming messages to queues.

use foxgate_bus::patiently;
use foxgate_bus::routing::{HISTORY, Test};
use maud::html;

use super::{Page, Ui};

fn test_name(test: Test) -> &'static str {
    match test {
        Test::Keyword => "t-the-text-has-the-word",
        Test::Sender => "t-the-sender-starts-with",
        Test::Modem => "t-the-modem-is",
    }
}

pub async fn show(ui: &Ui) -> Page {
    let (rules, queues) =
        (patiently(|| ui.app.routing.rules()).await?, ui.app.routing.queues().await?);
    let rows = html! {
        @for rule in &rules {
            tr { td { (ui.t(test_name(rule.test))) } td { (rule.value) } td { (rule.queue) } td.end { (ui.row_button("delete", "t-delete", "id", rule.id)) } }
        }
    };
    let content = html! {
        p.aside { (ui.t("t-the-first-rule-that-fits")) }
        section.card.flush {
            @if rules.is_empty() {
                p.empty { (ui.t("t-no-rules-yet-give-a")) }
            } @else { (ui.table(&["t-if", "t-value", "t-queue", ""], rows)) }
        }
        form.card.row method="post" {
            (ui.token())
            (ui.field("test", "t-if").select(Test::ALL.iter().map(|test| (test.word(), ui.t(test_name(*test))))))
            (ui.field("value", "t-value").required().text())
            (ui.field("queue", "t-queue").select(queues.iter().filter(|it| it.name != HISTORY).map(|it| (&it.name, it.name.clone()))))
            (ui.button("add", "t-add"))
        }
    };
    ui.page("t-routing", content).await
}

pub async fn act(ui: &Ui) -> Page {
    match ui.action() {
        "delete" => ui.delete_rule(ui.get("id").parse().unwrap_or_default()).await?,
        _ => drop(
            ui.add_rule(
                ui.form.word("test")?.unwrap_or(Test::Keyword),
                ui.get("value"),
                ui.get("queue"),
            )
            .await?,
        ),
    }
    ui.saved()
}
