//! The layout of the data folder.

use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum SpoolFolder {
    Outgoing,
    Incoming,
    Sent,
    Failed,
    Report,
}

impl SpoolFolder {
    pub const ALL: [Self; 5] =
        [Self::Outgoing, Self::Incoming, Self::Sent, Self::Failed, Self::Report];

    pub fn name(self) -> &'static str {
        match self {
            Self::Outgoing => "outgoing",
            Self::Incoming => "incoming",
            Self::Sent => "sent",
            Self::Failed => "failed",
            Self::Report => "report",
        }
    }
}

/// The folder that holds all of a gateway's state.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DataDir(PathBuf);

impl DataDir {
    pub const SETTINGS: &str = "foxgate.toml";
    pub const BUS: &str = "bus";
    /// Where the supervisor of `demo` and `run` takes orders.
    pub const CONTROL: &str = ".control";

    pub fn new(root: impl Into<PathBuf>) -> Self {
        Self(root.into())
    }

    pub fn root(&self) -> &Path {
        &self.0
    }

    pub fn settings(&self) -> PathBuf {
        self.0.join(Self::SETTINGS)
    }

    /// The last settings that were valid, for a start with a broken file.
    pub fn last_good_settings(&self) -> PathBuf {
        self.0.join(".foxgate.toml.good")
    }

    /// The folder of the database and its companions.
    pub fn store(&self) -> PathBuf {
        self.0.join("store")
    }

    /// The services' logs, where there is no journal.
    pub fn logs(&self) -> PathBuf {
        self.0.join("log")
    }

    /// The web service's own, for its certificate and for uploads.
    pub fn web(&self) -> PathBuf {
        self.0.join("web")
    }

    /// The gateway's own, for MMS that are being downloaded.
    pub fn downloads(&self) -> PathBuf {
        self.0.join(".downloads")
    }

    /// Uses a socket in the folder by a short path. A socket's holds only 107 bytes, which the
    /// folder's own can exceed.
    pub fn with_socket<T>(
        &self,
        name: &str,
        action: impl FnOnce(&str) -> io::Result<T>,
    ) -> io::Result<T> {
        let folder = File::open(&self.0)?;
        action(&format!("/proc/self/fd/{}/{name}", folder.as_raw_fd()))
    }

    pub fn spool(&self, folder: SpoolFolder) -> PathBuf {
        self.0.join("spool").join(folder.name())
    }

    /// Files on their way into or out of the spool, where no script looks.
    pub fn spool_staging(&self, direction: &str) -> PathBuf {
        self.0.join("spool/.staging").join(direction)
    }
}
