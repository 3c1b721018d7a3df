//! `org.foxgate.System1`: the settings, which netconfig owns.

use std::sync::Arc;
use std::time::Duration;

use foxgate_settings::Settings;
use tokio::sync::watch;
use zbus::{Connection, proxy};

pub use crate::variant::{Dictionary, to_dictionary, to_table};
use crate::{Error, Result, Wakeup, clock, logging};

pub const NAME: &str = "org.foxgate.System1";
pub const PATH: &str = "/org/foxgate/System1";

/// For a change to come back from netconfig.
const ECHO_TIME: Duration = Duration::from_secs(1);
const RETRY_PAUSE: Duration = Duration::from_secs(5);

#[proxy(
    interface = "org.foxgate.System1",
    default_service = "org.foxgate.System1",
    default_path = "/org/foxgate/System1"
)]
pub trait System {
    fn read_settings(&self) -> Result<Dictionary>;

    fn change_settings(&self, set: Dictionary, unset: &[String]) -> Result<()>;

    #[zbus(property(emits_changed_signal = "false"))]
    fn settings_problem(&self) -> zbus::Result<String>;
}

/// The settings in force. It changes when they do, and keeps the last ones while netconfig is down.
pub type LiveSettings = watch::Receiver<Arc<Settings>>;

/// Waits for netconfig, and then follows its settings.
pub async fn follow_settings(connection: &Connection) -> zbus::Result<LiveSettings> {
    let mut changed = Wakeup::on_signal(connection, NAME, "SettingsChanged").await?;
    let system = SystemProxy::new(connection).await?;
    let first = tokio::select! {
        settings = fetch(&system, &mut changed) => settings,
        () = connection.closed() => return Err(zbus::Error::Failure("the bus is gone".into())),
    };
    let (sender, receiver) = watch::channel(first);
    tokio::spawn(async move {
        loop {
            changed.next().await;
            let settings = fetch(&system, &mut changed).await;
            sender.send_if_modified(|current| std::mem::replace(current, settings) != *current);
        }
    });
    Ok(receiver)
}

/// Waits until this process has the settings that netconfig has.
pub async fn catch_up(system: &SystemProxy<'_>, live: &LiveSettings) -> Result<()> {
    let table = to_table(&crate::patiently(|| system.read_settings()).await?)?;
    let (wanted, mut live) = (Settings::from_table(table).ok(), live.clone());
    let _ =
        tokio::time::timeout(ECHO_TIME, live.wait_for(|now| Some(&**now) == wanted.as_ref())).await;
    Ok(())
}

/// Puts into force what holds for the whole process.
pub fn adopt(settings: &Settings) {
    logging::set_level(settings.engine.loglevel.0);
    clock::set_zone(settings.time.zone.as_ref().map(|zone| zone.value.0.clone()));
}

async fn fetch(system: &SystemProxy<'_>, changed: &mut Wakeup) -> Arc<Settings> {
    loop {
        let table = system.read_settings().await.and_then(|settings| to_table(&settings));
        match table.and_then(|table| Settings::from_table(table).map_err(Error::invalid)) {
            Ok(settings) => {
                adopt(&settings);
                return Arc::new(settings);
            }
            Err(error) if error.is_service_down() => log::debug!("waiting for the settings"),
            Err(error) => log::error!("cannot read the settings: {}", error.cause()),
        }
        let _ = tokio::time::timeout(RETRY_PAUSE, changed.next()).await;
    }
}
