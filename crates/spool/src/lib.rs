//! The files of smstools 3, which users' scripts read and write: messages to send, records of
//! what happened, and number lists. It does no I/O.

mod body;
mod file;
mod list;
mod outgoing;
mod record;

pub use file::SpoolFile;
pub use list::NumberList;
pub use outgoing::{Outgoing, SpoolError};
pub use record::{Arrival, Charset, format_time};

/// The largest spool file that is read.
pub const MAX_FILE_SIZE: usize = 1024 * 1024;
