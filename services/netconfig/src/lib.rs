//! The netconfig service: it alone reads and writes the settings file, and serves it to the others.

mod interface;
mod settings_file;

use std::sync::Arc;
use std::time::Duration;

use anyhow::Context;
use foxgate_bus::{system, take_name};
use foxgate_files::DataDir;
use futures_util::StreamExt;
use inotify::{Inotify, WatchMask};
use tokio::sync::Mutex;
use zbus::Connection;

use interface::System;
use settings_file::SettingsFile;
pub use settings_file::read_settings;

/// An editor saves in steps, and the file is missing or empty between them.
const SAVE_TIME: Duration = Duration::from_millis(100);

/// Returns only on an error.
pub async fn run(connection: &Connection, data: DataDir) -> anyhow::Result<()> {
    let inotify = Inotify::init()?;
    let changes =
        WatchMask::CLOSE_WRITE | WatchMask::MOVED_TO | WatchMask::MOVED_FROM | WatchMask::DELETE;
    let watched = inotify.watches().add(data.root(), changes);
    watched.with_context(|| format!("cannot watch {}", data.root().display()))?;
    let mut events = inotify.into_event_stream([0; 1024])?;

    let system = System { file: Arc::new(Mutex::new(SettingsFile::open(data))) };
    connection.object_server().at(system::PATH, system.clone()).await?;
    take_name(connection, system::NAME).await?;

    while let Some(event) = events.next().await {
        // An event with no name says that others were lost.
        if event?.name.is_none_or(|name| name == DataDir::SETTINGS) {
            tokio::time::sleep(SAVE_TIME).await;
            system.reload(connection).await?;
        }
    }
    anyhow::bail!("the watch on the settings file ended")
}
