//! Where the services meet: the names, types and proxies of their D-Bus interfaces, and what each
//! of them needs to live on the bus.

#[macro_use]
mod words;

pub mod clock;
mod connect;
pub mod contacts;
pub mod content;
pub mod crowd;
mod error;
pub mod failed_logins;
pub mod gateway;
pub mod indicator;
pub mod json;
pub mod logging;
pub mod machine;
pub mod mms;
pub mod modem;
pub mod panel;
pub mod properties;
pub mod queue;
pub mod radio;
pub mod routing;
pub mod simulator;
pub mod storage;
pub mod system;
pub mod systemd;
pub mod users;
mod variant;
mod wakeup;
pub mod watchdog;

pub use connect::{Bus, announce_ready, patiently, take_name};
pub use error::{Error, Result};
pub use wakeup::{Wakeup, departures};

/// Runs work that blocks, off the service's one thread.
pub async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(|error| Error::Failed(error.to_string()))?
}

/// Bytes that nobody can guess.
pub fn random<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).expect("Linux always has random numbers");
    bytes
}

/// 128 random bits as letters and digits.
pub fn random_token() -> String {
    hex::encode(random::<16>())
}

/// `text` as a bus can carry it: a D-Bus string cannot hold NUL.
pub fn without_nul(text: String) -> String {
    if text.contains('\0') { text.trim_end_matches('\0').replace('\0', "\u{FFFD}") } else { text }
}
