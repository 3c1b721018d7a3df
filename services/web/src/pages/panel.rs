//! The front panel, mirrored, with keys that work.

use foxgate_bus::indicator::{self, IndicatorView};
use foxgate_bus::panel::{self, Key, PanelProxy, PanelView};
use foxgate_bus::properties;
use maud::{Markup, html};

use super::setting::Kind::{Number, Switch, Text};
use super::setting::Setting;
use super::{Page, Ui};

const KEYS: [(Key, &str, &str); 5] = [
    (Key::Up, "▲", "t-up"),
    (Key::Left, "◀", "t-left"),
    (Key::Centre, "C", "t-enter"),
    (Key::Right, "▶", "t-right"),
    (Key::Down, "▼", "t-down"),
];

const PANEL: &[Setting] = &[
    ("backlight_timeout", Number, "t-seconds-until-the-backlight-goes", "t-0-keeps-it-on"),
    ("contrast", Number, "t-contrast", "t-from-0-to-63"),
    ("password_reset", Switch, "t-the-panel-may-reset-the", ""),
];
const INDICATOR: &[Setting] = &[
    ("led", Text, "t-pin-of-the-led", "t-such-as-pioa22-or-none"),
    ("buzzer", Text, "t-pin-of-the-buzzer", ""),
    ("beep", Switch, "t-beep-when-a-message-comes", ""),
];

pub async fn show(ui: &Ui) -> Page {
    let bus = &ui.app.connection;
    let view = properties::read::<PanelView>(bus, panel::NAME, panel::NAME).await;
    let lights = properties::read::<IndicatorView>(bus, indicator::NAME, indicator::NAME)
        .await
        .unwrap_or_default();
    let content = html! {
        div.columns {
            section.card {
                div #panel data-live {
                    @match &view {
                        Ok(view) => { (lcd(view)) @if !view.problem.is_empty() { (ui.alert(&view.problem)) } }
                        Err(error) => { (ui.alert(&error.cause())) }
                    }
                    p.lights {
                        span class={ "led " (lights.pattern) } {} (ui.t("t-led"))
                        span.led.buzzer[matches!(lights.pattern.as_str(), "received" | "beep") && lights.buzzer] {} (ui.t("t-buzzer"))
                    }
                    @if !lights.problem.is_empty() { (ui.alert(&lights.problem)) }
                    @if !lights.has_buzzer { p.aside { (ui.t("t-the-buzzers-pin-is-not")) } }
                }
                form.keys method="post" data-quiet {
                    (ui.token())
                    @for (key, sign, label) in KEYS { button.quiet name="do" value=(key.word()) aria-label=(ui.t(label)) { (sign) } }
                }
                p.aside { (ui.t(if ui.app.settings().panel.i2c.is_some() { "t-this-mirrors-the-boxs-own" } else { "t-this-panel-is-simulated" })) }
            }
            form.card method="post" {
                (ui.token())
                (ui.settings_fields("panel", PANEL).await?)
                (ui.settings_fields("indicator", INDICATOR).await?)
                (ui.button("save", "t-save"))
            }
        }
    };
    ui.page("t-front-panel", content).await
}

pub async fn act(ui: &Ui) -> Page {
    if let Ok(key) = ui.action().parse() {
        PanelProxy::new(&ui.app.connection).await?.press(key).await?;
        return ui.done(String::new(), ui.path);
    }
    ui.change_settings(&ui.settings_change(&[("panel", PANEL), ("indicator", INDICATOR)]).await?)
        .await?;
    ui.saved()
}

fn lcd(view: &PanelView) -> Markup {
    html! {
        div.lcd.lit[view.backlight] role="status" {
            @for (row, line) in view.lines.iter().enumerate() {
                div { @for (column, cell) in line.chars().enumerate() { span.cursor[row == 1 && column as i32 == view.cursor] { (cell) } } }
            }
        }
    }
}
