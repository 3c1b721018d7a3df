//! What an MMS has beside its text: a subject and attachments.

use foxgate_bus::content::CHUNK;
use foxgate_bus::queue::Attachment;
use rusqlite::{Connection, Result, params};

use super::Sql;
use crate::fault;

pub fn create(db: &Connection, subject: Option<&str>) -> Result<i64> {
    db.run("INSERT INTO media (subject) VALUES (?)", [subject]).map(|_| db.last_insert_rowid())
}

pub fn set_subject(db: &Connection, media: i64, subject: Option<&str>) -> Result<()> {
    db.run("UPDATE media SET subject = ? WHERE id = ?", params![subject, media]).map(drop)
}

pub fn subject(db: &Connection, media: Option<i64>) -> Result<Option<String>> {
    media.map_or(Ok(None), |media| db.value("SELECT subject FROM media WHERE id = ?", [media]))
}

/// `read` gives so many bytes from a place.
pub fn attach(
    db: &Connection,
    media: i64,
    Attachment { content_type, name, size }: &Attachment,
    read: impl Fn(u64, u64) -> foxgate_bus::Result<Vec<u8>>,
) -> fault::Result<()> {
    let sql = "INSERT INTO attachment (media, content_type, name, size) VALUES (?, ?, ?, ?)";
    db.run(sql, params![media, content_type, name, *size as i64])?;
    let id = db.last_insert_rowid();
    for start in (0..*size).step_by(CHUNK) {
        let data = read(start, (size - start).min(CHUNK as u64))?;
        db.run("INSERT INTO chunk VALUES (?, ?, ?)", params![id, start as i64, data])?;
    }
    Ok(())
}

/// In order, each with its id.
pub fn attachments(db: &Connection, media: Option<i64>) -> Result<Vec<(i64, Attachment)>> {
    let Some(media) = media else { return Ok(Vec::new()) };
    let sql = "SELECT id, content_type, name, size FROM attachment WHERE media = ? ORDER BY id";
    db.rows(sql, [media], |row| {
        let (id, content_type, name, size): (_, _, _, u32) = row.try_into()?;
        Ok((id, Attachment { content_type, name, size: size.into() }))
    })
}

/// Some bytes from a place on. There are none at the end, or once it has been deleted.
pub fn read(db: &Connection, attachment: i64, from: u64) -> Result<Vec<u8>> {
    let sql = "SELECT substr(data, ?2 - start + 1) FROM chunk
               WHERE attachment = ?1 AND start <= ?2 ORDER BY start DESC LIMIT 1";
    Ok(db.value(sql, [attachment, from.min(u32::MAX.into()) as i64])?.unwrap_or_default())
}
