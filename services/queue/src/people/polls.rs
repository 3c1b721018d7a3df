//! Polls: how many incoming messages held each pattern.

use foxgate_bus::Error;
use foxgate_bus::routing::Poll;
use foxgate_sms::phrase;
use rusqlite::Connection;

use super::{ensure_below, found, label};
use crate::fault::Result;
use crate::store::Sql;

const MAX_PATTERNS: i64 = 100;

pub fn list(db: &Connection) -> Result<Vec<Poll>> {
    let sql = "SELECT id, pattern, count FROM poll ORDER BY id";
    Ok(db.rows(sql, [], |row| {
        Ok(Poll { id: row.get(0)?, pattern: row.get(1)?, count: row.get(2)? })
    })?)
}

pub fn add(db: &Connection, pattern: &str) -> Result<i64> {
    ensure_below(db.value("SELECT count(*) FROM poll", [])?, MAX_PATTERNS, "patterns")?;
    let pattern = label("pattern", pattern, 64)?;
    let sql = "INSERT OR IGNORE INTO poll (pattern, folded) VALUES (?, ?) RETURNING id";
    let taken = || Error::Conflict("pattern: it is there already".to_owned()).into();
    db.value(sql, [pattern, &phrase::normal(pattern)])?.ok_or_else(taken)
}

pub fn delete(db: &Connection, id: i64) -> Result<()> {
    found(db.run("DELETE FROM poll WHERE id = ?", [id])?, "pattern")
}

pub fn reset(db: &Connection) -> Result<()> {
    Ok(db.run("UPDATE poll SET count = 0", []).map(drop)?)
}

pub fn count(db: &Connection, text: &str) -> Result<()> {
    let patterns: Vec<(i64, String)> =
        db.rows("SELECT id, folded FROM poll", [], |row| row.try_into())?;
    let text = phrase::normal(if patterns.is_empty() { "" } else { text });
    for (id, _) in patterns.iter().filter(|(_, pattern)| phrase::holds(&text, pattern)) {
        db.run("UPDATE poll SET count = count + 1 WHERE id = ?", [id])?;
    }
    Ok(())
}
