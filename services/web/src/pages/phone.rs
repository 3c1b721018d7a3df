//! Under `demo`: a phone on the simulated network, and the simulated modem's switches.

use foxgate_bus::clock::local_time;
use foxgate_bus::patiently;
use foxgate_bus::simulator::SimulatorProxy;
use maud::html;

use super::public::no_page;
use super::ui::ATTACHMENT;
use super::{Page, Ui};
use crate::refusal::Refusal;

/// From the range that is reserved for fiction.
const FIRST_NUMBER: &str = "+1 202 555 0123";
const MAX_DELAY_MS: u32 = 600_000;

fn simulator(ui: &Ui) -> Result<&SimulatorProxy<'static>, Refusal> {
    ui.app.simulator.as_ref().ok_or_else(no_page)
}

pub async fn show(ui: &Ui) -> Page {
    let simulator = simulator(ui)?;
    let exchanges = patiently(|| simulator.exchanges()).await?;
    let last_sender = exchanges
        .iter()
        .rfind(|exchange| !exchange.from_box)
        .map(|exchange| exchange.number.as_str());
    let content = html! {
        div.columns {
            section.card {
                p.aside { (ui.t("t-this-simulated-phone-gets-what")) }
                div.thread #screen data-live tabindex="0" {
                    @for exchange in exchanges.iter().rev() {
                        div.bubble.mine[!exchange.from_box] { p.text dir="auto" { (exchange.text) } small { (exchange.number) " · " (local_time(exchange.at)) } }
                    }
                    @if exchanges.is_empty() { p.empty { (ui.t("t-text-the-box-then-find")) } }
                }
                form method="post" enctype="multipart/form-data" {
                    (ui.token())
                    (ui.field("from", "t-this-phones-number").value(last_sender.unwrap_or(FIRST_NUMBER)).required().text())
                    (ui.field("text", "t-text").area(2, ""))
                    (ui.field(ATTACHMENT, "t-pictures-or-other-files").hint("t-they-make-it-an-mms").attachments(ui.app.settings().mms.max_bytes()))
                    (ui.button("text", "t-text-the-box"))
                }
            }
            form.card method="post" {
                (ui.token())
                h2 { (ui.t("t-make-the-modem-misbehave")) }
                div.faults {
                    @for fault in simulator.faults().await? {
                        label.check { input type="checkbox" name="fault" value=(fault.name) checked[fault.on]; (ui.words.cause(&fault.description)) }
                    }
                }
                (ui.field("delay", "t-milliseconds-that-the-radio-takes").value(simulator.radio_delay().await?).required().input("number", None))
                (ui.quiet_button("faults", "t-save"))
            }
        }
    };
    ui.page("t-phone", content).await
}

pub async fn act(ui: &Ui) -> Page {
    let simulator = simulator(ui)?;
    if ui.action() == "faults" {
        let delay = ui.get("delay").parse().ok().filter(|delay| *delay <= MAX_DELAY_MS);
        let too_long =
            || Refusal::bad_request(format!("delay: it must be from 0 to {MAX_DELAY_MS}"));
        simulator.set_radio_delay(delay.ok_or_else(too_long)?).await?;
        for fault in simulator.faults().await? {
            simulator
                .set_fault(&fault.name, ui.form.all("fault").any(|name| name == fault.name))
                .await?;
        }
    } else if !ui.attached.is_empty() {
        simulator
            .send_mms(ui.get("from"), ui.get("text"), &ui.attached.enclosures(&ui.app)?)
            .await?;
    } else {
        simulator.text_the_box(ui.get("from"), ui.get("text")).await?;
    }
    ui.done(String::new(), ui.path)
}
