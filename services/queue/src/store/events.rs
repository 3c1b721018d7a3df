//! The event log. An event commits with the change that it tells of, and each reader has a
//! durable position in it.

use foxgate_bus::queue::{EventKind, MessageId};
use rusqlite::{Connection, Result, params};

use super::{Sql, messages};

/// The queue's own reader, which writes the spool files. No caller can use this name.
pub const SPOOL_READER: &str = ".spool";
/// Spool files are not pruned before this reader has passed them.
pub const SCRIPTS_READER: &str = "gateway.scripts";
/// Events kept behind the slowest reader.
const KEPT: i64 = 1000;

#[derive(Debug, Clone)]
pub struct Event {
    pub kind: EventKind,
    pub at: i64,
    pub message: Option<MessageId>,
    pub line: Option<i64>,
    pub reference: Option<u8>,
    pub pdu: Option<String>,
}

impl Event {
    pub fn new(kind: EventKind, message: MessageId, at: i64) -> Self {
        Self { kind, at, message: Some(message), line: None, reference: None, pdu: None }
    }

    pub fn append(&self, db: &Connection) -> Result<()> {
        let Self { kind, at, message, line, reference, pdu } = self;
        let sql =
            "INSERT INTO event (kind, at, message, line, reference, pdu) VALUES (?, ?, ?, ?, ?, ?)";
        db.run(sql, params![*kind as i64, at, message.map(|id| id.0), line, reference, pdu])
            .map(drop)
    }
}

/// Events with their ids, oldest first.
pub fn after(db: &Connection, position: i64, limit: u32) -> Result<Vec<(i64, Event)>> {
    let sql = "SELECT id, kind, at, message, line, reference, pdu FROM event
               WHERE id > ? ORDER BY id LIMIT ?";
    db.rows(sql, params![position, limit], |row| {
        let kind = row.get(1)?;
        let event = Event {
            kind: EventKind::from_number(kind)
                .ok_or(rusqlite::Error::IntegralValueOutOfRange(1, kind))?,
            at: row.get(2)?,
            message: row.get::<_, Option<i64>>(3)?.map(MessageId),
            line: row.get(4)?,
            reference: row.get(5)?,
            pdu: row.get(6)?,
        };
        Ok((row.get(0)?, event))
    })
}

pub fn newest(db: &Connection) -> Result<i64> {
    Ok(db.value("SELECT max(id) FROM event", [])?.unwrap_or(0))
}

pub fn position(db: &Connection, reader: &str) -> Result<Option<i64>> {
    db.value("SELECT position FROM reader WHERE name = ?", [reader])
}

/// Moves a reader forward, never back or past the end, and drops what no reader needs.
pub fn advance(db: &Connection, reader: &str, position: i64) -> Result<()> {
    let sql = "INSERT INTO reader VALUES (?1, ?2)
               ON CONFLICT DO UPDATE SET position = ?2 WHERE position < ?2";
    db.run(sql, params![reader, position.min(newest(db)?)])?;
    delete_discarded(db)?;
    db.run("DELETE FROM event WHERE id <= (SELECT min(position) FROM reader) - ?", [KEPT]).map(drop)
}

pub fn forget(db: &Connection, reader: &str) -> Result<()> {
    db.run("DELETE FROM reader WHERE name = ?", [reader])?;
    delete_discarded(db)
}

pub fn discard(db: &Connection, message: MessageId) -> Result<()> {
    db.run("INSERT OR IGNORE INTO discard VALUES (?, ?)", [message.0, newest(db)?])?;
    delete_discarded(db)
}

/// One that a channel has set aside stays, or nobody could try it again.
fn delete_discarded(db: &Connection) -> Result<()> {
    let sql =
        "DELETE FROM discard WHERE event <= (SELECT min(position) FROM reader) RETURNING message";
    for id in db.column(sql, [])? {
        if db.value::<i64>("SELECT 1 FROM aside WHERE message = ?", [id])?.is_none() {
            messages::delete(db, MessageId(id))?;
        }
    }
    Ok(())
}

pub fn mask(kinds: &[EventKind]) -> u8 {
    kinds.iter().fold(0, |mask, kind| mask | 1 << *kind as u8)
}

pub fn backlog(db: &Connection, reader: &str, kinds: &[EventKind]) -> Result<u32> {
    let sql = "SELECT count(*) FROM event
               WHERE id > (SELECT position FROM reader WHERE name = ?) AND (1 << kind) & ?";
    Ok(db.value(sql, params![reader, mask(kinds)])?.unwrap_or(0))
}
