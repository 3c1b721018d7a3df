//! Watches `outgoing`, and hands each finished file to the intake.

use std::ffi::OsStr;
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::Instant;
use std::{fs, io};

use anyhow::anyhow;
use foxgate_files::{DataDir, SpoolFolder};
use foxgate_spool::SpoolFile;
use inotify::{EventMask, Inotify, WatchMask};
use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::intake::{Intake, read};
use super::make_folders;
use super::settling::{Change, Due, Settling};
use crate::worker::Worker;

const LOCK: &str = ".LOCK";

pub struct Watcher {
    data: DataDir,
    outgoing: PathBuf,
    intake: Intake,
    inotify: Inotify,
    settling: Settling,
}

impl Watcher {
    pub fn new(data: &DataDir, worker: &Worker) -> io::Result<Self> {
        Ok(Self {
            data: data.clone(),
            outgoing: data.spool(SpoolFolder::Outgoing),
            intake: Intake { data: data.clone(), worker: worker.clone() },
            inotify: Inotify::init()?,
            settling: Settling::default(),
        })
    }

    pub fn run(mut self) -> anyhow::Error {
        let mut serve = || -> io::Result<std::convert::Infallible> {
            self.intake.recover()?;
            self.watch()?;
            loop {
                self.read_changes()?;
                match self.settling.take_due(Instant::now()) {
                    Some(due) => self.consider(due),
                    None => self.sleep()?,
                }
            }
        };
        let Err(error) = serve();
        anyhow!(error).context(format!("cannot watch {}", self.outgoing.display()))
    }

    /// Watches the folder, and then notes what is in it already.
    fn watch(&mut self) -> io::Result<()> {
        make_folders(&self.data)?;
        let written = WatchMask::CREATE | WatchMask::MODIFY | WatchMask::CLOSE_WRITE;
        let moved =
            WatchMask::MOVED_TO | WatchMask::MOVED_FROM | WatchMask::DELETE | WatchMask::MOVE_SELF;
        self.inotify.watches().add(&self.outgoing, written | moved)?;
        let mut found = Vec::new();
        for entry in fs::read_dir(&self.outgoing)? {
            let entry = entry?;
            found.push((entry.metadata().and_then(|file| file.modified()).ok(), entry.file_name()));
        }
        found.sort();
        for (_, name) in found {
            self.settling.note(&name, Change::Touched, Instant::now());
        }
        Ok(())
    }

    fn sleep(&self) -> io::Result<()> {
        let wait =
            self.settling.next_due().map(|due| due.saturating_duration_since(Instant::now()));
        let wait = wait.and_then(|wait| Timespec::try_from(wait).ok());
        match poll(
            &mut [PollFd::from_borrowed_fd(self.inotify.as_fd(), PollFlags::IN)],
            wait.as_ref(),
        ) {
            Ok(_) | Err(rustix::io::Errno::INTR) => Ok(()),
            Err(error) => Err(error.into()),
        }
    }

    fn read_changes(&mut self) -> io::Result<()> {
        let mut buffer = [0; 4096];
        loop {
            let events = match self.inotify.read_events(&mut buffer) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => return Ok(()),
                events => events?,
            };
            for event in events {
                let is = |mask| event.mask.intersects(mask);
                // With no name, events were lost, or the folder itself was moved or removed.
                let Some(name) = event.name else {
                    self.watch()?;
                    continue;
                };
                let (name, change) = match name.as_bytes().strip_suffix(LOCK.as_bytes()) {
                    Some(unlocked) => (OsStr::from_bytes(unlocked), Change::Touched),
                    None if is(EventMask::DELETE | EventMask::MOVED_FROM) => continue,
                    None if is(EventMask::MOVED_TO) => (name, Change::Arrived),
                    None if is(EventMask::MODIFY) => (name, Change::Growing),
                    None => (name, Change::Touched),
                };
                self.settling.note(name, change, Instant::now());
            }
        }
    }

    fn consider(&mut self, due: Due) {
        let path = self.outgoing.join(&due.name);
        let name = due.name.to_string_lossy().into_owned();
        let mut lock = path.clone().into_os_string();
        lock.push(LOCK);
        let is_hidden = name.starts_with('.') || name.ends_with(LOCK) || Path::new(&lock).exists();
        if is_hidden
            || !path.symlink_metadata().is_ok_and(|file| file.is_file() || file.is_symlink())
        {
            return;
        }
        if due.may_still_grow()
            && read(&path).is_ok_and(|bytes| !SpoolFile::parse(&bytes).has_body())
        {
            return self.settling.wait_for_body(due);
        }
        self.intake.take(&path, &name);
    }
}
