//! Whose messages a call is about.

use foxgate_bus::Error;
use foxgate_bus::queue::{Folder, MessageId};
use foxgate_bus::routing::{DEFAULT, HISTORY};
use rusqlite::{Connection, params};

use super::Sql;
use crate::fault::Result;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    History,
    Default,
    Own(i64),
}

impl Scope {
    /// No name is `history`.
    pub fn named(db: &Connection, name: &str) -> Result<Self> {
        let unknown = || Error::NotFound(format!("there is no queue named {name:?}")).into();
        match name.to_ascii_lowercase().as_str() {
            "" | HISTORY => Ok(Self::History),
            DEFAULT => Ok(Self::Default),
            _ => db
                .value("SELECT id FROM queue WHERE name = ?", [name])?
                .map(Self::Own)
                .ok_or_else(unknown),
        }
    }

    /// What a message of this queue has in its column.
    pub fn column(self) -> Option<i64> {
        match self {
            Self::Own(id) => Some(id),
            Self::History | Self::Default => None,
        }
    }

    pub fn holds(self, column: Option<i64>) -> bool {
        self == Self::History || self.column() == column
    }

    pub fn has(self, db: &Connection, id: MessageId) -> Result<bool> {
        let column = db.row("SELECT queue FROM message WHERE id = ?", [id.0], |row| row.get(0))?;
        Ok(column.is_some_and(|column| self.holds(column)))
    }

    /// The messages in a folder, and the unread ones among them.
    pub fn count(self, db: &Connection, folder: Folder) -> Result<(i64, i64)> {
        let pair = |sql, queue: Option<i64>| {
            let found =
                db.row(sql, params![folder as i64, queue], |row| <(i64, i64)>::try_from(row));
            found.map(Option::unwrap_or_default)
        };
        let all = pair("SELECT total, unread FROM counter WHERE folder = ? AND ? IS NULL", None)?;
        let sql = "SELECT coalesce(sum(total), 0), coalesce(sum(unread), 0) FROM queue_counter
                   WHERE folder = ? AND queue = coalesce(?, queue)";
        Ok(match self {
            Self::History => all,
            Self::Default => pair(sql, None).map(|others| (all.0 - others.0, all.1 - others.1))?,
            Self::Own(id) => pair(sql, Some(id))?,
        })
    }
}

/// The name of the queue that a message's column stands for.
pub fn name_of(db: &Connection, column: Option<i64>) -> rusqlite::Result<String> {
    let Some(id) = column else { return Ok(DEFAULT.to_owned()) };
    Ok(db.value("SELECT name FROM queue WHERE id = ?", [id])?.unwrap_or_else(|| HISTORY.to_owned()))
}
