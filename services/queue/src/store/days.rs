//! Which messages are from which days.

use std::ops::Range;

use rusqlite::{Connection, Result};

use super::Sql;

const DAY: i64 = 86_400;

/// The ids of the newest run of messages below `before` that may be from `times`.
pub fn run_before(db: &Connection, times: &Range<i64>, before: i64) -> Result<Option<Range<i64>>> {
    let (first, last) = (times.start.div_euclid(DAY), (times.end - 1).div_euclid(DAY));
    let sql = "SELECT max(message) FROM day_start WHERE message < ?1 AND day BETWEEN ?2 AND ?3";
    let Some(newest) = db.value::<i64>(sql, [before, first, last])? else { return Ok(None) };
    let end = db.value("SELECT min(message) FROM day_start WHERE message > ?", [newest])?;
    let sql = "SELECT min(message) FROM day_start WHERE message > coalesce(
                   (SELECT max(message) FROM day_start WHERE message < ?1 AND day NOT BETWEEN ?2 AND ?3), 0)";
    let start = db.value(sql, [newest, first, last])?.unwrap_or(newest);
    Ok(Some(start..end.unwrap_or(i64::MAX).min(before)))
}
