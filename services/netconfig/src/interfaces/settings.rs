//! `org.foxgate.System1`.

use std::sync::Arc;

use foxgate_bus::Result;
use foxgate_bus::system::{Dictionary, to_dictionary, to_table};
use zbus::interface;
use zbus::object_server::SignalEmitter;

use crate::core::Core;
use crate::settings_file::Change;

pub struct System(pub Arc<Core>);

#[interface(name = "org.foxgate.System1")]
impl System {
    /// The settings in force, defaults included, nested as in the file.
    #[zbus(out_args("settings"))]
    async fn read_settings(&self) -> Result<Dictionary> {
        to_dictionary(self.0.settings().await.to_table())
    }

    /// Sets and removes keys, named as in "engine.autosplit", and keeps the file's comments.
    /// If any of it is invalid, nothing changes.
    async fn change_settings(&self, set: Dictionary, unset: Vec<String>) -> Result<()> {
        self.0.change(Change { set: to_table(&set)?, unset }).await
    }

    /// Why the file on disk is not in force, or empty if it is.
    #[zbus(property(emits_changed_signal = "false"))]
    async fn settings_problem(&self) -> String {
        self.0.settings_problem().await.unwrap_or_else(|error| error.cause())
    }

    /// The settings, or the network on trial, may have changed.
    #[zbus(signal)]
    pub async fn settings_changed(emitter: &SignalEmitter<'_>) -> zbus::Result<()>;
}
