//! netconfig's D-Bus interfaces. Their comments are what `Introspect` shows.

mod clock;
mod files;
mod machine;
mod network;
mod settings;
mod units;

use std::sync::Arc;

use foxgate_bus::system::PATH;
use zbus::Connection;

use crate::core::Core;
pub use settings::System;

pub async fn serve(connection: &Connection, core: &Arc<Core>) -> zbus::Result<()> {
    let objects = connection.object_server();
    objects.at(PATH, System(core.clone())).await?;
    objects.at(PATH, clock::Clock(core.clone())).await?;
    objects.at(PATH, files::Files(core.clone())).await?;
    objects.at(PATH, machine::Machine(core.clone())).await?;
    objects.at(PATH, network::Network(core.clone())).await?;
    objects.at(PATH, units::Units(core.clone())).await.map(drop)
}
