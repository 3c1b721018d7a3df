//! Writes a file for each event exactly once, even if a script removes the files as they come.
//!
//! Files are written in staging under their event's number, then the position in the log is
//! committed, then they are renamed into place. After a crash, that position tells which staged
//! files are due and which will be written again.

use std::collections::HashMap;
use std::fs;

use anyhow::anyhow;
use foxgate_bus::queue::{EventKind, MessageId};
use foxgate_files::{DataDir, SpoolFolder, prune, sync_dir, write_synced};
use tokio::runtime::Handle;
use tokio::sync::watch;

use super::render::{Rendered, render};
use super::{FILE_MODE, names, persist};
use crate::engine::Engine;
use crate::fault::Result;
use crate::store::Sql;
use crate::store::events::{self, SPOOL_READER};
use crate::worker::Worker;

pub const STAGING: &str = "out";
const BATCH: u32 = 32;
const MAX_BATCH_BYTES: usize = 256 * 1024;

pub struct Export {
    data: DataDir,
    worker: Worker,
    /// At least as many files as each folder holds, once it has been counted.
    counts: HashMap<SpoolFolder, usize>,
}

#[derive(Default)]
struct Batch {
    last_event: Option<i64>,
    files: Vec<(i64, Rendered)>,
    /// Messages whose original file is no longer needed afterwards.
    ended: Vec<MessageId>,
    /// Each event's file, from the spool's folder.
    paths: Vec<(i64, String)>,
}

impl Export {
    pub fn new(data: &DataDir, worker: &Worker) -> Self {
        Self { data: data.clone(), worker: worker.clone(), counts: HashMap::new() }
    }

    pub fn run(mut self, runtime: &Handle, mut changes: watch::Receiver<()>) -> anyhow::Error {
        let (data, worker) = (self.data.clone(), self.worker.clone());
        let mut is_clean = false;
        loop {
            persist("write to the spool", &data, &worker, || {
                if !std::mem::take(&mut is_clean) {
                    self.publish()?;
                }
                while self.write_batch()? {}
                is_clean = true;
                Ok(())
            });
            if runtime.block_on(changes.changed()).is_err() {
                return anyhow!("the engine stopped");
            }
        }
    }

    /// Returns false when there was nothing to write.
    fn write_batch(&mut self) -> anyhow::Result<bool> {
        let Batch { last_event, files, ended, mut paths } =
            self.worker.call_blocking(next_batch)?;
        let Some(last_event) = last_event else { return Ok(false) };
        let staging = self.data.spool_staging(STAGING);
        for (event, Rendered { folder, name, file }) in &files {
            let path = |name: &str| format!("{}/{name}", folder.name());
            let name = names::free(name, *event, |name| {
                self.data.spool(*folder).join(name).symlink_metadata().is_ok()
                    || paths.iter().any(|(_, taken)| *taken == path(name))
            });
            paths.push((*event, path(&name)));
            let staged = staging.join(format!("{event}.{}.{name}", folder.name()));
            write_synced(&staged, &file.to_bytes(), FILE_MODE)?;
        }
        sync_dir(&staging)?;
        self.worker.call_blocking(move |engine| engine.mark_spooled(last_event, &ended, &paths))?;
        self.publish()?;
        Ok(true)
    }

    /// Empties staging: committed files go into place, and the others are dropped.
    fn publish(&mut self) -> anyhow::Result<()> {
        let (position, (keep, spared), published) = self.worker.call_blocking(|engine| {
            let position = events::position(engine.store.read(), SPOOL_READER)?;
            Ok((position, engine.spool_limits()?, engine.published.clone()))
        })?;
        let mut staged = Vec::new();
        for entry in fs::read_dir(self.data.spool_staging(STAGING))? {
            let entry = entry?;
            match read_staged_name(&entry.file_name().to_string_lossy()) {
                Some((event, folder, name)) if Some(event) <= position => {
                    staged.push((event, folder, name, entry.path()));
                }
                _ => fs::remove_file(entry.path())?,
            }
        }
        staged.sort_by_key(|(event, ..)| *event);
        for (event, folder, name, path) in staged {
            let dir = self.data.spool(folder);
            let name = names::free(&name, event, |name| dir.join(name).symlink_metadata().is_ok());
            fs::rename(path, dir.join(name))?;
            let count = self.counts.get(&folder).map(|count| count + 1);
            let count = match count.filter(|count| *count <= keep + spared) {
                Some(count) => count,
                None => prune(&dir, "", keep, spared)?,
            };
            self.counts.insert(folder, count);
        }
        published.send_replace(position.unwrap_or(0));
        Ok(())
    }
}

fn next_batch(engine: &mut Engine) -> Result<Batch> {
    let (db, mut batch, mut bytes) = (engine.store.read(), Batch::default(), 0);
    let position = events::position(db, SPOOL_READER)?.unwrap_or(0);
    for (number, event) in events::after(db, position, BATCH)? {
        if let Some(rendered) = render(db, number, &event, engine.settings.spool.charset)? {
            bytes += rendered.file.body().len();
            batch.files.push((number, rendered));
        } else if let Some(id) = event.message.filter(|_| event.kind == EventKind::Failed) {
            // A file that was refused has been moved already.
            let sql = "SELECT 'failed/' || name FROM spool_origin WHERE message = ?";
            batch.paths.extend(db.value(sql, [id.0])?.map(|path| (number, path)));
        }
        let has_ended = matches!(event.kind, EventKind::Sent | EventKind::Failed);
        batch.ended.extend(event.message.filter(|_| has_ended));
        batch.last_event = Some(number);
        if bytes > MAX_BATCH_BYTES {
            break;
        }
    }
    Ok(batch)
}

fn read_staged_name(staged: &str) -> Option<(i64, SpoolFolder, String)> {
    let mut pieces = staged.splitn(3, '.');
    let (event, folder) = (pieces.next()?.parse().ok()?, pieces.next()?);
    let folder = SpoolFolder::ALL.into_iter().find(|known| known.name() == folder)?;
    Some((event, folder, pieces.next()?.to_owned()))
}
