//! What has been seen before: PDUs, idempotency keys and PINs. The tables are bounded by count,
//! because the board's clock cannot be trusted.

use foxgate_bus::queue::MessageId;
use rusqlite::{Connection, Result, params};
use sha2::{Digest as _, Sha256};

use super::Sql;

const PDUS_KEPT: i64 = 10_000;
const REQUESTS_KEPT: i64 = 100_000;

pub type Digest = [u8; 16];

pub fn digest<P: AsRef<[u8]>>(pieces: impl IntoIterator<Item = P>) -> Digest {
    let mut hasher = Sha256::new();
    for piece in pieces {
        hasher.update((piece.as_ref().len() as u64).to_le_bytes());
        hasher.update(piece);
    }
    let whole = hasher.finalize();
    std::array::from_fn(|index| whole[index])
}

/// Notes a PDU, and says whether it is new.
pub fn is_new_pdu(db: &Connection, digest: Digest) -> Result<bool> {
    let age = "SELECT (SELECT max(id) FROM seen_pdu) - id FROM seen_pdu WHERE digest = ?";
    let age: Option<i64> = db.value(age, [digest])?;
    // One that a modem cannot delete comes back for ever, and must never be forgotten.
    if age.is_none_or(|age| age > PDUS_KEPT / 2) {
        db.run("INSERT OR REPLACE INTO seen_pdu (digest) VALUES (?)", [digest])?;
        db.run("DELETE FROM seen_pdu WHERE id <= ?", [db.last_insert_rowid() - PDUS_KEPT])?;
    }
    Ok(age.is_none())
}

/// The content and the first message of the request that used `key`.
pub fn request(db: &Connection, key: Digest) -> Result<Option<(Digest, MessageId)>> {
    let sql = "SELECT content_digest, first_message FROM request WHERE key_digest = ?";
    db.row(sql, [key], |row| Ok((row.get(0)?, MessageId(row.get(1)?))))
}

pub fn note_request(db: &Connection, key: Digest, content: Digest, first: MessageId) -> Result<()> {
    let sql = "INSERT INTO request (key_digest, content_digest, first_message) VALUES (?, ?, ?)";
    db.run(sql, params![key, content, first.0])?;
    db.run("DELETE FROM request WHERE id <= ?", [db.last_insert_rowid() - REQUESTS_KEPT])?;
    Ok(())
}

/// Notes a PIN, and says whether this modem has not tried it yet.
pub fn is_new_pin(db: &Connection, modem: &str, pin: &str) -> Result<bool> {
    let sql = "INSERT OR IGNORE INTO tried_pin VALUES (?, ?)";
    Ok(db.run(sql, params![modem, digest([modem, pin])])? > 0)
}

pub fn forget_pins(db: &Connection, modem: &str) -> Result<()> {
    db.run("DELETE FROM tried_pin WHERE modem = ?", [modem]).map(drop)
}
