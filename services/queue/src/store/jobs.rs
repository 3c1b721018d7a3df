//! The `job` table: how a queued message is to be sent, and how far it has come.

use foxgate_bus::queue::{MessageId, Priority};
use foxgate_bus::radio::Presence;
use foxgate_sms::{Autosplit, Language, PhoneNumber};
use rusqlite::{Connection, Result, params};

use super::messages::{self, Record};
use super::{Sql, damage, events};

/// Fixed when the message is accepted.
#[derive(Debug, Clone)]
pub struct Plan {
    pub priority: Priority,
    pub not_before: Option<i64>,
    pub expires: Option<i64>,
    pub max_attempts: u32,
    pub autosplit: Autosplit,
    pub languages: Vec<Language>,
    pub unicode: bool,
    /// The relative validity code.
    pub validity: Option<u8>,
    pub smsc: Option<PhoneNumber>,
    pub wanted_modem: Option<String>,
    pub is_mms: bool,
}

#[derive(Debug, Clone)]
pub struct Job {
    pub message: MessageId,
    pub plan: Plan,
    pub started_on: Option<String>,
    pub next_part: u8,
    pub attempts: u32,
    pub unknowns: u32,
    pub claim: Option<i64>,
    pub claimed_by: Option<String>,
    pub claim_run: Option<i64>,
    pub claim_event: Option<i64>,
}

impl Job {
    pub fn record(&self, db: &Connection) -> Result<Record> {
        messages::get(db, self.message)?
            .ok_or_else(|| damage::damage("a queued message is missing"))
    }
}

impl Plan {
    pub fn insert(&self, db: &Connection, message: MessageId) -> Result<()> {
        let languages: Vec<u8> = self.languages.iter().map(|language| *language as u8).collect();
        db.run(
            "INSERT INTO job (message, priority, not_before, expires, max_attempts, autosplit,
                 languages, unicode, validity, smsc, wanted_modem, is_mms)
             VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            params![
                message.0,
                self.priority as i64,
                self.not_before,
                self.expires,
                self.max_attempts,
                self.autosplit as u8,
                languages,
                self.unicode,
                self.validity,
                self.smsc.as_ref().map(PhoneNumber::to_dialled),
                self.wanted_modem,
                self.is_mms,
            ],
        )
        .map(drop)
    }
}

pub fn get(db: &Connection, message: MessageId) -> Result<Option<Job>> {
    let sql = "SELECT priority, not_before, expires, max_attempts, autosplit, languages, unicode,
                   validity, smsc, wanted_modem, started_on, next_part, attempts, unknowns, claim,
                   claimed_by, claim_run, claim_event, is_mms
               FROM job WHERE message = ?";
    db.row(sql, [message.0], |row| {
        let plan = Plan {
            priority: Priority::from_number(row.get(0)?).unwrap_or(Priority::Normal),
            not_before: row.get(1)?,
            expires: row.get(2)?,
            max_attempts: row.get(3)?,
            autosplit: row.get::<_, u8>(4)?.try_into().unwrap_or_default(),
            languages: row
                .get::<_, Vec<u8>>(5)?
                .into_iter()
                .filter_map(Language::from_id)
                .collect(),
            unicode: row.get(6)?,
            validity: row.get(7)?,
            smsc: row.get::<_, Option<String>>(8)?.and_then(|smsc| smsc.parse().ok()),
            wanted_modem: row.get(9)?,
            is_mms: row.get(18)?,
        };
        Ok(Job {
            message,
            plan,
            started_on: row.get(10)?,
            next_part: row.get(11)?,
            attempts: row.get(12)?,
            unknowns: row.get(13)?,
            claim: row.get(14)?,
            claimed_by: row.get(15)?,
            claim_run: row.get(16)?,
            claim_event: row.get(17)?,
        })
    })
    .map_err(damage::if_of_a_value)
}

fn find(db: &Connection, sql: &str, params: impl rusqlite::Params) -> Result<Option<Job>> {
    db.value(sql, params)?.map_or(Ok(None), |message| get(db, MessageId(message)))
}

pub fn with_claim(db: &Connection, claim: i64) -> Result<Option<Job>> {
    find(db, "SELECT message FROM job WHERE claim = ?", [claim])
}

pub fn claimed_by(db: &Connection, modem: &str) -> Result<Option<Job>> {
    find(db, "SELECT message FROM job WHERE claimed_by = ?", [modem])
}

/// The job that `modem` should take next. With `has_stand_in`, it leaves what it failed itself.
pub fn next_for(db: &Connection, modem: &str, has_stand_in: bool) -> Result<Option<Job>> {
    let sql = "SELECT message FROM job INDEXED BY job_in_turn
               WHERE is_mms = 0 AND not_before IS NULL AND claimed_by IS NULL
                   AND coalesce(wanted_modem, started_on, ?1) = ?1
                   AND NOT (?2 AND failed_on IS ?1 AND coalesce(wanted_modem, started_on) IS NULL)
               ORDER BY priority DESC, message LIMIT 1";
    find(db, sql, params![modem, has_stand_in])
}

/// Like [`next_for`], but only what no other modem may take.
pub fn next_tied_to(db: &Connection, modem: &str) -> Result<Option<Job>> {
    let sql = "SELECT message FROM job INDEXED BY job_in_turn
               WHERE is_mms = 0 AND not_before IS NULL AND claimed_by IS NULL
                   AND coalesce(wanted_modem, started_on) = ?
               ORDER BY priority DESC, message LIMIT 1";
    find(db, sql, [modem])
}

/// The MMS to send next: any, or one that a modem may take, which is the `usual` one unless the
/// message names its own.
pub fn next_mms(db: &Connection, modem: Option<&str>, usual: Option<&str>) -> Result<Option<Job>> {
    let sql = "SELECT message FROM job INDEXED BY job_in_turn
               WHERE is_mms = 1 AND not_before IS NULL AND claimed_by IS NULL
                   AND (?1 IS NULL OR coalesce(wanted_modem, ?2, ?1) = ?1)
               ORDER BY priority DESC, message LIMIT 1";
    find(db, sql, [modem, usual])
}

pub fn claimants(db: &Connection) -> Result<Vec<String>> {
    db.column("SELECT claimed_by FROM job WHERE claimed_by IS NOT NULL", [])
}

/// Half-sent messages that any modem could start again, with the modem that began each.
pub fn half_sent(db: &Connection) -> Result<Vec<(MessageId, String)>> {
    let sql = "SELECT message, started_on FROM job
               WHERE started_on IS NOT NULL AND wanted_modem IS NULL AND claimed_by IS NULL";
    db.rows(sql, [], |row| Ok((MessageId(row.get(0)?), row.get(1)?)))
}

pub fn expired(db: &Connection, now: i64) -> Result<Vec<MessageId>> {
    let sql = "SELECT message FROM job INDEXED BY job_by_expiry WHERE expires <= ? AND claimed_by IS NULL";
    Ok(db.column(sql, [now])?.into_iter().map(MessageId).collect())
}

/// Lets the jobs whose time has come take their turn, and says whether there were any.
pub fn release_due(db: &Connection, now: i64) -> Result<bool> {
    Ok(db.run("UPDATE job SET not_before = NULL WHERE not_before <= ?", [now])? > 0)
}

/// The next time at which a job becomes due or expires.
pub fn next_time(db: &Connection) -> Result<Option<i64>> {
    let sql = "SELECT min(time) FROM (
                   SELECT min(not_before) AS time FROM job WHERE not_before IS NOT NULL UNION ALL
                   SELECT min(expires) FROM job WHERE expires IS NOT NULL AND claimed_by IS NULL)";
    db.value(sql, [])
}

pub fn claim(db: &Connection, message: MessageId, by: &Presence, claim: i64) -> Result<()> {
    let sql = "UPDATE job SET claim = ?, claimed_by = ?, claim_run = ?, claim_event = ? WHERE message = ?";
    db.run(sql, params![claim, by.modem, by.run, events::newest(db)?, message.0]).map(drop)
}

/// Frees a job whose part was not confirmed, with its new counts.
pub fn release(db: &Connection, job: &Job, failed_on: Option<&str>) -> Result<()> {
    let sql = "UPDATE job SET claimed_by = NULL, attempts = ?, unknowns = ?, failed_on = ? WHERE message = ?";
    db.run(sql, params![job.attempts, job.unknowns, failed_on, job.message.0]).map(drop)
}

/// Sets a job to a part, with fresh attempts.
pub fn move_to_part(
    db: &Connection,
    message: MessageId,
    part: u8,
    started_on: Option<&str>,
) -> Result<()> {
    let sql = "UPDATE job SET next_part = ?, started_on = ?, attempts = 0, unknowns = 0,
                   failed_on = NULL, claim = NULL, claimed_by = NULL
               WHERE message = ?";
    db.run(sql, params![part, started_on, message.0]).map(drop)
}
