//! Reaching the bus, and taking a place on it.

use std::os::unix::net::UnixStream;
use std::time::Duration;

use foxgate_files::DataDir;
use tokio::time::{Instant, sleep};
use zbus::Connection;
use zbus::connection::Builder;
use zbus::fdo::RequestNameFlags;

use crate::Result;

/// Longer than the slowest call, a network search from the AT console. zbus itself has no limit.
const CALL_TIMEOUT: Duration = Duration::from_secs(240);
/// How long a caller waits for a service that is restarting.
const PATIENCE: Duration = Duration::from_secs(5);
const RETRY_PAUSE: Duration = Duration::from_millis(50);

#[derive(Debug, Clone)]
pub enum Bus {
    System,
    /// The bus that `demo` and `run` keep in their data folder.
    Private(DataDir),
}

impl Bus {
    pub async fn connect(&self) -> zbus::Result<Connection> {
        let builder = match self {
            Self::System => Builder::system(),
            Self::Private(data) => Builder::unix_stream(
                data.with_socket(DataDir::BUS, |path| UnixStream::connect(path))?,
            ),
        };
        builder.method_timeout(CALL_TIMEOUT).build().await
    }
}

/// Takes a service's name once its objects are in place, which makes it ready.
pub async fn take_name(connection: &Connection, name: &str) -> zbus::Result<()> {
    connection.request_name_with_flags(name, RequestNameFlags::DO_NOT_QUEUE).await?;
    Ok(announce_ready()?)
}

/// Tells systemd, or the supervisor of `demo` and `run`, that the service has started.
pub fn announce_ready() -> std::io::Result<()> {
    sd_notify::notify(&[sd_notify::NotifyState::Ready])
}

/// Makes a call that is safe to repeat, and repeats it while its service restarts.
pub async fn patiently<T, F: Future<Output = Result<T>>>(call: impl Fn() -> F) -> Result<T> {
    let give_up = Instant::now() + PATIENCE;
    loop {
        match call().await {
            Err(error) if error.is_service_down() && Instant::now() < give_up => {}
            result => return result,
        }
        sleep(RETRY_PAUSE).await;
    }
}
