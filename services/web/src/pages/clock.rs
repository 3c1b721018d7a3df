//! The date, the time and its zone.

use foxgate_bus::clock::local_time;
use foxgate_bus::{clock, patiently};
use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use maud::html;

use super::setting::Kind::{List, Switch, Text};
use super::setting::Setting;
use super::system::simulated_note;
use super::{Page, Ui};
use crate::fields::not_a_time;

const SOURCE: &[Setting] = &[
    ("ntp", Switch, "t-take-the-time-from-time", ""),
    ("servers", List, "t-time-servers", "t-one-to-a-line"),
];
const ZONE: &[Setting] = &[("zone", Text, "t-time-zone", "")];
const REGIONS: [&str; 9] = [
    "Africa/",
    "America/",
    "Asia/",
    "Atlantic/",
    "Australia/",
    "Europe/",
    "Indian/",
    "Pacific/",
    "UTC",
];

pub async fn show(ui: &Ui) -> Page {
    let ((now, is_synchronized), settings) =
        (patiently(|| ui.app.clock.now()).await?, ui.app.settings());
    let source = match (settings.time.ntp, is_synchronized) {
        (false, _) => "t-set-by-hand",
        (true, true) => "t-confirmed-by-a-time-server",
        (true, false) => "t-no-time-server-has-answered",
    };
    let mut zones: Vec<_> = jiff::tz::db().available().map(|name| name.to_string()).collect();
    zones.retain(|name| REGIONS.iter().any(|region| name.starts_with(region)));
    let zone = settings.time.zone.as_ref().and_then(|zone| zone.value.0.iana_name());
    let content = html! {
        (simulated_note(ui).await?)
        section.card { (ui.facts([("t-time", local_time(now)), ("t-time-zone", clock::zone().iana_name().unwrap_or_default().to_owned()), ("t-source", ui.t(source))])) }
        form.card.reading method="post" {
            (ui.token())
            (ui.field("time.zone", "t-time-zone").hint("t-such-as-europe-rome").value(zone.unwrap_or_default()).input("text", Some("zones")))
            datalist #zones { @for name in zones { option value=(name); } }
            (ui.settings_fields("time", SOURCE).await?)
            (ui.field("time", "t-or-set-the-time-by").hint("t-switch-the-time-servers-off").input("datetime-local", None))
            button { (ui.t("t-save")) }
        }
    };
    ui.page("t-date-and-time", content).await
}

pub async fn save(ui: &Ui) -> Page {
    // The time is meant in the zone that is chosen with it.
    let zone = TimeZone::get(ui.get("time.zone").trim()).unwrap_or_else(|_| clock::zone());
    let parse = |text: String| zone.to_timestamp(text.parse::<DateTime>().ok()?).ok();
    let time = ui
        .form
        .given("time")
        .map(|text| parse(text).ok_or_else(|| not_a_time("time")))
        .transpose()?;
    let change = ui.settings_change(&[("time", SOURCE), ("time", ZONE)]).await?;
    ui.change_time(&change, time.map(jiff::Timestamp::as_second)).await?;
    ui.saved()
}
