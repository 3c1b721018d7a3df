//! foxgate's services as systemd units.

use foxgate_bus::Result;
use foxgate_bus::machine::Unit;
use foxgate_bus::systemd::{MANAGER, UnitRow};
use zbus::Connection;

use crate::host::{UnitName, Verb};

pub const PATTERN: &str = "foxgate-*.service";

pub fn file_name(unit: &UnitName) -> String {
    format!("foxgate-{}{}.service", if unit.is_modem() { "modem@" } else { "" }, unit.as_str())
}

pub fn of_file_name(file: &str) -> Option<UnitName> {
    let name = file.strip_prefix("foxgate-")?.strip_suffix(".service")?;
    let unit = UnitName::parse(name.trim_start_matches("modem@")).ok()?;
    (file_name(&unit) == file).then_some(unit)
}

pub async fn list(bus: &Connection) -> Result<Vec<Unit>> {
    let any_state = Vec::<&str>::new();
    let reply = MANAGER.call(bus, "ListUnitsByPatterns", &(any_state, vec![PATTERN])).await?;
    let unit = |(file, _, _, state, ..): UnitRow| {
        Some(Unit { name: of_file_name(&file)?.as_str().to_owned(), state })
    };
    Ok(reply.body().deserialize::<Vec<UnitRow>>()?.into_iter().filter_map(unit).collect())
}

pub async fn control(bus: &Connection, unit: &UnitName, verb: Verb) -> Result<()> {
    // The modems' template would start for any name.
    let is_listed = list(bus).await?.iter().any(|listed| listed.name == unit.as_str());
    if !is_listed && !foxgate_bus::modem::udev_link(unit.as_str()).exists() {
        return Err(unit.not_found());
    }
    MANAGER.call(bus, &format!("{verb:?}Unit"), &(file_name(unit), "replace")).await.map(drop)
}
