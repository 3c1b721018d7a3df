//! The machine: memory, flash, services and power.

use foxgate_bus::patiently;
use maud::{Markup, html};

use super::{Page, Ui};
use crate::fields::link;
use crate::refusal::Refusal;

/// Each with its button, the question before it, and the notice after it.
const POWER: [(&str, &str, &str, &str); 3] = [
    ("reboot", "t-reboot", "t-the-box-is-away-for", "t-the-box-is-rebooting"),
    ("shutdown", "t-shut-down", "t-somebody-must-then-unplug-the", "t-the-box-is-shutting-down"),
    (
        "factory-reset",
        "t-factory-reset",
        "t-every-message-contact-user-and",
        "t-the-box-is-erasing-its",
    ),
];

/// Says so where the machine is only a pretence.
pub async fn simulated_note(ui: &Ui) -> Result<Markup, Refusal> {
    let is_simulated = patiently(|| ui.app.machine.details()).await?.simulated;
    Ok(html! { @if is_simulated { p.warning { (ui.t("t-the-system-is-simulated-here")) } } })
}

pub async fn show(ui: &Ui) -> Page {
    let (details, units) =
        (patiently(|| ui.app.machine.details()).await?, ui.app.units.list().await?);
    let (days, hours, minutes) =
        (details.uptime / 86_400, details.uptime / 3600 % 24, details.uptime / 60 % 60);
    let rows = html! {
        @for unit in &units {
            @let is_active = unit.state == "active";
            tr {
                td { a href=(link("/system/logs", &[("service", &unit.name)])) { (unit.name) } }
                td { span.pill.delivered[is_active].failed[unit.state == "failed"] { (ui.t(state_name(&unit.state))) } }
                td.end {
                    @if !is_active { (ui.row_button("start", "t-start", "service", &unit.name)) }
                    @else {
                        @if !["netconfig", "queue", "web"].contains(&unit.name.as_str()) { (ui.row_button("stop", "t-stop", "service", &unit.name)) }
                        (ui.row_button("restart", "t-restart", "service", &unit.name))
                    }
                }
            }
        }
    };
    let content = html! {
        (simulated_note(ui).await?)
        @for problem in &details.problems { (ui.alert(problem)) }
        section.card {
            div.grid {
                (gauge(ui, "t-ram", details.memory_total, details.memory_available))
                (gauge(ui, "t-flash-storage", details.disk_total, details.disk_available))
            }
            (ui.facts([
                ("t-version", details.version),
                ("t-model", details.model),
                ("t-system", details.system),
                ("t-kernel", details.kernel),
                ("t-running-for", ui.fill("t-days-d-hours-h-minutes", &[("days", &days), ("hours", &hours), ("minutes", &minutes)])),
                ("t-load", format!("{:.2}", details.load)),
            ]))
        }
        section.card.flush #services data-live { (ui.table(&["t-service", "t-state", ""], rows)) }
        form.buttons method="post" { (ui.token()) @for (action, label, ..) in POWER { (ui.quiet_button(action, label)) } }
    };
    ui.page("t-system", content).await
}

pub async fn act(ui: &Ui) -> Page {
    match POWER.into_iter().find(|(action, ..)| *action == ui.action()) {
        Some((action, label, question, _)) if !ui.form.has("sure") => {
            ui.ask(ui.t(question), action, label, html! {}, ui.path).await
        }
        // A page now, since there may be nobody to follow a redirect to.
        Some((action, label, _, notice)) => {
            let page = ui
                .page(label, html! { (simulated_note(ui).await?) p.notice { (ui.t(notice)) } })
                .await;
            ui.power(action).await.map_err(Refusal::from).and(page)
        }
        None => {
            ui.control(ui.get("service"), ui.action()).await?;
            ui.done(String::new(), ui.path)
        }
    }
}

fn state_name(state: &str) -> &'static str {
    match state {
        "active" => "t-is-running",
        "activating" => "t-is-starting",
        "failed" => "t-is-failed",
        _ => "t-is-stopped",
    }
}

fn gauge(ui: &Ui, label: &str, total: u64, available: u64) -> Markup {
    let size = |bytes: u64| {
        if total < 10_000_000_000 {
            format!("{} MB", bytes / 1_000_000)
        } else {
            format!("{:.1} GB", bytes as f64 / 1e9)
        }
    };
    let used = total.saturating_sub(available);
    html! {
        label.field {
            span { (ui.t(label)) }
            progress value=(used) max=(total) {}
            small { (ui.fill("t-used-of-total-used", &[("used", &size(used)), ("total", &size(total))])) }
        }
    }
}
