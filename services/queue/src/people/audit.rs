//! The log of administrative changes.

use foxgate_bus::users::AuditEntry;
use rusqlite::{Connection, params};

use crate::fault::Result;
use crate::store::Sql;

const KEPT: i64 = 10_000;
const PAGE: i64 = 100;

pub fn append(db: &Connection, at: i64, user: &str, address: &str, action: &str) -> Result<()> {
    let sql = "INSERT INTO audit (at, user, address, action) VALUES (?, ?, ?, substr(?, 1, 500))";
    db.run(sql, params![at, user, address, action])?;
    Ok(db.run("DELETE FROM audit WHERE id <= ?", [db.last_insert_rowid() - KEPT]).map(drop)?)
}

pub fn page(db: &Connection, before: i64) -> Result<Vec<AuditEntry>> {
    let sql =
        "SELECT id, at, user, address, action FROM audit WHERE id < ? ORDER BY id DESC LIMIT ?";
    Ok(db.rows(sql, [before, PAGE], |row| {
        let (id, at, user, address, action) = row.try_into()?;
        Ok(AuditEntry { id, at, user, address, action })
    })?)
}
