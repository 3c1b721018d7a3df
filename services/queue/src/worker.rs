//! The thread that owns the engine, so that no commit blocks the bus.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use foxgate_bus::Error;
use rusqlite::Connection;
use tokio::sync::{oneshot, watch};

use crate::engine::{Engine, Now};
use crate::fault::Result;

/// How soon timed work that failed is tried again.
const RETRY: Duration = Duration::from_secs(5);
/// Listeners share the board's one core with the modem, so they hear this late of a part it is to send.
const HEAD_START: Duration = Duration::from_millis(150);

/// It says whether it met with damage.
type Task = Box<dyn FnOnce(&mut Engine) -> bool + Send>;

#[derive(Clone)]
pub struct Worker {
    tasks: mpsc::Sender<Task>,
}

/// Rung by the worker, and closed if it dies.
pub struct Bells {
    /// A modem that asks now may get a part.
    pub work: watch::Receiver<()>,
    /// Something that a list or the event log shows has changed.
    pub change: watch::Receiver<()>,
    /// The carrier of MMS may get an errand.
    pub errand: watch::Receiver<()>,
}

impl Worker {
    pub fn start(mut engine: Engine) -> std::io::Result<(Self, Bells)> {
        let (tasks, inbox) = mpsc::channel::<Task>();
        let ((ring_work, work), (ring_change, change)) = (watch::channel(()), watch::channel(()));
        let (ring_errand, errand) = watch::channel(());
        std::thread::Builder::new().name("engine".to_owned()).spawn(move || {
            let (mut version, mut tell_at) = (engine.store.version(), None::<Instant>);
            loop {
                engine.now = Now::read();
                let idle = engine.tick();
                if idle.as_ref().is_err_and(|fault| engine.store.is_damaged_by(fault)) {
                    return engine.store.condemn();
                }
                let idle = idle.unwrap_or_else(|fault| {
                    log::error!("timed work failed: {}", Error::from(fault).cause());
                    Some(RETRY)
                });
                let (news, now) = (engine.take_news(), engine.now.steady);
                if news.work {
                    ring_work.send_replace(());
                }
                if news.errands {
                    ring_errand.send_replace(());
                }
                if std::mem::replace(&mut version, engine.store.version()) != version || news.modems
                {
                    let due = now + if news.part_out { HEAD_START } else { Duration::ZERO };
                    tell_at = Some(tell_at.map_or(due, |earlier| earlier.min(due)));
                }
                if tell_at.take_if(|at| *at <= now).is_some() {
                    ring_change.send_replace(());
                }
                let idle = idle.into_iter().chain(tell_at.map(|at| at - now)).min();
                match inbox.recv_timeout(idle.unwrap_or(Duration::MAX)) {
                    Ok(task) => {
                        engine.now = Now::read();
                        if task(&mut engine) {
                            return engine.store.condemn();
                        }
                    }
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => return,
                }
            }
        })?;
        Ok((Self { tasks }, Bells { work, change, errand }))
    }

    pub async fn call<T: Send + 'static>(
        &self,
        task: impl FnOnce(&mut Engine) -> Result<T> + Send + 'static,
    ) -> foxgate_bus::Result<T> {
        self.send(task).await.unwrap_or_else(|_| Err(stopped()))
    }

    pub async fn read<T: Send + 'static>(
        &self,
        query: impl FnOnce(&Connection) -> Result<T> + Send + 'static,
    ) -> foxgate_bus::Result<T> {
        self.call(|engine| query(engine.store.read())).await
    }

    /// One synced transaction.
    pub async fn write<T: Send + 'static>(
        &self,
        change: impl Fn(&Connection) -> Result<T> + Send + 'static,
    ) -> foxgate_bus::Result<T> {
        self.call(|engine| engine.store.write(change)).await
    }

    /// For threads outside the runtime.
    pub fn call_blocking<T: Send + 'static>(
        &self,
        task: impl FnOnce(&mut Engine) -> Result<T> + Send + 'static,
    ) -> foxgate_bus::Result<T> {
        self.send(task).blocking_recv().unwrap_or_else(|_| Err(stopped()))
    }

    fn send<T: Send + 'static>(
        &self,
        task: impl FnOnce(&mut Engine) -> Result<T> + Send + 'static,
    ) -> oneshot::Receiver<foxgate_bus::Result<T>> {
        let (reply, result) = oneshot::channel();
        // If the worker is gone, so is `reply`, and the caller hears of it that way.
        let _ = self.tasks.send(Box::new(move |engine| {
            let result = task(engine);
            let is_damaged = result.as_ref().is_err_and(|fault| engine.store.is_damaged_by(fault));
            let _ = reply.send(result.map_err(Error::from));
            is_damaged
        }));
        result
    }
}

fn stopped() -> Error {
    Error::Unavailable("the queue is stopping".to_owned())
}
