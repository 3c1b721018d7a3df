//! The network settings, which are tried before they are kept.

use foxgate_bus::machine::Link;
use foxgate_bus::patiently;
use maud::{Markup, html};

use super::setting::Kind::{List, Switch, Text};
use super::setting::Setting;
use super::system::simulated_note;
use super::{Page, Ui};
use crate::refusal::Refusal;

const NETWORK: &[Setting] = &[
    ("address", Text, "t-ip-address", ""),
    ("netmask", Text, "t-subnet-mask", ""),
    ("gateway", Text, "t-gateway-address", "t-mail-and-time-servers-on"),
    ("broadcast", Text, "t-broadcast-address", "t-usually-left-empty"),
    ("dns", List, "t-dns-servers", "t-one-to-a-line"),
    ("hostname", Text, "t-host-name", ""),
    ("dhcp", Switch, "t-get-the-address-from-dhcp", ""),
];

pub async fn show(ui: &Ui) -> Page {
    let link = patiently(|| ui.app.network.link()).await?;
    let content = html! {
        (simulated_note(ui).await?)
        div #trial data-live { @if let Some(left) = link.trial_left { (trial(ui, &link, left)) } }
        section.card {
            h2 { (ui.t("t-in-use-now")) }
            (ui.facts([
                ("t-ip-address", link.address.unwrap_or_default()),
                ("t-subnet-mask", link.netmask.unwrap_or_default()),
                ("t-gateway-address", link.gateway.unwrap_or_default()),
                ("t-dns-servers", link.dns.join(", ")),
                ("MAC", link.mac.unwrap_or_default()),
            ]))
        }
        form.card method="post" {
            (ui.token())
            div.grid { (ui.settings_fields("network", NETWORK).await?) }
            (ui.button("try", "t-try-these-settings"))
        }
        form.card.row method="post" { (ui.token()) (ui.field("host", "t-ping-a-name-or-an").required().text()) (ui.quiet_button("ping", "t-ping")) }
    };
    ui.page("t-network", content).await
}

pub async fn act(ui: &Ui) -> Page {
    match ui.action() {
        "confirm" => ui.confirm_network().await.map_err(Refusal::from).and_then(|()| ui.saved()),
        "undo" => {
            ui.app.network.roll_back().await?;
            ui.done(ui.t("t-the-change-is-undone"), ui.path)
        }
        "ping" => {
            let microseconds = ui
                .app
                .network
                .ping(ui.get("host"))
                .await
                .map_err(|error| Refusal::from(error).at("host"))?;
            let time = format!("{:.1}", f64::from(microseconds) / 1000.0);
            ui.done(
                ui.fill(
                    "t-host-answered-in-time-ms",
                    &[("host", &ui.get("host")), ("time", &time)],
                ),
                ui.path,
            )
        }
        _ => {
            let change = ui.settings_change(&[("network", NETWORK)]).await?;
            if change.is_empty() {
                return ui.done(ui.t("t-nothing-was-changed"), ui.path);
            }
            ui.try_network(&change).await?;
            // A redirect would lead to the address that the box is leaving.
            show(ui).await
        }
    }
}

fn trial(ui: &Ui, link: &Link, seconds_left: u32) -> Markup {
    let (scheme, port) = (if ui.door.is_secure { "https" } else { "http" }, ui.door.address.port());
    let elsewhere =
        link.trial_address.as_ref().filter(|address| **address != ui.door.address.ip().to_string());
    html! {
        form.warning method="post" {
            (ui.token())
            p { (ui.count("t-new-settings-are-on-trial", seconds_left)) }
            div.buttons {
                @if let Some(address) = elsewhere { a.button href={ (scheme) "://" (address) ":" (port) "/system/network" } { (ui.fill("t-go-to-address", &[("address", address)])) } }
                button.quiet[elsewhere.is_some()] name="do" value="confirm" { (ui.t("t-keep-them")) }
                (ui.quiet_button("undo", "t-undo-now"))
            }
        }
    }
}
