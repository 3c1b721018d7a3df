//! Why an operation on the queue failed.

use foxgate_bus::Error;
use rusqlite::ErrorCode;

pub type Result<T> = std::result::Result<T, Fault>;

pub const STORAGE_FULL: &str = "the storage is full; delete some messages or files";

#[derive(Debug)]
pub enum Fault {
    Refused(Error),
    Database(rusqlite::Error),
}

impl Fault {
    pub fn is_disk_full(&self) -> bool {
        matches!(self, Self::Database(error) if error.sqlite_error_code() == Some(ErrorCode::DiskFull))
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

impl From<rusqlite::Error> for Fault {
    fn from(error: rusqlite::Error) -> Self {
        Self::Database(error)
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        match fault {
            _ if fault.is_disk_full() => Self::StorageFull(STORAGE_FULL.to_owned()),
            Fault::Refused(error) => error,
            Fault::Database(error) => {
                log::error!("the database failed: {error}");
                Self::Failed(format!("the database failed: {error}"))
            }
        }
    }
}
