//! The queue service: it alone touches the database and the spool.

mod engine;
mod fault;
mod interfaces;
mod people;
mod search;
mod spool;
mod store;
mod worker;

use std::time::Duration;

use anyhow::{Context, bail};
use foxgate_bus::system::follow_settings;
use foxgate_bus::{departures, modem, queue, take_name, watchdog};
use foxgate_files::DataDir;
use tokio::sync::watch;
use zbus::Connection;

pub use engine::{Draft, Engine, Now, check_lists};
use interfaces::Users;
use worker::Worker;

/// A burst of changes is announced no faster than this.
const CHANGE_SPACING: Duration = Duration::from_millis(50);

/// Returns only on an error. `first_password` replaces the factory's password of `admin`.
pub async fn run(
    connection: &Connection,
    data: DataDir,
    first_password: Option<String>,
) -> anyhow::Result<()> {
    let mut settings = follow_settings(connection).await?;
    let engine = Engine::open(&data, settings.borrow_and_update().clone(), Now::read())?;
    let (worker, bells) = Worker::start(engine)?;
    if let Some(password) = first_password {
        Users(worker.clone())
            .set_first_password(password)
            .await
            .context("cannot set the first password")?;
    }

    let mut departed = departures(connection, modem::NAME).await?;
    let running: Vec<String> =
        modem::running(connection).await?.iter().map(ToString::to_string).collect();
    worker.call(move |engine| engine.depart_all_but(&running)).await?;
    let mut spool_failures = spool::start(&data, &worker, bells.change.clone())?;

    interfaces::serve(connection, &worker, &data).await?;
    take_name(connection, queue::NAME).await?;
    let watched = worker.clone();
    watchdog::feed_after(connection, move || {
        let worker = watched.clone();
        async move { worker.call(|engine| engine.summary()).await.is_ok() }
    });

    let follow_others = async {
        loop {
            tokio::select! {
                Ok(()) = settings.changed() => {
                    let settings = settings.borrow_and_update().clone();
                    worker.call(|engine| {
                        engine.apply(settings);
                        Ok(())
                    }).await?;
                }
                Some(modem) = departed.recv() => {
                    // If this fails, the modem's next run frees the claim.
                    let _ = worker.call(move |engine| engine.depart(&modem)).await;
                }
                failure = spool_failures.recv() => bail!("the spool stopped: {}", failure.unwrap_or_default()),
            }
        }
    };
    tokio::select! {
        result = follow_others => result,
        result = relay(connection, bells.work, "org.foxgate.Queue1.Radio", "WorkWaiting", None) => result,
        result = relay(connection, bells.errand, "org.foxgate.Queue1.Mms", "ErrandWaiting", None) => result,
        result = relay(connection, bells.change, queue::NAME, "Changed", Some(CHANGE_SPACING)) => result,
    }
}

/// Turns the worker's bell into a signal.
async fn relay(
    connection: &Connection,
    mut bell: watch::Receiver<()>,
    interface: &str,
    signal: &str,
    spacing: Option<Duration>,
) -> anyhow::Result<()> {
    loop {
        bell.changed().await.context("the engine stopped")?;
        connection.emit_signal(None::<&str>, queue::PATH, interface, signal, &()).await?;
        if let Some(spacing) = spacing {
            tokio::time::sleep(spacing).await;
        }
    }
}
