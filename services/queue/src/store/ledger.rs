//! What the gateway needs to remember: what it has set aside, and its marks in mailboxes.

use foxgate_bus::gateway::{ASIDES_A_PAGE, Aside};
use foxgate_bus::queue::{EventKind, MessageId};
use rusqlite::{Connection, Result, params};

use super::Sql;

const KEPT: i64 = 10_000;

pub fn set_aside(db: &Connection, key: &str, aside: &Aside) -> Result<()> {
    let Aside { channel, at, reason, mail, event, kind, message, .. } = aside;
    let (kind, message) = (kind.map(|kind| kind as i64), message.map(|id| id.0));
    let sql = "INSERT OR IGNORE INTO aside VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)";
    db.run(sql, params![channel, key, at, reason, mail, event, kind, message])?;
    db.run("DELETE FROM aside WHERE id <= (SELECT max(id) FROM aside) - ?", [KEPT]).map(drop)
}

pub fn asides(db: &Connection, before: i64) -> Result<Vec<Aside>> {
    let sql = "SELECT id, channel, at, reason, mail, event, kind, message FROM aside
               WHERE id < ? ORDER BY id DESC LIMIT ?";
    db.rows(sql, [before, ASIDES_A_PAGE as i64], |row| {
        let (id, channel, at, reason, mail, event, kind, message) = row.try_into()?;
        let (kind, message) =
            (Option::and_then(kind, EventKind::from_number), Option::map(message, MessageId));
        Ok(Aside { id, channel, at, reason, mail, event, kind, message })
    })
}

pub fn dismiss(db: &Connection, ids: &[i64]) -> Result<()> {
    ids.iter().try_for_each(|id| db.run("DELETE FROM aside WHERE id = ?", [id]).map(drop))
}

pub fn mark(db: &Connection, key: &str) -> Result<i64> {
    Ok(db.value("SELECT value FROM mark WHERE key = ?", [key])?.unwrap_or(0))
}

pub fn set_mark(db: &Connection, key: &str, value: i64) -> Result<()> {
    db.run("INSERT OR REPLACE INTO mark VALUES (?, ?)", params![key, value]).map(drop)
}
