//! What is remembered of recent alerts. A time that is far ahead is from before the clock went back.

use foxgate_bus::queue::MessageId;
use rusqlite::{Connection, Result, params};

use super::Sql;
use super::repeats::Digest;

/// Longer than a sender retries, and shorter than it waits before a reminder.
const REPEAT_TIME: i64 = 600;
pub const WINDOW: i64 = 60;

#[derive(Default)]
pub struct Storm {
    pub ends: i64,
    pub sent: u32,
    pub summary: Option<MessageId>,
    pub folded: u32,
    pub headlines: String,
}

impl Storm {
    pub fn save(&self, db: &Connection, number: &str) -> Result<()> {
        let Self { ends, sent, summary, folded, headlines } = self;
        let values = params![number, ends, sent, summary.map(|id| id.0), folded, headlines];
        db.run("INSERT OR REPLACE INTO storm VALUES (?, ?, ?, ?, ?, ?)", values).map(drop)
    }
}

pub fn get(db: &Connection, number: &str) -> Result<Option<Storm>> {
    let sql = "SELECT ends, sent, summary, folded, headlines FROM storm WHERE number = ?";
    db.row(sql, [number], |row| {
        let (ends, sent, summary, folded, headlines) = row.try_into()?;
        Ok(Storm { ends, sent, summary: Option::map(summary, MessageId), folded, headlines })
    })
}

pub fn forget_old(db: &Connection, now: i64) -> Result<()> {
    db.run("DELETE FROM seen_alert WHERE abs(at - ?) > ?", [now, REPEAT_TIME])?;
    db.run("DELETE FROM storm WHERE abs(ends - ?) > ?", [now, WINDOW]).map(drop)
}

/// Notes an alert, and says whether it is new.
pub fn is_new_alert(db: &Connection, subject: Digest, digest: Digest, now: i64) -> Result<bool> {
    let sql = "INSERT INTO seen_alert VALUES (?1, ?2, ?3)
               ON CONFLICT DO UPDATE SET digest = ?2, at = ?3 WHERE digest != ?2";
    Ok(db.run(sql, params![subject, digest, now])? > 0)
}
