//! The machine under `demo` and `run`. The services and their logs are real. The network, clock
//! and power are only remembered, so the host's own are never touched.

use std::io::{self, Read, Write};
use std::net::Shutdown;
use std::os::unix::net::UnixStream;
use std::time::Duration;

use async_trait::async_trait;
use foxgate_bus::machine::{Link, LogLine, Unit};
use foxgate_bus::{Error, Result, clock};
use foxgate_files::{DataDir, LogFile};
use foxgate_settings::{Address, HostName, Network, Settings};
use tokio::sync::Mutex;

use super::{Host, Power, UnitName, Verb, blocking, cannot, no_reply};
use crate::ssh_key::SshKey;

/// From the range that is reserved for documentation.
const LEASE: &str = "192.0.2.10";

pub struct Simulated {
    data: DataDir,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    network: Network,
    uses_ntp: bool,
    clock_offset: i64,
    ssh_keys: Vec<String>,
}

impl Simulated {
    pub fn new(data: &DataDir) -> Self {
        Self { data: data.clone(), state: Mutex::default() }
    }

    /// The supervisor answers each order with a line for each service: its name and its state.
    async fn order(&self, order: String) -> Result<Vec<Unit>> {
        let data = self.data.clone();
        let exchange = move || -> io::Result<String> {
            let mut stream =
                data.with_socket(DataDir::CONTROL, |path| UnixStream::connect(path))?;
            stream.write_all(order.as_bytes())?;
            stream.shutdown(Shutdown::Write)?;
            let mut answer = String::new();
            stream.read_to_string(&mut answer).map(|_| answer)
        };
        let answer = blocking(move || exchange().map_err(cannot("reach the supervisor"))).await?;
        let pairs = answer.lines().filter_map(|line| line.split_once(' '));
        Ok(pairs.map(|(name, state)| Unit { name: name.into(), state: state.into() }).collect())
    }
}

#[async_trait]
impl Host for Simulated {
    fn is_simulated(&self) -> bool {
        true
    }

    fn ensure_appliance(&self) -> Result<()> {
        Ok(())
    }

    fn storage_problem(&self) -> Option<String> {
        None
    }

    async fn apply(&self, settings: &Settings, trial: Option<&Network>) -> Result<()> {
        let mut state = self.state.lock().await;
        state.network = trial.unwrap_or(&settings.network).clone();
        state.uses_ntp = settings.time.ntp;
        if state.uses_ntp {
            state.clock_offset = 0;
        }
        Ok(())
    }

    async fn link(&self) -> Result<Link> {
        let network = &self.state.lock().await.network;
        let fixed = network.address.value.0.to_string();
        Ok(Link {
            address: Some(if network.dhcp { LEASE.to_owned() } else { fixed }),
            netmask: Some(network.netmask.value.mask().to_string()),
            gateway: network.gateway.as_ref().map(|gateway| gateway.value.0.to_string()),
            dns: network.dns.iter().map(|server| server.value.0.to_string()).collect(),
            ..Link::default()
        })
    }

    /// Every machine on the box's own network answers, and no other.
    async fn ping(&self, host: &HostName) -> Result<Duration> {
        let network = &self.state.lock().await.network;
        let is_near = host.0.parse().is_ok_and(|Address(address)| network.contains(address));
        is_near.then_some(Duration::from_millis(1)).ok_or_else(|| no_reply(host))
    }

    async fn now(&self) -> Result<(i64, bool)> {
        let state = self.state.lock().await;
        Ok((clock::now() + state.clock_offset, state.uses_ntp))
    }

    async fn shift_clock(&self, seconds: i64) -> Result<()> {
        self.state.lock().await.clock_offset += seconds;
        Ok(())
    }

    async fn power(&self, action: Power) -> Result<()> {
        match action {
            Power::Reboot => log::info!("a reboot is only simulated here"),
            Power::Off => log::info!("a shutdown is only simulated here"),
            Power::FactoryReset => {
                let cause = "this is no appliance: stop foxgate and delete its data folder instead";
                return Err(Error::Unavailable(cause.to_owned()));
            }
        }
        Ok(())
    }

    async fn units(&self) -> Result<Vec<Unit>> {
        self.order(String::new()).await
    }

    async fn control(&self, unit: &UnitName, verb: Verb) -> Result<()> {
        let units = self.order(format!("{verb:?} {}", unit.as_str())).await?;
        units.iter().find(|it| it.name == unit.as_str()).map(drop).ok_or_else(|| unit.not_found())
    }

    async fn log(&self, unit: Option<&UnitName>, lines: u32) -> Result<Vec<LogLine>> {
        let all = self.units().await?.into_iter().map(|unit| unit.name).chain(["foxgate".into()]);
        let sources: Vec<_> =
            all.filter(|name| unit.is_none_or(|it| it.as_str() == name)).collect();
        let data = self.data.clone();
        blocking(move || {
            let mut found = Vec::new();
            for source in sources {
                let line = |(at, level, text)| LogLine { at, level, source: source.clone(), text };
                found.extend(LogFile::of(&data, &source).read().into_iter().map(line));
                found.sort_by_key(|line| line.at);
                found.drain(..found.len().saturating_sub(lines as usize));
            }
            Ok(found)
        })
        .await
    }

    async fn set_root_password(&self, _: &str) -> Result<()> {
        log::info!("a new root password is only simulated here");
        Ok(())
    }

    async fn ssh_keys(&self) -> Result<Vec<String>> {
        Ok(self.state.lock().await.ssh_keys.clone())
    }

    async fn set_ssh_keys(&self, keys: &[SshKey]) -> Result<()> {
        self.state.lock().await.ssh_keys = keys.iter().map(|key| key.0.clone()).collect();
        Ok(())
    }
}
