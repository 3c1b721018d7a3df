//! The database: opening, migrating and committing. Each submodule holds one table's queries.

pub mod callbacks;
pub mod console;
pub mod damage;
pub mod days;
pub mod errands;
pub mod events;
pub mod jobs;
pub mod ledger;
pub mod lines;
pub mod media;
pub mod messages;
pub mod repeats;
mod salvage;
pub mod scope;
pub mod snapshot;
mod space;
mod sql;
pub mod storms;

use std::fs::{DirBuilder, File};
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, ensure};
use rusqlite::Connection;
use rusqlite::config::DbConfig::{SQLITE_DBCONFIG_ENABLE_QPSG, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE};

use crate::fault::Result;
pub use scope::Scope;
use space::Space;
pub use sql::Sql;

/// A released migration never changes. `user_version` counts those that have run.
const MIGRATIONS: &[&str] = &[
    include_str!("migrations/0001_messages.sql"),
    include_str!("migrations/0002_people.sql"),
    include_str!("migrations/0003_gateway.sql"),
    include_str!("migrations/0004_mms.sql"),
    include_str!("migrations/0005_integrations.sql"),
];
const FILE: &str = "messages.db";

/// Every commit is synced. It writes a dozen whole pages for a few bytes in each, so pages are
/// small. The cache and the log are small because the board's memory is.
const PRAGMAS: &str = "
    PRAGMA page_size = 1024;
    PRAGMA journal_mode = WAL;
    PRAGMA synchronous = FULL;
    PRAGMA foreign_keys = ON;
    PRAGMA mmap_size = 0;
    PRAGMA cache_size = -512;
    PRAGMA wal_autocheckpoint = 1000;
    PRAGMA journal_size_limit = 2097152;
    PRAGMA temp_store = MEMORY;
";

pub struct Store {
    db: Connection,
    /// For backups. It is never closed before `db`, because that would drop SQLite's locks.
    file: Arc<File>,
    folder: PathBuf,
    space: Space,
    /// The folder of a damaged database.
    set_aside: Option<PathBuf>,
    _lock: File,
}

impl Store {
    pub fn open(folder: &Path) -> anyhow::Result<Self> {
        DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
        let lock = foxgate_files::lock(folder).context("another queue is using it")?;
        let space = Space::new(folder);
        let (db, file) = open_database(folder).or_else(|error| {
            if !error.downcast_ref().is_some_and(damage::is_damage) {
                return Err(error);
            }
            log::error!("the database is damaged: {error:#}");
            damage::condemn(folder)?;
            open_database(folder)
        })?;
        let set_aside = damage::last_set_aside(folder);
        Ok(Self { db, file, folder: folder.to_owned(), space, set_aside, _lock: lock })
    }

    pub fn read(&self) -> &Connection {
        &self.db
    }

    /// Runs `change` as one synced transaction. On a full disk it runs again, in the space that
    /// was put by for that. Inside a larger transaction it is just a part of that.
    pub fn write<T>(&self, change: impl Fn(&Connection) -> Result<T>) -> Result<T> {
        if !self.db.is_autocommit() {
            return change(&self.db);
        }
        let attempt = || -> Result<T> {
            self.begin()?;
            self.end(change(&self.db))
        };
        match attempt() {
            Err(fault) if fault.is_disk_full() && self.space.release_ballast() => attempt(),
            result => result,
        }
    }

    /// Until [`Self::end`], every write is a part of one transaction.
    pub fn begin(&self) -> Result<()> {
        Ok(self.db.run("BEGIN IMMEDIATE", []).map(drop)?)
    }

    /// Commits if `result` is good, and otherwise undoes it all.
    pub fn end<T>(&self, result: Result<T>) -> Result<T> {
        let result = result.and_then(|value| Ok(self.db.run("COMMIT", []).map(|_| value)?));
        if !self.db.is_autocommit() {
            self.db.run("ROLLBACK", [])?;
        }
        result
    }

    /// Refuses `bytes` more if they would leave less than `reserve`.
    pub fn ensure_room(&self, bytes: u64, reserve: u64) -> Result<()> {
        let sql = "SELECT freelist_count * page_size FROM pragma_freelist_count, pragma_page_size";
        let reusable: i64 = self.db.value(sql, [])?.unwrap_or(0);
        self.space.ensure_room(bytes, reserve, reusable as u64)
    }

    /// Refuses a second database that would not fit beside this one.
    pub fn ensure_free(&self, bytes: u64) -> Result<()> {
        self.space.ensure_room(bytes, 0, 0)
    }

    /// Without the pages that deleted messages have left.
    pub fn size(&self) -> Result<u64> {
        let sql = "SELECT (page_count - freelist_count) * page_size
                   FROM pragma_page_count, pragma_freelist_count, pragma_page_size";
        Ok(self.db.value::<i64>(sql, [])?.unwrap_or(0) as u64)
    }

    /// Grows with every change.
    pub fn version(&self) -> u64 {
        self.db.total_changes()
    }
}

fn open_database(folder: &Path) -> anyhow::Result<(Connection, Arc<File>)> {
    damage::replace_condemned(folder)?;
    snapshot::finish_adoption(folder)?;
    damage::check_header(folder)?;
    let db = connect(folder)?;
    // A new database is only as durable as the names that lead to it.
    folder.ancestors().take(2).try_for_each(foxgate_files::sync_dir)?;
    Ok((db, Arc::new(File::open(folder.join(FILE))?)))
}

fn connect(folder: &Path) -> anyhow::Result<Connection> {
    let mut db = Connection::open(folder.join(FILE))?;
    db.set_prepared_statement_cache_capacity(96);
    // Otherwise a cached statement is planned anew for each value that its plan might depend on.
    db.set_db_config(SQLITE_DBCONFIG_ENABLE_QPSG, true)?;
    // One that turns out to be damaged must close unchanged.
    db.set_db_config(SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
    db.execute_batch(PRAGMAS)?;
    damage::check_if_small(&db)?;
    migrate(&mut db)?;
    db.set_db_config(SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, false)?;
    Ok(db)
}

fn migrate(db: &mut Connection) -> anyhow::Result<()> {
    let version: u32 = db.pragma_query_value(None, "user_version", |row| row.get(0))?;
    let known = MIGRATIONS.len();
    ensure!(
        version as usize <= known,
        "it has format {version}, from a newer foxgate; this one knows formats up to {known}"
    );
    for (number, migration) in (1u32..).zip(MIGRATIONS).skip(version as usize) {
        let transaction = db.transaction()?;
        transaction.execute_batch(migration).with_context(|| format!("migration {number}"))?;
        transaction.pragma_update(None, "user_version", number)?;
        transaction.commit()?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_store_of_the_first_format_gains_the_rest() {
        let dir = tempfile::tempdir().unwrap();
        let old = Connection::open(dir.path().join(FILE)).unwrap();
        old.execute_batch(MIGRATIONS[0]).unwrap();
        let rows = "INSERT INTO message (status, created, number, text) VALUES (0, 10, '1', 'a'), (0, 90000, '2', 'b')";
        old.execute_batch(&format!("{rows}; PRAGMA user_version = 1")).unwrap();
        let store = Store::open(dir.path()).unwrap();
        assert_eq!(
            Scope::Default.count(store.read(), foxgate_bus::queue::Folder::Inbox).unwrap(),
            (2, 0)
        );
        assert_eq!(days::run_before(store.read(), &(0..86_400), i64::MAX).unwrap(), Some(1..2));
    }

    #[test]
    fn a_database_from_a_newer_version_is_left_alone() {
        let dir = tempfile::tempdir().unwrap();
        Store::open(dir.path()).unwrap().db.pragma_update(None, "user_version", 99).unwrap();
        let error = Store::open(dir.path()).err().unwrap().to_string();
        assert!(error.contains("format 99, from a newer foxgate"), "{error}");
    }

    #[test]
    fn every_commit_is_synced_in_small_pages() {
        let dir = tempfile::tempdir().unwrap();
        let store = Store::open(dir.path()).unwrap();
        assert_eq!(store.read().value("PRAGMA synchronous", []).unwrap(), Some(2));
        assert_eq!(store.read().value("PRAGMA page_size", []).unwrap(), Some(1024));
    }
}
