//! The modem service: it alone touches one serial port and its power pins. It stores nothing.

mod courier;
mod dialogue;
mod driver;
mod interface;
mod port;
mod ports;
mod power;
mod quirks;
mod relay;

use std::path::PathBuf;

use foxgate_bus::modem::ModemStatus;
use foxgate_bus::system::follow_settings;
use foxgate_bus::{modem, take_name};
use foxgate_settings::ModemName;
use tokio::sync::{mpsc, watch};
use zbus::Connection;

use driver::Driver;

/// Runs until `stop`, and then for as long as it takes to finish the part in flight. A `port`
/// overrules those in the settings.
pub async fn run(
    connection: &Connection,
    name: ModemName,
    port: Option<PathBuf>,
    stop: impl Future<Output = ()>,
) -> anyhow::Result<()> {
    let mut stop = std::pin::pin!(stop);
    let settings = tokio::select! {
        settings = follow_settings(connection) => settings?,
        () = &mut stop => return Ok(()),
    };
    let (publisher, status) = watch::channel(ModemStatus::default());
    let (requests, asked) = mpsc::unbounded_channel();
    connection
        .object_server()
        .at(modem::path(&name), interface::Modem { status, requests })
        .await?;
    // The name comes before the port, so that a second instance disturbs nothing.
    take_name(connection, &modem::bus_name(&name)).await?;
    Driver::new(connection, name, port, settings, publisher, asked).await?.run(stop).await
}
