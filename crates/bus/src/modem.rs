//! `org.foxgate.Modem1`: one modem's state, its AT console and USSD.

use foxgate_settings::ModemName;
use zbus::fdo::DBusProxy;
use zbus::{Connection, DeserializeDict, SerializeDict, Type, proxy};

use crate::Result;

/// The interface, and the start of each modem's bus name.
pub const NAME: &str = "org.foxgate.Modem1";
pub const PROPERTIES: &str = "org.freedesktop.DBus.Properties";

pub fn bus_name(modem: &ModemName) -> String {
    format!("{NAME}.{modem}")
}

pub fn path(modem: &ModemName) -> String {
    format!("/org/foxgate/Modem1/{modem}")
}

/// All of a modem's properties. What is not known is empty or zero.
#[derive(Debug, Clone, Default, PartialEq, SerializeDict, DeserializeDict, Type)]
#[zbus(signature = "a{sv}", rename_all = "PascalCase")]
pub struct ModemStatus {
    pub ready: bool,
    pub fault: String,
    pub port: String,
    pub model: String,
    pub imei: String,
    pub imsi: String,
    pub own_number: String,
    pub operator: String,
    pub registration: String,
    pub signal: String,
    pub signal_dbm: i32,
    pub storage_used: u32,
    pub storage_total: u32,
}

#[proxy(interface = "org.foxgate.Modem1")]
pub trait Modem {
    /// The answer's lines, the final result last.
    fn command(&self, line: &str) -> Result<Vec<String>>;

    /// The network's text, and whether it waits for an answer.
    fn ussd(&self, code: &str) -> Result<(String, bool)>;
}

impl ModemProxy<'static> {
    pub async fn of(connection: &Connection, modem: &ModemName) -> Result<Self> {
        Ok(Self::builder(connection).destination(bus_name(modem)).path(path(modem)).build().await?)
    }
}

/// The modems whose services are on the bus, in order.
pub async fn running(connection: &Connection) -> Result<Vec<ModemName>> {
    let names = DBusProxy::new(connection).await?.list_names().await.map_err(zbus::Error::from)?;
    let instance = |name: &str| name.strip_prefix(NAME)?.strip_prefix('.')?.parse().ok();
    let mut modems: Vec<ModemName> = names.iter().filter_map(|name| instance(name)).collect();
    modems.sort();
    Ok(modems)
}

pub async fn status(connection: &Connection, modem: &ModemName) -> Result<ModemStatus> {
    let (name, path) = (bus_name(modem), path(modem));
    let reply = connection.call_method(Some(name), path, Some(PROPERTIES), "GetAll", &NAME).await?;
    Ok(reply.body().deserialize()?)
}

/// Each running modem with its properties. One that does not answer has that as its fault.
pub async fn statuses(connection: &Connection) -> Result<Vec<(ModemName, ModemStatus)>> {
    let mut statuses = Vec::new();
    for modem in running(connection).await? {
        let silent =
            |error: crate::Error| ModemStatus { fault: error.cause(), ..Default::default() };
        let status = status(connection, &modem).await.unwrap_or_else(silent);
        statuses.push((modem, status));
    }
    Ok(statuses)
}
