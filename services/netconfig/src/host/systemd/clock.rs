//! The time and its zone, through timedated and timesyncd.

use std::path::Path;
use std::time::{Duration, Instant};

use foxgate_bus::Result;
use foxgate_bus::systemd::{MANAGER, TIMEDATED};
use foxgate_settings::Time;
use zbus::Connection;

use super::{holds, write};

/// It names all three settings, so a boot with no change need not start timedated.
const DROP_IN: &str = "/etc/systemd/timesyncd.conf.d/foxgate.conf";
const SYNCHRONIZED: &str = "/run/systemd/timesync/synchronized";

pub async fn apply(bus: &Connection, time: &Time) -> Result<()> {
    let zone = time.zone.as_ref().and_then(|zone| zone.value.0.iana_name()).unwrap_or("UTC");
    let servers: Vec<&str> = time.servers.iter().map(|server| server.value.0.as_str()).collect();
    let (ntp, servers) = (time.ntp, servers.join(" "));
    let content = format!(
        "# Written from foxgate.toml, with the zone {zone} and NTP {ntp}.\n[Time]\nNTP={servers}\n"
    );
    if holds(DROP_IN.as_ref(), Some(&content)) {
        return Ok(());
    }
    TIMEDATED.call(bus, "SetTimezone", &(zone, false)).await?;
    // Its NTP property cannot spare this call: it reads false while the last change restarts timesyncd.
    TIMEDATED.call(bus, "SetNTP", &(ntp, false)).await?;
    write(DROP_IN.as_ref(), Some(content)).await?;
    if ntp {
        MANAGER.call(bus, "RestartUnit", &("systemd-timesyncd.service", "replace")).await?;
    }
    Ok(())
}

/// timedated refuses until it has finished switching NTP off.
pub async fn shift(bus: &Connection, seconds: i64) -> Result<()> {
    let (give_up, is_relative) = (Instant::now() + Duration::from_secs(60), true);
    loop {
        match TIMEDATED.call(bus, "SetTime", &(seconds * 1_000_000, is_relative, false)).await {
            Err(error)
                if error.cause().contains("AutomaticTimeSyncEnabled")
                    && Instant::now() < give_up => {}
            done => return done.map(drop),
        }
        tokio::time::sleep(Duration::from_millis(500)).await;
    }
}

pub fn is_synchronized() -> bool {
    Path::new(SYNCHRONIZED).exists()
}
