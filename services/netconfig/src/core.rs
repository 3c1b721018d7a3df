//! Keeps the settings file, the change on trial and the machine in step.

use std::convert::Infallible;
use std::fs;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use foxgate_bus::{Error, Result, system, without_nul};
use foxgate_files::DataDir;
use foxgate_settings::Settings;
use tokio::sync::{Mutex, Notify};
use tokio::time::{Instant, timeout_at};
use zbus::Connection;
use zbus::object_server::SignalEmitter;

use crate::backup;
use crate::host::{Host, blocking};
use crate::interfaces::System;
use crate::preset::Preset;
use crate::settings_file::{Change, SettingsFile};
use crate::trial::Trial;

const RETRY: Duration = Duration::from_secs(10);
/// The answer to a change of address has to leave by the old one.
const ANSWER_TIME: Duration = Duration::from_secs(1);

pub struct Core {
    pub connection: Connection,
    pub restoring: Mutex<()>,
    pub data: DataDir,
    pub host: Box<dyn Host>,
    file: Arc<Mutex<SettingsFile>>,
    pub trial: Mutex<Option<Trial>>,
    pub changed: Notify,
    /// Held while the machine is being changed.
    host_problem: Mutex<Option<String>>,
    preset_problem: Mutex<Option<String>>,
}

impl Core {
    pub fn new(
        connection: &Connection,
        data: DataDir,
        file: SettingsFile,
        host: Box<dyn Host>,
    ) -> Self {
        Self {
            connection: connection.clone(),
            restoring: Mutex::default(),
            data,
            host,
            file: Arc::new(Mutex::new(file)),
            trial: Mutex::default(),
            changed: Notify::new(),
            host_problem: Mutex::default(),
            preset_problem: Mutex::default(),
        }
    }

    pub async fn settings(&self) -> Settings {
        self.file.lock().await.settings().clone()
    }

    /// The text that the settings in force came from.
    pub async fn settings_text(&self) -> String {
        self.file.lock().await.text().to_owned()
    }

    pub async fn parse_settings(&self, text: String) -> Result<Settings> {
        self.with_file(move |file| file.parse(&text)).await
    }

    /// A backup's settings as this box would have them.
    pub async fn settings_to_restore(&self, text: String, with_network: bool) -> Result<String> {
        self.with_file(move |file| {
            let text = if with_network { text } else { file.with_own_network(&text)? };
            file.parse(&text).map(|_| text)
        })
        .await
    }

    pub async fn settings_problem(&self) -> Result<String> {
        self.with_file(|file| Ok(without_nul(file.problem().unwrap_or_default().to_owned()))).await
    }

    /// What an administrator should know of, in words.
    pub async fn problems(&self) -> Vec<String> {
        let host = self.host_problem.try_lock().ok().and_then(|problem| problem.clone());
        let problems =
            [host, self.preset_problem.lock().await.clone(), self.host.storage_problem()];
        problems.into_iter().flatten().map(without_nul).collect()
    }

    pub async fn reload(&self) -> Result<()> {
        self.update(|file| {
            file.reload();
            Ok(())
        })
        .await
    }

    pub async fn change(&self, change: Change) -> Result<()> {
        self.update(move |file| file.change(&change)).await
    }

    pub async fn preview(&self, change: Change) -> Result<Settings> {
        self.with_file(move |file| Ok(file.preview(&change)?.1)).await
    }

    pub async fn start_trial(&self, change: Change) -> Result<()> {
        self.host.ensure_appliance()?;
        let trial = self.with_file(|file| Trial::new(file, change)).await?;
        log::info!("new network settings are on trial");
        *self.trial.lock().await = Some(trial);
        self.changed.notify_one();
        Ok(())
    }

    pub async fn end_trial(&self) -> Option<Trial> {
        self.changed.notify_one();
        self.trial.lock().await.take()
    }

    /// Makes the machine match the settings now.
    pub async fn apply(&self) -> Result<()> {
        let mut problem = self.host_problem.lock().await;
        let trial = self.trial.lock().await.as_ref().map(|trial| trial.network.clone());
        let result = self.host.apply(&self.settings().await, trial.as_ref()).await;
        let cause = |error: &Error| format!("the settings are not applied: {}", error.cause());
        let latest = result.as_ref().err().map(cause);
        latest.iter().filter(|_| latest != *problem).for_each(|cause| log::error!("{cause}"));
        *problem = latest;
        result
    }

    pub async fn keep_host_in_step(&self) -> Infallible {
        loop {
            let is_over = |trial: &mut Trial| trial.ends <= Instant::now();
            if self.trial.lock().await.take_if(is_over).is_some() {
                log::warn!("the new network settings were not confirmed, and are undone");
            }
            let retry = self
                .apply()
                .await
                .and(backup::finish(self).await)
                .err()
                .map(|_| Instant::now() + RETRY);
            let _ = self.announce().await;
            let trial_ends = self.trial.lock().await.as_ref().map(|trial| trial.ends);
            match retry.into_iter().chain(trial_ends).min() {
                Some(due) => drop(timeout_at(due, self.changed.notified()).await),
                None => self.changed.notified().await,
            }
            if self.trial.lock().await.is_some() || trial_ends.is_some() {
                tokio::time::sleep(ANSWER_TIME).await;
            }
        }
    }

    /// A preset counts once, so that later changes stand. An edited one counts again.
    pub async fn take_preset(&self, path: &Path) {
        let mark = self.data.root().join(".preset.taken");
        let Ok(content) = fs::read(path) else { return };
        if fs::read(&mark).is_ok_and(|taken| taken == content) {
            return;
        }
        let take = async {
            let preset = Preset::parse(&content).map_err(Error::Invalid)?;
            self.change(preset.change).await?;
            if !preset.ssh_keys.is_empty() {
                self.host.set_ssh_keys(&preset.ssh_keys).await?;
            }
            Ok::<_, Error>(foxgate_files::replace(&mark, &content))
        };
        if let Err(error) = take.await {
            let problem = format!("foxgate.txt on the card is not used: {}", error.cause());
            log::error!("{problem}");
            *self.preset_problem.lock().await = Some(problem);
        }
    }

    async fn update(
        &self,
        change: impl FnOnce(&mut SettingsFile) -> Result<()> + Send + 'static,
    ) -> Result<()> {
        let has_new_network = self.with_file(|file| {
            let before = file.settings().network.clone();
            change(file).map(|()| file.settings().network != before)
        });
        // A change made outright, as on the front panel, outranks one on trial.
        if has_new_network.await? {
            self.end_trial().await;
        }
        self.changed.notify_one();
        self.announce().await
    }

    pub async fn announce(&self) -> Result<()> {
        Ok(System::settings_changed(&SignalEmitter::new(&self.connection, system::PATH)?).await?)
    }

    /// Off the runtime's thread, since it may sync files.
    async fn with_file<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut SettingsFile) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let mut file = self.file.clone().lock_owned().await;
        blocking(move || work(&mut file)).await
    }
}
