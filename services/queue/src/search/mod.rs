//! Search by words and by number. The index only narrows the field: every candidate is checked
//! against the query, so the index can be small and lossy.

mod query;

use foxgate_bus::queue::{Folder, MessageId};
use foxgate_sms::phrase as words;
use rusqlite::{Connection, Result, params};

use crate::store::Sql;
pub use query::Query;

/// Marks for the terms that are not words. No word can start with one.
const FOLDER: char = '¤';
const NUMBER_START: char = '§';
const NUMBER_END: char = '¶';
/// The digits at the end of a number that are indexed, backwards, to find its national form.
const END_DIGITS: usize = 7;

pub fn add(db: &Connection, id: MessageId) -> Result<()> {
    let Some(terms) = terms_of(db, id)? else { return Ok(()) };
    db.run("INSERT INTO search (rowid, terms) VALUES (?, ?)", params![id.0, terms]).map(drop)
}

/// Call it before the message is deleted: the index keeps no copy of the terms.
pub fn remove(db: &Connection, id: MessageId) -> Result<()> {
    let Some(terms) = terms_of(db, id)? else { return Ok(()) };
    let sql = "INSERT INTO search (search, rowid, terms) VALUES ('delete', ?, ?)";
    db.run(sql, params![id.0, terms]).map(drop)
}

/// A queued message is not indexed until it reaches the folder where it stays.
fn terms_of(db: &Connection, id: MessageId) -> Result<Option<String>> {
    let sql = "SELECT folder, number, text FROM searchable WHERE id = ? AND folder != ?";
    db.row(sql, [id.0, Folder::Outgoing as i64], |row| {
        let (folder, number, text): (i64, String, String) = (row.get(0)?, row.get(1)?, row.get(2)?);
        let mut terms = format!("{FOLDER}{folder}");
        if is_digits(&number) {
            terms += &format!(" {NUMBER_START}{number} {}", end_term(&number));
        }
        for word in words::split(&searchable(&number, &text)) {
            terms.extend([" ", word]);
        }
        Ok(terms)
    })
}

/// A message's folded text, with its sender where that is a name.
fn searchable(number: &str, text: &str) -> String {
    words::fold(&format!("{} {text}", if is_digits(number) { "" } else { number }))
}

fn is_digits(number: &str) -> bool {
    number.bytes().all(|byte| byte.is_ascii_digit())
}

fn end_term(digits: &str) -> String {
    [NUMBER_END].into_iter().chain(digits.chars().rev().take(END_DIGITS)).collect()
}
