//! `org.foxgate.System1`.

use std::sync::Arc;

use foxgate_bus::system::{self, Dictionary, to_dictionary, to_table};
use foxgate_bus::{Error, Result};
use tokio::sync::Mutex;
use zbus::object_server::SignalEmitter;
use zbus::{Connection, interface};

use crate::settings_file::SettingsFile;

#[derive(Clone)]
pub struct System {
    pub file: Arc<Mutex<SettingsFile>>,
}

impl System {
    pub async fn reload(&self, connection: &Connection) -> Result<()> {
        self.update(connection, |file| {
            file.reload();
            Ok(())
        })
        .await
    }

    /// Runs `change` off the runtime's thread, since it syncs files, and tells the other services.
    async fn update(
        &self,
        connection: &Connection,
        change: impl FnOnce(&mut SettingsFile) -> Result<()> + Send + 'static,
    ) -> Result<()> {
        let mut file = self.file.clone().lock_owned().await;
        let done = tokio::task::spawn_blocking(move || change(&mut file)).await;
        done.map_err(|error| Error::Failed(error.to_string()))??;
        let emitter = SignalEmitter::new(connection, system::PATH)?;
        self.settings_problem_changed(&emitter).await?;
        Ok(Self::settings_changed(&emitter).await?)
    }
}

#[interface(name = "org.foxgate.System1")]
impl System {
    /// The settings in force, defaults included, nested as in the file.
    #[zbus(out_args("settings"))]
    async fn read_settings(&self) -> Result<Dictionary> {
        to_dictionary(self.file.lock().await.settings().to_table())
    }

    /// Sets and removes keys, named as in "engine.autosplit", and keeps the file's comments.
    /// If any of it is invalid, nothing changes.
    async fn change_settings(
        &self,
        set: Dictionary,
        unset: Vec<String>,
        #[zbus(connection)] connection: &Connection,
    ) -> Result<()> {
        let set = to_table(&set)?;
        self.update(connection, move |file| file.change(&set, &unset)).await
    }

    /// Why the file on disk is not in force, or empty if it is.
    #[zbus(property)]
    async fn settings_problem(&self) -> String {
        foxgate_bus::without_nul(self.file.lock().await.problem().unwrap_or_default().to_owned())
    }

    /// The settings may have changed.
    #[zbus(signal)]
    async fn settings_changed(emitter: &SignalEmitter<'_>) -> zbus::Result<()>;
}
