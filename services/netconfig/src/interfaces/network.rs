//! `org.foxgate.System1.Network`.

use std::sync::Arc;

use foxgate_bus::machine::Link;
use foxgate_bus::system::{Dictionary, to_table};
use foxgate_bus::{Error, Result};
use zbus::interface;

use crate::core::Core;
use crate::settings_file::Change;

pub struct Network(pub Arc<Core>);

fn no_trial() -> Error {
    Error::NotFound("no network change is on trial; its time may have run out".to_owned())
}

#[interface(name = "org.foxgate.System1.Network")]
impl Network {
    /// The network as it is now, and the change on trial.
    #[zbus(out_args("link"))]
    async fn link(&self) -> Result<Link> {
        let link = self.0.host.link().await?;
        let trial = self.0.trial.lock().await;
        Ok(Link {
            trial_left: trial.as_ref().map(|trial| trial.seconds_left()),
            trial_address: trial.as_ref().and_then(|trial| Some(trial.address()?.to_string())),
            ..link
        })
    }

    /// Like ChangeSettings for network keys, but undone unless Confirm comes in time.
    async fn try_out(&self, set: Dictionary, unset: Vec<String>) -> Result<()> {
        self.0.start_trial(Change { set: to_table(&set)?, unset }).await
    }

    /// Keeps the change on trial. The caller says at which of the box's addresses it was reached.
    async fn confirm(&self, reached_at: &str) -> Result<()> {
        self.0.apply().await?;
        let current = self.0.host.link().await?.address;
        let trial = self.0.trial.lock().await.as_ref().map(|it| (it.address(), it.change.clone()));
        let (fixed, change) = trial.ok_or_else(no_trial)?;
        let new_address = fixed.map(|address| address.to_string()).or(current);
        if new_address.as_deref() != Some(reached_at) && !self.0.host.is_simulated() {
            return Err(Error::Denied("confirm the change from the box's new address".to_owned()));
        }
        self.0.change(change).await?;
        self.0.end_trial().await;
        Ok(())
    }

    /// Gives the box a fixed address for good. A gateway or broadcast address that does not fit it
    /// is dropped, since somebody at the front panel cannot change those.
    async fn set_address(&self, address: &str) -> Result<()> {
        self.0.host.ensure_appliance()?;
        let set = [("network.address", address.into()), ("network.dhcp", false.into())];
        let set = set.into_iter().map(|(key, value)| (key.to_owned(), value)).collect();
        let mut change = Change { set, unset: Vec::new() };
        for key in ["network.gateway", "network.broadcast"] {
            if self.0.preview(change.clone()).await.is_err_and(|it| it.cause().starts_with(key)) {
                change.unset.push(key.to_owned());
            }
        }
        self.0.change(change).await?;
        self.0.end_trial().await;
        self.0.apply().await
    }

    /// Undoes the change on trial now.
    async fn roll_back(&self) -> Result<()> {
        self.0.end_trial().await.map(drop).ok_or_else(no_trial)
    }

    /// Sends up to three ICMP echoes to a name or an address, and times the first reply.
    #[zbus(out_args("microseconds"))]
    async fn ping(&self, host: &str) -> Result<u32> {
        let time = self.0.host.ping(&host.trim().parse().map_err(Error::invalid)?).await?;
        Ok(time.as_micros() as u32)
    }
}
