//! A real machine, through systemd's own services.

mod access;
mod clock;
mod journal;
mod link;
mod network;
mod ping;
mod units;

use std::path::Path;
use std::time::Duration;
use std::{fs, io};

use async_trait::async_trait;
use foxgate_bus::machine::{Link, LogLine, Unit};
use foxgate_bus::systemd::MANAGER;
use foxgate_bus::{Error, Result};
use foxgate_files::DataDir;
use foxgate_settings::{HostName, Network, Settings};
use zbus::Connection;

use super::{Host, Power, UnitName, Verb, blocking, cannot};
use crate::ssh_key::SshKey;

/// The image's init script writes the first, and looks for the second in the data folder.
const STORAGE_PROBLEM: &str = "/run/foxgate/storage-problem";
const RESET_MARK: &str = ".factory-reset";

pub struct Systemd {
    bus: Connection,
    data: DataDir,
    is_appliance: bool,
}

impl Systemd {
    pub fn new(connection: &Connection, data: &DataDir, is_appliance: bool) -> Self {
        Self { bus: connection.clone(), data: data.clone(), is_appliance }
    }
}

#[async_trait]
impl Host for Systemd {
    fn is_simulated(&self) -> bool {
        false
    }

    fn ensure_appliance(&self) -> Result<()> {
        let cause = "this machine is not foxgate's own, so change that with its own tools";
        self.is_appliance.then_some(()).ok_or_else(|| Error::Unavailable(cause.to_owned()))
    }

    fn storage_problem(&self) -> Option<String> {
        fs::read_to_string(STORAGE_PROBLEM).ok().map(|problem| problem.trim().to_owned())
    }

    async fn apply(&self, settings: &Settings, trial: Option<&Network>) -> Result<()> {
        if !self.is_appliance {
            return Ok(());
        }
        let network = network::apply(&self.bus, &settings.network, trial).await;
        network.and(clock::apply(&self.bus, &settings.time).await)
    }

    async fn link(&self) -> Result<Link> {
        blocking(|| Ok(link::read())).await
    }

    async fn ping(&self, host: &HostName) -> Result<Duration> {
        let host = host.clone();
        blocking(move || ping::ping(&host)).await
    }

    async fn now(&self) -> Result<(i64, bool)> {
        Ok((foxgate_bus::clock::now(), clock::is_synchronized()))
    }

    async fn shift_clock(&self, seconds: i64) -> Result<()> {
        clock::shift(&self.bus, seconds).await
    }

    async fn power(&self, action: Power) -> Result<()> {
        if action == Power::FactoryReset {
            write(&self.data.root().join(RESET_MARK), Some(String::new())).await?;
        }
        let target = if action == Power::Off { "poweroff.target" } else { "reboot.target" };
        MANAGER.call(&self.bus, "StartUnit", &(target, "replace-irreversibly")).await?;
        Ok(())
    }

    async fn units(&self) -> Result<Vec<Unit>> {
        units::list(&self.bus).await
    }

    async fn control(&self, unit: &UnitName, verb: Verb) -> Result<()> {
        units::control(&self.bus, unit, verb).await
    }

    async fn log(&self, unit: Option<&UnitName>, lines: u32) -> Result<Vec<LogLine>> {
        let pattern = match unit {
            Some(unit) => Some(units::file_name(unit)),
            None => (!self.is_appliance).then(|| units::PATTERN.to_owned()),
        };
        journal::read(pattern, lines).await
    }

    async fn set_root_password(&self, password: &str) -> Result<()> {
        access::set_root_password(password).await
    }

    async fn ssh_keys(&self) -> Result<Vec<String>> {
        Ok(access::ssh_keys(&self.data))
    }

    async fn set_ssh_keys(&self, keys: &[SshKey]) -> Result<()> {
        access::set_ssh_keys(&self.data, keys).await
    }
}

fn holds(path: &Path, content: Option<&str>) -> bool {
    fs::read_to_string(path).ok().as_deref() == content
}

/// Replaces a file that systemd's daemons may read, or with no content removes it.
async fn write(path: &Path, content: Option<String>) -> Result<()> {
    let path = path.to_owned();
    blocking(move || {
        let done = match content {
            Some(content) => path
                .parent()
                .map_or(Ok(()), fs::create_dir_all)
                .and_then(|()| foxgate_files::replace_with_mode(&path, content.as_bytes(), 0o644)),
            None => match fs::remove_file(&path) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
                removed => removed,
            },
        };
        done.map_err(cannot(&format!("write {}", path.display())))
    })
    .await
}
