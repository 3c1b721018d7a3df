//! A damaged database is set aside as it is, and a new one starts with what can still be read.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use rusqlite::config::DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE;
use rusqlite::{Connection, ErrorCode, ffi};

use super::snapshot::remove_companions;
use super::space::BALLAST_FILE;
use super::{FILE, Sql, Store, connect, salvage};

/// While this folder exists, the store is to be set aside. Each step can be repeated.
const CONDEMNED: &str = "condemned";
const SET_ASIDE: &str = "damaged-";
/// A check of a larger one would hold up the start, so its damage is found when it is read.
const MOST_PAGES_CHECKED: i64 = 2000;

/// SQLite does not look inside a text, but each one was UTF-8 when it was stored.
pub fn is_damage(error: &rusqlite::Error) -> bool {
    matches!(error, rusqlite::Error::Utf8Error(..))
        || matches!(
            error.sqlite_error_code(),
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase)
        )
}

fn damage(what: &str) -> rusqlite::Error {
    rusqlite::Error::SqliteFailure(ffi::Error::new(ffi::SQLITE_CORRUPT), Some(what.to_owned()))
}

impl Store {
    /// The next start sets it aside. Nothing may be written until then.
    pub fn condemn(&self) {
        let _ = self.db.set_db_config(SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true);
        if let Err(error) = condemn(&self.folder) {
            log::error!("cannot set the damaged database aside: {error}");
        }
    }

    /// It is shown until the administrator takes the folder away.
    pub fn damage_notice(&self) -> Option<String> {
        let folder = self.set_aside.as_ref().filter(|folder| folder.exists())?.display();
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
    let name =
        (1..).map(|number| folder.join(format!("{SET_ASIDE}{number}"))).find(|it| !it.exists());
    fs::rename(aside, name.unwrap_or_default())?;
    Ok(foxgate_files::sync_dir(folder)?)
}

pub(super) fn last_set_aside(folder: &Path) -> Option<PathBuf> {
    let entries = folder.read_dir().ok()?.flatten();
    entries
        .filter(|it| it.file_name().to_string_lossy().starts_with(SET_ASIDE))
        .map(|it| it.path())
        .max()
}
