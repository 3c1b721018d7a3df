//! Users, with their roles and queues.

use foxgate_bus::Error;
use foxgate_bus::routing::{DEFAULT, HISTORY};
use foxgate_bus::users::{Role, User};
use rusqlite::{Connection, Row, params};

use super::{ensure_below, found, invalid, label, missing};
use crate::fault::Result;
use crate::store::{Scope, Sql};

pub const ADMIN: &str = "admin";
const MAX_USERS: i64 = 200;
const MAX_NAME: usize = 64;
const MAX_QUEUE_NAME: usize = 32;

const SELECT: &str = "SELECT user.name, role, queue.name, generation, password
                      FROM user LEFT JOIN queue ON queue.id = user.queue";

/// A user, and the hash of their password unless that is the factory's.
pub type Account = (User, Option<String>);

fn read(row: &Row) -> rusqlite::Result<Account> {
    let (name, role, queue, generation, hash): (_, _, Option<String>, _, Option<String>) =
        row.try_into()?;
    let role = Role::from_number(role).unwrap_or(Role::Viewer);
    let queue = if role == Role::Admin { HISTORY.into() } else { queue.unwrap_or(DEFAULT.into()) };
    Ok((User { name, role, queue, generation, must_change_password: hash.is_none() }, hash))
}

pub fn find(db: &Connection, name: &str) -> Result<Option<Account>> {
    Ok(db.row(&format!("{SELECT} WHERE user.name = ?"), [name], read)?)
}

pub fn get(db: &Connection, name: &str) -> Result<User> {
    find(db, name)?.map(|(user, _)| user).ok_or_else(|| missing("user"))
}

pub fn list(db: &Connection) -> Result<Vec<User>> {
    Ok(db
        .rows(&format!("{SELECT} ORDER BY user.name COLLATE NOCASE"), [], |row| Ok(read(row)?.0))?)
}

pub fn create(db: &Connection, name: &str, hash: &str, role: Role, queue: &str) -> Result<User> {
    let name = label("name", name, MAX_NAME)?;
    if name.contains(':') {
        return Err(invalid("name", "HTTP Basic cannot carry a colon"));
    }
    if db.value("SELECT 1 FROM user WHERE name = ? COLLATE NOCASE", [name])? == Some(1) {
        return Err(Error::Conflict("name: it is taken".to_owned()).into());
    }
    ensure_below(db.value("SELECT count(*) FROM user", [])?, MAX_USERS, "users")?;
    db.run("INSERT INTO user (name) VALUES (?)", [name])?;
    update(db, name, Some(hash), role, queue)
}

pub fn update(
    db: &Connection,
    name: &str,
    hash: Option<&str>,
    role: Role,
    queue: &str,
) -> Result<User> {
    let queue = if role == Role::Admin { None } else { queue_column(db, queue)? };
    let sql = "UPDATE user SET role = ?, queue = ? WHERE name = ?";
    found(db.run(sql, params![role as i64, queue, name])?, "user")?;
    ensure_an_admin(db)?;
    // Replies must not go where nobody reads them.
    let sql =
        "DELETE FROM last_writer WHERE queue NOT IN (SELECT queue FROM user WHERE queue NOT NULL)";
    db.run(sql, [])?;
    if hash.is_some() {
        revoke_tokens(db, name)?;
    }
    hash.map_or_else(|| get(db, name), |hash| set_hash(db, name, Some(hash)))
}

pub fn set_hash(db: &Connection, name: &str, hash: Option<&str>) -> Result<User> {
    // Random, so that no login outlives a restore from another box.
    let sql = "UPDATE user SET password = ?, generation = random() WHERE name = ?";
    db.run(sql, params![hash, name])?;
    get(db, name)
}

pub fn delete(db: &Connection, name: &str, with_queue: bool) -> Result<()> {
    let user = get(db, name)?;
    db.run("DELETE FROM user WHERE name = ?", [name])?;
    ensure_an_admin(db)?;
    let sql = "DELETE FROM queue WHERE name = ? AND NOT EXISTS (SELECT 1 FROM user WHERE queue = queue.id)";
    if db.run(sql, [&user.queue])? > 0 && !with_queue {
        let cause = format!(
            "{name} is the last user of the queue {}, which would be deleted too",
            user.queue
        );
        return Err(Error::Conflict(cause).into());
    }
    Ok(())
}

/// Whatever has become of that user.
pub fn reset_admin(db: &Connection) -> Result<()> {
    db.run("INSERT OR IGNORE INTO user (name) VALUES (?)", [ADMIN])?;
    update(db, ADMIN, None, Role::Admin, "")?;
    revoke_tokens(db, ADMIN)?;
    set_hash(db, ADMIN, None).map(drop)
}

/// A password is reset to take an account back, and a token could choose a new one.
fn revoke_tokens(db: &Connection, name: &str) -> Result<()> {
    Ok(db.run("DELETE FROM token WHERE user = ?", [name]).map(drop)?)
}

fn ensure_an_admin(db: &Connection) -> Result<()> {
    match db.value::<i64>("SELECT 1 FROM user WHERE role = ?", [Role::Admin as i64])? {
        Some(_) => Ok(()),
        None => Err(Error::Conflict("the last admin must stay an admin".to_owned()).into()),
    }
}

/// A new name makes a new queue.
fn queue_column(db: &Connection, name: &str) -> Result<Option<i64>> {
    let name = label("queue", if name.trim().is_empty() { DEFAULT } else { name }, MAX_QUEUE_NAME)?;
    match Scope::named(db, name) {
        Ok(Scope::History) => Err(invalid("queue", "only admins see history")),
        Ok(scope) => Ok(scope.column()),
        Err(_) => Ok(db.value("INSERT INTO queue (name) VALUES (?) RETURNING id", [name])?),
    }
}
