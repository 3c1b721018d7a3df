//! The connectionless push that carries an MMS PDU in SMS (WSP 8.2.4.1).

use crate::content_type::ContentType;
use crate::media_type::MMS;
use crate::reader::Reader;
use crate::writer::{text, uintvar};

pub const PORT: u16 = 2948;
pub const SOURCE_PORT: u16 = 9200;

const PUSH: u8 = 0x06;
const CONFIRMED_PUSH: u8 = 0x07;
/// X-Wap-Application-Id: x-wap-application:mms.ua
const FOR_MMS: [u8; 2] = [0xAF, 0x84];

/// `None` for any other push.
pub fn mms_in(push: &[u8]) -> Option<&[u8]> {
    let [_transaction, PUSH | CONFIRMED_PUSH, rest @ ..] = push else { return None };
    let mut reader = Reader::new(rest);
    let size = reader.uintvar().ok()?;
    let content_type = ContentType::read(reader.take(size).ok()?.value().ok()?);
    (content_type.media_type == MMS).then_some(reader.rest())
}

pub fn wrap(transaction: u8, pdu: &[u8]) -> Vec<u8> {
    let headers = [&text(MMS)[..], &FOR_MMS].concat();
    [&[transaction, PUSH], &uintvar(headers.len() as u64)[..], &headers, pdu].concat()
}
