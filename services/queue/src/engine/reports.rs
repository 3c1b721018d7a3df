//! Delivery reports: matched to sent parts by modem, reference and recipient, and to MMS by id.

use foxgate_bus::queue::{EventKind, MessageId, Status};
use foxgate_sms::{DeliveryState, Pdu, StatusReport, Tpdu, same_subscriber};
use rusqlite::{Connection, Result, params};

use crate::store::events::Event;
use crate::store::{Sql, messages};

/// Parts whose report is still awaited. Some never get one.
const AWAITED_KEPT: i64 = 100_000;

pub fn await_report(
    db: &Connection,
    id: MessageId,
    modem: &str,
    reference: u8,
    now: i64,
) -> Result<()> {
    let sql = "INSERT INTO awaited_report (message, modem, reference, sent) VALUES (?, ?, ?, ?)";
    db.run(sql, params![id.0, modem, reference, now])?;
    db.run("DELETE FROM awaited_report WHERE id <= ?", [db.last_insert_rowid() - AWAITED_KEPT])
        .map(drop)
}

/// Drops what is known and awaited of a message's parts so far.
pub fn forget(db: &Connection, id: MessageId) -> Result<()> {
    db.run("DELETE FROM awaited_report WHERE message = ?", [id.0])?;
    let sql = "UPDATE message SET delivered_parts = 0, error = NULL WHERE id = ? AND status = ?";
    db.run(sql, [id.0, Status::Queued as i64]).map(drop)
}

/// Applies a report to the part that it is about, and returns that part's message.
pub fn apply(
    db: &Connection,
    modem: &str,
    report: &StatusReport,
    now: i64,
) -> Result<Option<MessageId>> {
    // References wrap at 256. Among parts to one recipient, the centre's time stamp tells which.
    let taken = report.timestamp.instant().map_or(now, |time| time.as_second());
    let sql = "SELECT awaited.id, message.id, message.number
               FROM awaited_report AS awaited JOIN message ON message.id = awaited.message
               WHERE modem = ? AND reference = ? ORDER BY abs(awaited.sent - ?), awaited.id";
    let candidates: Vec<(i64, i64, String)> =
        db.rows(sql, params![modem, report.reference, taken], |row| row.try_into())?;
    let recipient = report.recipient.as_str();
    let is_theirs = |number: &str| recipient.is_empty() || same_subscriber(number, recipient);
    let Some((awaited, id, _)) = candidates.into_iter().find(|candidate| is_theirs(&candidate.2))
    else {
        return Ok(None);
    };

    let words = format!("{} (status {})", report.status.meaning(), report.status.0);
    match report.status.state() {
        DeliveryState::StillTrying => {
            note_still_trying(db, MessageId(id), &words, now)?;
            return Ok(Some(MessageId(id)));
        }
        DeliveryState::Delivered => note_delivered(db, MessageId(id))?,
        DeliveryState::Undelivered => note_undelivered(db, MessageId(id), &words)?,
    }
    db.run("DELETE FROM awaited_report WHERE id = ?", [awaited])?;
    Ok(Some(MessageId(id)))
}

/// Takes a sent MMS or its report, and settles the message if the other has come already.
pub fn pair_mms(
    db: &Connection,
    mmsc_id: &str,
    message: Option<MessageId>,
    status: Option<foxgate_mms::Status>,
    now: i64,
) -> Result<()> {
    let sql = "INSERT INTO mms_report (mmsc_id, message, status) VALUES (?1, ?2, ?3)
               ON CONFLICT DO UPDATE SET message = coalesce(?2, message), status = coalesce(?3, status)
               RETURNING id, message, status";
    let values = params![mmsc_id, message.map(|id| id.0), status.map(|it| it.0)];
    let (row, message, status): (i64, Option<i64>, Option<u8>) =
        db.row(sql, values, |row| row.try_into())?.unwrap_or_default();
    db.run("DELETE FROM mms_report WHERE id <= ?", [row - AWAITED_KEPT])?;
    let Some((id, status)) = message.map(MessageId).zip(status.map(foxgate_mms::Status)) else {
        return Ok(());
    };
    let words = format!("the MMSC reports {}", status.name());
    match status.is_delivered() {
        None => return note_still_trying(db, id, &words, now),
        Some(true) => note_delivered(db, id)?,
        Some(false) => note_undelivered(db, id, &words)?,
    }
    db.run("DELETE FROM mms_report WHERE id = ?", [row])?;
    settle(db, id, now)
}

fn note_still_trying(db: &Connection, id: MessageId, words: &str, now: i64) -> Result<()> {
    messages::note(db, id, now, &format!("the network is still trying: {words}"))
}

fn note_delivered(db: &Connection, id: MessageId) -> Result<()> {
    db.run("UPDATE message SET delivered_parts = delivered_parts + 1 WHERE id = ?", [id.0])
        .map(drop)
}

fn note_undelivered(db: &Connection, id: MessageId, words: &str) -> Result<()> {
    messages::set_error(db, id, &format!("not delivered: {words}"))
}

/// A report can overtake the modem's own confirmation. It is then in the log, matched to nothing.
pub fn match_early(db: &Connection, modem: &str, after_event: i64, now: i64) -> Result<()> {
    let sql = "SELECT event.id, pdu FROM event JOIN line ON line.id = event.line
               WHERE event.id > ? AND kind = ? AND message IS NULL AND modem = ? ORDER BY event.id";
    let values = params![after_event, EventKind::Report as i64, modem];
    for (event, pdu) in db.rows(sql, values, |row| <(i64, String)>::try_from(row))? {
        if let Ok(Pdu { tpdu: Tpdu::StatusReport(report), .. }) = Pdu::from_hex(&pdu)
            && let Some(id) = apply(db, modem, &report, now)?
        {
            db.run("UPDATE event SET message = ? WHERE id = ?", [id.0, event])?;
        }
    }
    Ok(())
}

/// A sent message is delivered when all of its parts are, and undelivered when one is.
pub fn settle(db: &Connection, id: MessageId, now: i64) -> Result<()> {
    let sql = "SELECT error IS NULL FROM message
               WHERE id = ? AND status = ? AND (error IS NOT NULL OR delivered_parts >= parts)";
    let (status, kind) = match db.value(sql, [id.0, Status::Sent as i64])? {
        Some(true) => (Status::Delivered, EventKind::Delivered),
        Some(false) => (Status::Undelivered, EventKind::Undelivered),
        None => return Ok(()),
    };
    db.run("UPDATE message SET status = ? WHERE id = ?", [status as i64, id.0])?;
    Event::new(kind, id, now).append(db)
}
