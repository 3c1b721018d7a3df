//! How far systemd has come with a boot or a stop.

use std::time::Duration;

use foxgate_bus::systemd::{JobRow, MANAGER, UnitRow};
use foxgate_bus::{Result, Wakeup};
use tokio::sync::mpsc;
use zbus::Connection;

use crate::menu::Phase;

/// Asking takes the processor from the boot itself.
const SPACING: Duration = Duration::from_millis(400);

pub struct Progress {
    pub phase: Phase,
    pub failed_units: Vec<String>,
}

pub async fn follow(connection: Connection, news: mpsc::Sender<Progress>) -> anyhow::Result<()> {
    let mut changed = Wakeup::on_systemd(&connection).await?;
    MANAGER.call(&connection, "Subscribe", &()).await?;
    loop {
        match read(&connection).await {
            Ok(progress) => news.send(progress).await?,
            Err(error) => log::debug!("{}", error.cause()),
        }
        tokio::time::sleep(SPACING).await;
        changed.next().await;
    }
}

async fn read(connection: &Connection) -> Result<Progress> {
    let state: String = MANAGER.property(connection, "SystemState").await?;
    let jobs: Vec<JobRow> =
        MANAGER.call(connection, "ListJobs", &()).await?.body().deserialize()?;
    // A unit that systemd keeps restarting never counts as failed.
    let failed =
        MANAGER.call(connection, "ListUnitsFiltered", &vec!["failed", "auto-restart"]).await?;
    let failed: Vec<UnitRow> = failed.body().deserialize()?;
    let failed_units: Vec<String> = failed.iter().map(|(name, ..)| short_name(name)).collect();

    let running = jobs.iter().filter(|(_, _, _, state, ..)| state == "running");
    let newest = running.max_by_key(|(id, ..)| id).map(|(_, unit, ..)| short_name(unit));
    let unit = newest.unwrap_or_else(|| "system".to_owned());
    let phase = match (state.as_str(), failed_units.first()) {
        ("initializing" | "starting", Some(failed)) => Phase::Failing(failed.clone()),
        ("initializing" | "starting", None) => Phase::Starting(unit),
        ("stopping", _) => Phase::Stopping(unit),
        _ => Phase::Running,
    };
    Ok(Progress { phase, failed_units })
}

fn short_name(unit: &str) -> String {
    let name = unit.trim_start_matches("foxgate-").trim_start_matches("systemd-");
    name.trim_end_matches(".service").replace('@', " ")
}
