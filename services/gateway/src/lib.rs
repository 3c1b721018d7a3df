//! The gateway service: it alone talks to other machines and runs users' scripts. It stores
//! nothing: each channel's position is in the queue's database.

mod backoff;
mod channels;
mod context;
mod interface;
mod mail;
mod pump;
mod roster;
mod script;
mod tls;
mod wire;

use std::sync::Arc;

use foxgate_bus::{gateway, take_name, watchdog};
use foxgate_files::DataDir;
use zbus::Connection;

use context::Context;
use roster::Roster;
pub use script::runner::serve as run_script;

/// Returns only on an error. With `is_supervised`, there is no systemd to confine scripts.
pub async fn run(
    connection: &Connection,
    data: DataDir,
    is_supervised: bool,
) -> anyhow::Result<()> {
    let context = Arc::new(Context::new(connection, data, is_supervised).await?);
    connection.object_server().at(gateway::PATH, interface::Gateway(context.clone())).await?;
    let roster = Roster::start(context.clone()).await;
    take_name(connection, gateway::NAME).await?;
    watchdog::feed_after(connection, async || true);
    let (never, ..) = tokio::join!(
        roster.follow(),
        mail::listener::follow(&context),
        mail::fetch::follow(&context)
    );
    match never {}
}
