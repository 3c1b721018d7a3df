//! API tokens. They are random, so a plain digest keeps them safe.

use foxgate_bus::users::{Token, User};
use foxgate_bus::{Error, random_token};
use rusqlite::{Connection, params};

use super::{accounts, ensure_below, found, label};
use crate::fault::Result;
use crate::store::Sql;
use crate::store::repeats::digest;

const MAX_TOKENS: i64 = 100;

pub fn create(db: &Connection, user: &str, name: &str, now: i64) -> Result<(i64, String)> {
    accounts::get(db, user)?;
    ensure_below(
        db.value("SELECT count(*) FROM token WHERE user = ?", [user])?,
        MAX_TOKENS,
        "tokens",
    )?;
    let secret = random_token();
    let sql = "INSERT INTO token (user, name, digest, created) VALUES (?, ?, ?, ?)";
    db.run(sql, params![user, label("name", name, 64)?, digest([&secret]), now])?;
    Ok((db.last_insert_rowid(), secret))
}

pub fn verify(db: &Connection, secret: &str) -> Result<User> {
    let user = db.value::<String>("SELECT user FROM token WHERE digest = ?", [digest([secret])])?;
    accounts::get(
        db,
        &user.ok_or_else(|| Error::Denied("the token is wrong or revoked".to_owned()))?,
    )
}

pub fn list(db: &Connection, user: &str) -> Result<Vec<Token>> {
    let sql = "SELECT id, name, created FROM token WHERE user = ? ORDER BY id";
    Ok(db.rows(sql, [user], |row| {
        Ok(Token { id: row.get(0)?, name: row.get(1)?, created: row.get(2)? })
    })?)
}

pub fn revoke(db: &Connection, user: &str, id: i64) -> Result<()> {
    found(db.run("DELETE FROM token WHERE user = ? AND id = ?", params![user, id])?, "token")
}
