//! The machine under the services: a real one through systemd, or a pretence.

mod simulated;
mod systemd;

use std::time::Duration;

use async_trait::async_trait;
use foxgate_bus::machine::{Link, LogLine, Unit};
use foxgate_bus::{Error, Result};
use foxgate_settings::{HostName, ModemName, Network, Settings};

use crate::ssh_key::SshKey;
pub use foxgate_bus::blocking;
pub use simulated::Simulated;
pub use systemd::Systemd;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Power {
    Reboot,
    Off,
    FactoryReset,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verb {
    Start,
    Stop,
    Restart,
}

/// One of foxgate's services, or else a modem's.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct UnitName(String);

#[async_trait]
pub trait Host: Send + Sync {
    fn is_simulated(&self) -> bool;

    /// Refuses on a machine whose network, clock and power are not foxgate's to change.
    fn ensure_appliance(&self) -> Result<()>;

    fn storage_problem(&self) -> Option<String>;

    /// Makes the machine match. It does nothing where it matches already.
    async fn apply(&self, settings: &Settings, trial: Option<&Network>) -> Result<()>;

    async fn link(&self) -> Result<Link>;

    async fn ping(&self, host: &HostName) -> Result<Duration>;

    /// The time, and whether a time server has confirmed it.
    async fn now(&self) -> Result<(i64, bool)>;

    async fn shift_clock(&self, seconds: i64) -> Result<()>;

    async fn power(&self, action: Power) -> Result<()>;

    async fn units(&self) -> Result<Vec<Unit>>;

    async fn control(&self, unit: &UnitName, verb: Verb) -> Result<()>;

    async fn log(&self, unit: Option<&UnitName>, lines: u32) -> Result<Vec<LogLine>>;

    async fn set_root_password(&self, password: &str) -> Result<()>;

    async fn ssh_keys(&self) -> Result<Vec<String>>;

    async fn set_ssh_keys(&self, keys: &[SshKey]) -> Result<()>;
}

impl UnitName {
    /// Without one of these, nobody could log in to start it again.
    const VITAL: [&str; 3] = ["netconfig", "queue", "web"];
    const OTHERS: [&str; 3] = ["gateway", "lcd-panel", "led-buzzer"];

    pub fn parse(name: &str) -> Result<Self> {
        let name = Self(name.to_owned());
        match name.is_modem() && name.0.parse::<ModemName>().is_err() {
            true => Err(name.not_found()),
            false => Ok(name),
        }
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn is_vital(&self) -> bool {
        Self::VITAL.contains(&self.as_str())
    }

    pub fn is_modem(&self) -> bool {
        !self.is_vital() && !Self::OTHERS.contains(&self.as_str())
    }

    pub fn not_found(&self) -> Error {
        Error::NotFound(format!("there is no service named {:?}", self.0))
    }
}

/// For `map_err`: "cannot WHAT: the cause".
pub fn cannot<E: std::fmt::Display>(what: &str) -> impl Fn(E) -> Error {
    move |error| Error::Failed(format!("cannot {what}: {error}"))
}

pub fn no_reply(host: &HostName) -> Error {
    Error::Unavailable(format!("{} does not answer", host.0))
}
