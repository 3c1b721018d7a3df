//! Writes that survive a power cut, bounded reads, and locks.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use rustix::fs::{FlockOperation, flock};

/// Makes the folder's list of names durable.
pub fn sync_dir(dir: &Path) -> io::Result<()> {
    File::open(dir)?.sync_all()
}

pub fn write_synced(path: &Path, content: &[u8], mode: u32) -> io::Result<()> {
    let mut file =
        OpenOptions::new().write(true).create(true).truncate(true).mode(mode).open(path)?;
    file.write_all(content)?;
    file.sync_all()
}

/// Replaces a private file, so that a crash leaves either the old content or the new.
pub fn replace(path: &Path, content: &[u8]) -> io::Result<()> {
    replace_with_mode(path, content, 0o600)
}

pub fn replace_with_mode(path: &Path, content: &[u8], mode: u32) -> io::Result<()> {
    let mut aside = path.as_os_str().to_owned();
    aside.push(".new");
    write_synced(aside.as_ref(), content, mode)?;
    fs::rename(&aside, path)?;
    sync_dir(path.parent().filter(|dir| dir != &Path::new("")).unwrap_or(Path::new(".")))
}

/// Reads all of `source`, or fails with [`io::ErrorKind::FileTooLarge`] just past `limit` bytes.
pub fn read_at_most(source: impl Read, limit: usize) -> io::Result<Vec<u8>> {
    let mut content = Vec::new();
    source.take(limit as u64 + 1).read_to_end(&mut content)?;
    if content.len() > limit {
        let cause = format!("it is larger than the limit of {} KB", limit / 1024);
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, cause));
    }
    Ok(content)
}

/// Holds a folder until the result is dropped, or fails with [`io::ErrorKind::WouldBlock`].
pub fn lock(dir: &Path) -> io::Result<File> {
    let handle = File::open(dir)?;
    flock(&handle, FlockOperation::NonBlockingLockExclusive)?;
    Ok(handle)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_has_one_holder() {
        let dir = tempfile::tempdir().unwrap();
        let held = lock(dir.path()).unwrap();
        assert_eq!(lock(dir.path()).unwrap_err().kind(), io::ErrorKind::WouldBlock);
        drop(held);
        lock(dir.path()).unwrap();
    }

    #[test]
    fn an_endless_source_is_refused() {
        let error = read_at_most(io::repeat(0), 2048).unwrap_err();
        assert_eq!(error.to_string(), "it is larger than the limit of 2 KB");
        assert_eq!(read_at_most(&[0u8; 2048][..], 2048).unwrap().len(), 2048);
    }
}
