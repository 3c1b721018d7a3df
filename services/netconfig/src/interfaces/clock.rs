//! `org.foxgate.System1.Clock`.

use std::ops::Range;
use std::sync::Arc;

use foxgate_bus::system::{Dictionary, to_table};
use foxgate_bus::{Error, Result};
use zbus::interface;

use crate::core::Core;
use crate::settings_file::Change;

/// From 2025 to 2099, where the boards' clock chips end.
const BELIEVABLE: Range<i64> = 1_735_689_600..4_102_444_800;

pub struct Clock(pub Arc<Core>);

#[interface(name = "org.foxgate.System1.Clock")]
impl Clock {
    /// The time, and whether a time server has confirmed it.
    #[zbus(out_args("time", "synchronized"))]
    async fn now(&self) -> Result<(i64, bool)> {
        let (time, was_confirmed) = self.0.host.now().await?;
        Ok((time, was_confirmed && self.0.settings().await.time.ntp))
    }

    /// Changes settings as ChangeSettings does and, if a time is given, sets the clock to it. If
    /// any of it is invalid, nothing changes.
    async fn change(&self, set: Dictionary, unset: Vec<String>, time: Vec<i64>) -> Result<()> {
        self.0.host.ensure_appliance()?;
        let (change, time) = (Change { set: to_table(&set)?, unset }, time.first().copied());
        if time.is_some_and(|time| !BELIEVABLE.contains(&time)) {
            return Err(Error::invalid("time: the year must be from 2025 to 2099"));
        }
        if time.is_some() && self.0.preview(change.clone()).await?.time.ntp {
            return Err(Error::invalid("time.ntp: switch it off to set the time by hand"));
        }
        // Taken now, because switching NTP off takes the board some seconds.
        let (now, _) = self.0.host.now().await?;
        let offset = time.map(|time| time - now);
        self.0.change(change).await?;
        self.0.apply().await?;
        match offset {
            Some(offset) => self.0.host.shift_clock(offset).await,
            None => Ok(()),
        }
    }
}
