//! All the properties of an object at once.

use std::collections::HashMap;

use serde::de::DeserializeOwned;
use zbus::{Connection, Type, Variant};

use crate::Result;

pub const INTERFACE: &str = "org.freedesktop.DBus.Properties";

/// Of the object whose path follows from the bus name `service`.
pub async fn read<T: DeserializeOwned + Type>(
    connection: &Connection,
    service: &str,
    interface: &str,
) -> Result<T> {
    let path = format!("/{}", service.replace('.', "/"));
    let reply = connection.call_method(Some(service), path, Some(INTERFACE), "GetAll", &interface);
    Ok(reply.await?.body().deserialize()?)
}

/// Says that these properties of a service's main interface should be read again.
pub async fn invalidate(
    connection: &Connection,
    service: &str,
    names: &[&str],
) -> zbus::Result<()> {
    let path = format!("/{}", service.replace('.', "/"));
    let change = (service, HashMap::<&str, Variant>::new(), names);
    connection.emit_signal(None::<&str>, path, INTERFACE, "PropertiesChanged", &change).await
}
