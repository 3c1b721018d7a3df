//! Calls to systemd's daemons.

use serde::Serialize;
use zbus::{Connection, DynamicType, Message, OwnedObjectPath, OwnedVariant};

use crate::{Error, Result, properties};

/// A row of `ListUnits`: the name first, and the state fourth.
pub type UnitRow =
    (String, String, String, String, String, String, OwnedObjectPath, u32, String, OwnedObjectPath);
/// A row of `ListJobs`: the id, the unit, the kind of job, and its state.
pub type JobRow = (u32, String, String, String, OwnedObjectPath, OwnedObjectPath);

pub struct Daemon {
    name: &'static str,
    interface: &'static str,
}

pub const MANAGER: Daemon =
    Daemon { name: "org.freedesktop.systemd1", interface: "org.freedesktop.systemd1.Manager" };
pub const NETWORKD: Daemon =
    Daemon { name: "org.freedesktop.network1", interface: "org.freedesktop.network1.Manager" };
pub const HOSTNAMED: Daemon =
    Daemon { name: "org.freedesktop.hostname1", interface: "org.freedesktop.hostname1" };
pub const TIMEDATED: Daemon =
    Daemon { name: "org.freedesktop.timedate1", interface: "org.freedesktop.timedate1" };

impl Daemon {
    pub async fn call(
        &self,
        bus: &Connection,
        method: &str,
        arguments: &(impl Serialize + DynamicType),
    ) -> Result<Message> {
        self.call_on(bus, self.interface, method, arguments).await
    }

    pub async fn property<T: TryFrom<OwnedVariant, Error = zbus::Error>>(
        &self,
        bus: &Connection,
        property: &str,
    ) -> Result<T> {
        let reply =
            self.call_on(bus, properties::INTERFACE, "Get", &(self.interface, property)).await?;
        Ok(reply.body().deserialize::<OwnedVariant>()?.try_into()?)
    }

    async fn call_on(
        &self,
        bus: &Connection,
        interface: &str,
        method: &str,
        arguments: &(impl Serialize + DynamicType),
    ) -> Result<Message> {
        let path = format!("/{}", self.name.replace('.', "/"));
        let reply = bus.call_method(Some(self.name), path, Some(interface), method, arguments);
        reply
            .await
            .map_err(|error| Error::Failed(format!("{method} of {} failed: {error}", self.name)))
    }
}
