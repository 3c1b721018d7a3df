//! A damaged database is set aside as it is, and a new one starts with what can still be read.

use std::fs;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use rusqlite::config::DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE;
use rusqlite::{Connection, ErrorCode, ffi};

use super::snapshot::remove_companions;
use super::space::BALLAST_FILE;
use super::{FILE, Sql, Store, connect, salvage, schema, wal};
use crate::fault::Fault;

/// While this folder exists, the store is to be set aside. Each step can be repeated.
const CONDEMNED: &str = "condemned";
const SET_ASIDE: &str = "damaged-";
const SPOILT_LOG: &str = "spoilt-wal";
/// A check of a larger one would hold up the start, so its damage is found when it is read.
const MOST_PAGES_CHECKED: i64 = 2000;

/// SQLite does not look inside a text, but each one was UTF-8 when it was stored.
pub(super) fn is_damage(error: &rusqlite::Error) -> bool {
    matches!(error, rusqlite::Error::Utf8Error(..))
        // The search index has no error code for this.
        || error.to_string().starts_with("invalid fts5 file format")
        || matches!(
            error.sqlite_error_code(),
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase)
        )
}

pub(super) fn damage(what: &str) -> rusqlite::Error {
    rusqlite::Error::SqliteFailure(ffi::Error::new(ffi::SQLITE_CORRUPT), Some(what.to_owned()))
}

/// For a row that would hold up all those after it. Its values fitted their types when they were stored.
pub(super) fn if_of_a_value(error: rusqlite::Error) -> rusqlite::Error {
    use rusqlite::Error::{FromSqlConversionFailure, IntegralValueOutOfRange, InvalidColumnType};
    match error {
        FromSqlConversionFailure(..) | IntegralValueOutOfRange(..) | InvalidColumnType(..) => {
            damage(&error.to_string())
        }
        error => error,
    }
}

impl Store {
    pub fn is_damaged_by(&self, fault: &Fault) -> bool {
        matches!(fault, Fault::Database(error) if self.is_shown_damaged(error))
    }

    /// For a read that the start cannot do without.
    pub fn condemn_for(&self, error: &rusqlite::Error) {
        if self.is_shown_damaged(error) {
            self.condemn();
        }
    }

    fn is_shown_damaged(&self, error: &rusqlite::Error) -> bool {
        is_damage(error) || schema::is_misfit(error) && schema::is_altered(&self.db) == Ok(true)
    }

    /// The next start sets it aside. Nothing may be written until then.
    pub fn condemn(&self) {
        let _ = self.db.set_db_config(SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true);
        if let Err(error) = condemn(&self.folder) {
            log::error!("cannot set the damaged database aside: {error}");
        }
    }

    /// It is shown until the administrator takes the folder away.
    pub fn damage_notice(&self) -> Option<String> {
        let folder = self.set_aside.as_ref().filter(|folder| folder.exists())?;
        let (is_of_the_log, folder) = (folder.join(SPOILT_LOG).exists(), folder.display());
        if is_of_the_log {
            return Some(format!(
                "the database's log was damaged, and a copy is in {folder}; the last messages and changes before that may be lost"
            ));
        }
        Some(format!(
            "the database was damaged, and is set aside in {folder}; what could be read of its users, contacts and newest messages is kept"
        ))
    }
}

pub(super) fn condemn(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder.join(CONDEMNED)).and_then(|()| foxgate_files::sync_dir(folder))
}

/// For what SQLite would take for a new database, or for one of a later version.
pub(super) fn check_header(folder: &Path) -> rusqlite::Result<()> {
    let size = |name: &str| fs::metadata(folder.join(name)).map(|it| it.len()).ok();
    if size(FILE).unwrap_or(0) == 0 {
        let was_used =
            size(&format!("{FILE}-wal")) > Some(0) || size(FILE).and(size(BALLAST_FILE)).is_some();
        return if was_used { Err(damage("its file is empty")) } else { Ok(()) };
    }
    let mut header = [0; 64];
    let is_read =
        fs::File::open(folder.join(FILE)).and_then(|mut file| file.read_exact(&mut header)).is_ok();
    // The versions of the file, of the schema's format, and of the migrations.
    match (&header[18..20], &header[44..48], &header[60..63]) {
        ([1 | 2, 1 | 2], [0, 0, 0, 0..=4], [0, 0, 0]) => Ok(()),
        _ if is_read => Err(damage("its header is wrong")),
        _ => Ok(()),
    }
}

/// The database itself is sound, so it stays. A full disk is no reason not to start.
pub(super) fn keep_log_if_spoilt(folder: &Path) -> bool {
    let log = folder.join(format!("{FILE}-wal"));
    if !fs::File::open(&log).is_ok_and(|log| wal::hides_commits(BufReader::new(log))) {
        return false;
    }
    log::error!("the database's log is damaged");
    let keep = |aside: PathBuf| {
        fs::create_dir(&aside)?;
        fs::copy(log, aside.join(SPOILT_LOG))?;
        fs::File::open(aside.join(SPOILT_LOG))?.sync_all()?;
        aside.ancestors().take(2).try_for_each(foxgate_files::sync_dir)
    };
    if let Err(error) = keep(next_set_aside(folder)) {
        log::error!("cannot set the damaged database aside: {error}");
    }
    true
}

pub(super) fn check_if_small(db: &Connection) -> rusqlite::Result<()> {
    if db.value("PRAGMA page_count", [])? > Some(MOST_PAGES_CHECKED) {
        return Ok(());
    }
    match db.value::<String>("PRAGMA quick_check(1)", [])?.filter(|verdict| verdict != "ok") {
        None => Ok(()),
        Some(verdict) => Err(damage(&verdict)),
    }
}

pub(super) fn replace_condemned(folder: &Path) -> anyhow::Result<()> {
    let aside = folder.join(CONDEMNED);
    if !aside.is_dir() {
        return Ok(());
    }
    // The database moves last. Once it is there, what has its old name is a new one, half made.
    if !aside.join(FILE).exists() {
        for name in
            [format!("{FILE}-wal"), FILE.to_owned()].iter().filter(|it| folder.join(it).exists())
        {
            fs::rename(folder.join(name), aside.join(name))?;
            foxgate_files::sync_dir(&aside)?;
        }
    }
    remove_companions(folder, FILE);
    let _ = fs::remove_file(folder.join(FILE));
    salvage::rescue(&aside.join(FILE), &connect(folder)?, folder)?;
    fs::rename(aside, next_set_aside(folder))?;
    Ok(foxgate_files::sync_dir(folder)?)
}

fn next_set_aside(folder: &Path) -> PathBuf {
    let mut names = (1..).map(|number| folder.join(format!("{SET_ASIDE}{number}")));
    names.find(|it| !it.exists()).unwrap_or_default()
}

pub(super) fn last_set_aside(folder: &Path) -> Option<PathBuf> {
    let entries = folder.read_dir().ok()?.flatten();
    entries
        .filter(|it| it.file_name().to_string_lossy().starts_with(SET_ASIDE))
        .map(|it| it.path())
        .max()
}
