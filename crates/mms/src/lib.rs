//! The MMS codec: OMA's encapsulation 1.0 to 1.3 (MMS-ENC), on the encodings of WAP-230 (WSP). It
//! does no I/O.

mod charset;
mod content_type;
pub mod media_type;
mod multipart;
mod pdu;
pub mod push;
mod reader;
mod smil;
mod status;
mod writer;

pub use multipart::Part;
pub use pdu::{Expiry, Kind, Pdu};
pub use reader::DecodeError;
pub use smil::{arrange, in_order_shown};
pub use status::{ResponseStatus, RetrieveStatus, Status};

/// The most content that one MMS holds.
pub const MAX_CONTENT: u64 = 2 << 20;
/// The same with its headers.
pub const MAX_PDU: u64 = MAX_CONTENT + (16 << 10);
