//! The `callback` table.

use foxgate_bus::gateway::{CALLBACKS, reader};
use foxgate_bus::queue::{Callback, EventKind, MessageId};
use rusqlite::{Connection, Result, params};

use super::{Sql, events};

/// Counted in messages of any kind. One that is still queued keeps its own.
const KEPT: i64 = 100_000;

pub fn add(db: &Connection, message: MessageId, callback: &Callback) -> Result<()> {
    let Callback { channel, address, kinds } = callback;
    let values = params![message.0, channel, address, events::mask(kinds)];
    db.run("INSERT INTO callback VALUES (?, ?, ?, ?)", values)?;
    let sql = "DELETE FROM callback WHERE message < min(?1, coalesce((SELECT min(message) FROM job), ?1))";
    db.run(sql, [message.0 - KEPT])?;
    // It has no settings, so its first use sets it up.
    if channel == CALLBACKS {
        let values = params![reader(CALLBACKS), events::newest(db)?];
        db.run("INSERT OR IGNORE INTO reader VALUES (?, ?)", values)?;
    }
    Ok(())
}

pub fn address(
    db: &Connection,
    channel: &str,
    message: MessageId,
    kind: EventKind,
) -> Result<Option<String>> {
    let sql = "SELECT address FROM callback WHERE message = ? AND channel = ? AND kinds & ?";
    db.value(sql, params![message.0, channel, events::mask(&[kind])])
}
