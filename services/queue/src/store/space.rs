//! Free space: new messages stop before the disk is full, so that sending and deleting go on.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use foxgate_bus::Error;
use rustix::fs::{FallocateFlags, fallocate, statvfs};

use crate::fault::{Result, STORAGE_FULL};

/// Kept in a file, and given up when something other than messages fills the disk.
const BALLAST: u64 = 4 << 20;
pub const BALLAST_FILE: &str = "ballast";
/// What a commit needs beside the database, even when that has pages to reuse.
const LOG_ROOM: u64 = 1 << 20;

pub struct Space {
    folder: PathBuf,
}

impl Space {
    pub fn new(folder: &Path) -> Self {
        let space = Self { folder: folder.to_owned() };
        if space.free() < LOG_ROOM {
            space.release_ballast();
        }
        space
    }

    /// `reusable` is the size of the pages that deleted messages have left in the database.
    pub fn ensure_room(&self, bytes: u64, reserve: u64, reusable: u64) -> Result<()> {
        let free = self.free();
        if free.saturating_add(reusable) < reserve + bytes || free < LOG_ROOM + bytes {
            return Err(Error::StorageFull(STORAGE_FULL.to_owned()).into());
        }
        if free > reserve + bytes + BALLAST && !self.ballast().exists() {
            let allocate = |file| Ok(fallocate(file, FallocateFlags::empty(), 0, BALLAST)?);
            if let Err(error) = File::create(self.ballast()).and_then(allocate) {
                log::debug!("cannot put space by for a full disk: {error}");
            }
        }
        Ok(())
    }

    pub fn release_ballast(&self) -> bool {
        fs::remove_file(self.ballast()).is_ok()
    }

    fn ballast(&self) -> PathBuf {
        self.folder.join(BALLAST_FILE)
    }

    fn free(&self) -> u64 {
        free(&self.folder)
    }
}

/// A file system that will not say is left to refuse the write itself.
pub fn free(folder: &Path) -> u64 {
    statvfs(folder).map_or(u64::MAX, |disk| disk.f_bavail.saturating_mul(disk.f_frsize))
}
