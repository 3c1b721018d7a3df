//! A network change that is undone unless somebody confirms it. It is never on disk, so a restart
//! or a power cut undoes it too.

use std::net::Ipv4Addr;
use std::time::Duration;

use foxgate_bus::{Error, Result};
use foxgate_settings::Network;
use tokio::time::Instant;

use crate::settings_file::{Change, SettingsFile};

pub struct Trial {
    pub change: Change,
    pub network: Network,
    pub ends: Instant,
}

impl Trial {
    pub fn new(file: &SettingsFile, change: Change) -> Result<Self> {
        if let Some(key) = change.keys().find(|key| !key.starts_with("network.")) {
            return Err(Error::Invalid(format!("{key}: only network settings can be tried out")));
        }
        let (_, settings) = file.preview(&change)?;
        let time = Duration::from_secs(file.settings().network.confirm_within.0.into());
        Ok(Self { change, network: settings.network, ends: Instant::now() + time })
    }

    /// Unless DHCP decides.
    pub fn address(&self) -> Option<Ipv4Addr> {
        Some(self.network.address.value.0).filter(|_| !self.network.dhcp)
    }

    pub fn seconds_left(&self) -> u32 {
        self.ends.saturating_duration_since(Instant::now()).as_secs_f32().ceil() as u32
    }
}
