//! The smstools spool: one thread takes files from `outgoing`, and another writes the rest.

mod export;
mod intake;
mod names;
mod render;
mod settling;
mod watcher;

use std::time::Duration;
use std::{fs, io, thread};

use anyhow::Context;
use foxgate_files::{DataDir, SpoolFolder};
use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use tokio::sync::{mpsc, watch};

use crate::worker::Worker;

/// How soon to try again when the disk or a folder refuses.
const RETRY: Duration = Duration::from_secs(2);
/// Handlers run as another user, and must be able to read the files.
const FILE_MODE: u32 = 0o644;

/// Returns where either thread reports the error that ended it.
pub fn start(
    data: &DataDir,
    worker: &Worker,
    changes: watch::Receiver<()>,
) -> anyhow::Result<mpsc::UnboundedReceiver<String>> {
    make_folders(data).context("cannot make the spool folders")?;
    let (report, failures) = mpsc::unbounded_channel();
    let (watcher, export) =
        (watcher::Watcher::new(data, worker)?, export::Export::new(data, worker));
    let runtime = tokio::runtime::Handle::current();
    spawn("spool-in", report.clone(), || watcher.run())?;
    spawn("spool-out", report, move || export.run(&runtime, changes))?;
    Ok(failures)
}

fn spawn(
    name: &str,
    report: mpsc::UnboundedSender<String>,
    job: impl FnOnce() -> anyhow::Error + Send + 'static,
) -> io::Result<()> {
    let thread = thread::Builder::new().name(name.to_owned());
    thread.spawn(move || report.send(format!("{:#}", job()))).map(drop)
}

/// Also mends the spool after somebody has removed a folder of it.
fn make_folders(data: &DataDir) -> io::Result<()> {
    let staging = [intake::STAGING, export::STAGING].map(|name| data.spool_staging(name));
    SpoolFolder::ALL
        .map(|folder| data.spool(folder))
        .iter()
        .chain(&staging)
        .try_for_each(fs::create_dir_all)
}

fn local_time(seconds: i64) -> DateTime {
    TimeZone::system().to_datetime(jiff::Timestamp::from_second(seconds).unwrap_or_default())
}

/// Runs `step` until it works, and logs its error once.
fn persist<T>(what: &str, data: &DataDir, mut step: impl FnMut() -> anyhow::Result<T>) -> T {
    let mut is_logged = false;
    loop {
        match step() {
            Ok(result) => return result,
            Err(error) if !is_logged => {
                log::error!("cannot {what}, and will keep trying: {error:#}")
            }
            Err(_) => thread::sleep(RETRY),
        }
        is_logged = true;
        let _ = make_folders(data);
    }
}
