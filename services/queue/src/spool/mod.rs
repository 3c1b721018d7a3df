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
use foxgate_bus::clock::local as local_time;
use foxgate_files::{DataDir, SpoolFolder};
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

/// Runs `step` until it works. In the meantime the queue's summary shows why it does not.
fn persist<T>(
    what: &'static str,
    data: &DataDir,
    worker: &Worker,
    mut step: impl FnMut() -> anyhow::Result<T>,
) -> T {
    let show = |problem: Option<String>| {
        let _ = worker.call_blocking(move |engine| {
            engine.spool_problems.remove(what);
            engine.spool_problems.extend(problem.map(|problem| (what, problem)));
            Ok(())
        });
    };
    let mut is_shown = false;
    loop {
        match step() {
            Ok(result) => {
                is_shown.then(|| show(None));
                return result;
            }
            Err(error) if !is_shown => {
                let problem = match error.downcast_ref().map(io::Error::kind) {
                    Some(io::ErrorKind::CrossesDevices) => {
                        format!("cannot {what}: all of its folders must be on one file system")
                    }
                    _ => format!("cannot {what}, and will keep trying: {error:#}"),
                };
                log::error!("{problem}");
                show(Some(problem));
            }
            Err(_) => thread::sleep(RETRY),
        }
        is_shown = true;
        let _ = make_folders(data);
    }
}
