//! The files that users edit beside the settings: lists, scripts and the logo.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use foxgate_bus::storage::UserFile;
use foxgate_bus::{Error, Result};
use foxgate_files::{DataDir, read_at_most, replace_with_mode};
use foxgate_settings::Settings;

use crate::host::cannot;

pub const MAX_SIZE: usize = 1024 * 1024;

/// A list may be anywhere, but this service is root, so it touches only a text file at the top of
/// the data folder.
pub fn path(data: &DataDir, settings: &Settings, file: UserFile) -> Result<PathBuf> {
    let configured = match file {
        UserFile::Blacklist => &settings.engine.blacklist,
        UserFile::Whitelist => &settings.engine.whitelist,
        _ => return Ok(data.root().join(file.word())),
    };
    let path = data
        .root()
        .join(configured.clone().unwrap_or_else(|| format!("{}.txt", file.word()).into()));
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_list = name.ends_with(".txt") || name.ends_with(".csv") || name.ends_with("list");
    if path.parent() != Some(data.root()) || !is_list || name.starts_with('.') {
        return Err(Error::Denied(format!(
            "{} is not a list in the data folder, so edit it by hand",
            path.display()
        )));
    }
    Ok(path)
}

/// No file is an empty one.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    match File::open(path).and_then(|file| read_at_most(file, MAX_SIZE)) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Vec::new()),
        content => content.map_err(cannot(&format!("read {}", path.display()))),
    }
}

/// An empty script or logo is removed.
pub fn write(path: &Path, file: UserFile, content: &[u8]) -> Result<()> {
    if content.len() > MAX_SIZE {
        return Err(Error::TooLarge("the limit for a file is 1 MB".to_owned()));
    }
    let written = match file {
        UserFile::Blacklist | UserFile::Whitelist => replace_with_mode(path, content, 0o644),
        _ if content.is_empty() && !path.exists() => Ok(()),
        _ if content.is_empty() => fs::remove_file(path),
        UserFile::Logo => replace_with_mode(path, content, 0o644),
        UserFile::Eventhandler | UserFile::OnReceived | UserFile::OnSent => {
            replace_with_mode(path, content, 0o755)
        }
    };
    written.map_err(cannot(&format!("write {}", path.display())))
}
