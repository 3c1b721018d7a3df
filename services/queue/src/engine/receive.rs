//! PDUs from the air: each is kept once, and the parts of long messages are joined.

use std::time::Instant;

use foxgate_bus::logging::masked;
use foxgate_bus::queue::{EventKind, MessageId, Status};
use foxgate_bus::radio::Presence;
use foxgate_sms::{Address, Concat, Content, Deliver, Header, Pdu, Tpdu};
use rusqlite::{Connection, params};

use super::{Engine, reports};
use crate::fault::Result;
use crate::people::{polls, routing};
use crate::store::events::Event;
use crate::store::messages::Record;
use crate::store::repeats::{digest, is_new_pdu};
use crate::store::{Sql, lines};

/// One received part.
struct Piece {
    smsc: Option<Address>,
    deliver: Deliver,
    line: i64,
}

impl Engine {
    /// Returns only once the PDU is committed, since the modem then deletes its copy.
    pub fn receive(&mut self, presence: &Presence, raw: &str) -> Result<()> {
        self.announce(presence)?;
        let (modem, now) = (presence.modem.as_str(), self.now.seconds());
        let decoded = Pdu::from_hex(raw);
        // A report cannot wait on the SIM, and is about a message that has its room already.
        if !matches!(decoded, Ok(Pdu { tpdu: Tpdu::StatusReport(_), .. })) {
            self.ensure_room(0)?;
        }
        // A service centre gives each message to a phone its own time stamp (TS 23.040, 9.2.3.11),
        // so an equal TPDU is the same message: read again after a crash, or delivered twice.
        let identity = decoded.as_ref().map_or(raw.as_bytes().to_vec(), |pdu| pdu.tpdu.encode());
        let grown = self.store.write(|db| {
            let is_new = is_new_pdu(db, digest([modem.as_bytes(), &identity]))?;
            let line = lines::intern(db, presence)?;
            let problem = match decoded.clone() {
                _ if !is_new => return Ok(None),
                Ok(Pdu { tpdu: Tpdu::StatusReport(report), .. }) => {
                    let message = reports::apply(db, modem, &report, now)?;
                    let (kind, line, pdu) = (EventKind::Report, Some(line), Some(raw.to_owned()));
                    Event { kind, at: now, message, line, reference: None, pdu }.append(db)?;
                    message.map(|id| reports::settle(db, id, now)).transpose()?;
                    return Ok(None);
                }
                Ok(Pdu { smsc, tpdu: Tpdu::Deliver(deliver) }) => {
                    return self.take_piece(db, modem, raw, Piece { smsc, deliver, line });
                }
                Ok(Pdu { tpdu: Tpdu::Submit(_), .. }) => "it is an outgoing message".to_owned(),
                Err(error) => error.to_string(),
            };
            let record = Record {
                line: Some(line),
                error: Some(format!("this PDU cannot be decoded, and is shown raw: {problem}")),
                ..Record::new(Status::Received, "", Content::Text(raw.to_owned()), now)
            };
            self.file(db, &record).map(|()| None)
        })?;
        match grown {
            Some((family, true)) => self.families.remove(&family),
            Some((family, false)) => self.families.insert(family, self.now.steady),
            None => None,
        };
        self.notice_downloads()
    }

    /// Shows what came of the messages that have waited too long, and says when the next is due.
    pub(super) fn show_overdue_families(&mut self) -> Result<Option<Instant>> {
        let timeout = self.settings.engine.part_timeout.duration();
        let overdue = self.families.iter().filter(|(_, grew)| **grew + timeout <= self.now.steady);
        for family in overdue.map(|(family, _)| family.clone()).collect::<Vec<_>>() {
            // On a full disk the missing parts may be waiting on the SIM.
            if self.ensure_room(0).is_err() {
                self.families.insert(family, self.now.steady);
                continue;
            }
            self.store.write(|db| self.close_family(db, &family))?;
            self.families.remove(&family);
        }
        Ok(self.families.values().min().map(|grew| *grew + timeout))
    }

    /// For a part of a long message, returns its family and whether that is now whole.
    fn take_piece(
        &self,
        db: &Connection,
        modem: &str,
        raw: &str,
        piece: Piece,
    ) -> Result<Option<(String, bool)>> {
        let concat = piece.deliver.user_data.header.concat().filter(|concat| concat.total > 1);
        let Some(Concat { reference, total, sequence }) = concat else {
            self.file(db, &self.join(&[Some(piece)]))?;
            return Ok(None);
        };
        let family =
            format!("{modem} {reference} {total} {}", hex::encode(piece.deliver.sender.as_str()));
        let sql = "SELECT pdu FROM fragment WHERE family = ? AND sequence = ?";
        if let Some(earlier) = db.value::<String>(sql, params![family, sequence])? {
            let is_same = |other: Piece| other.deliver.user_data == piece.deliver.user_data;
            if read_piece(&earlier, 0).is_some_and(is_same) {
                return Ok(None);
            }
            // The sender has used the reference again, so the older message will not grow.
            self.close_family(db, &family)?;
        }
        let content = format!("{family} {:?}", piece.deliver.user_data);
        let is_echo = !is_new_pdu(db, digest([content]))?;
        if !is_echo {
            drop_echoes_before(db, &family, sequence, &piece)?;
        }
        let values = params![family, sequence, piece.line, raw, is_echo];
        db.run("INSERT INTO fragment VALUES (?, ?, ?, ?, ?)", values)?;
        let count: Option<u8> =
            db.value("SELECT count(*) FROM fragment WHERE family = ?", [&family])?;
        let is_whole = count == Some(total);
        if is_whole {
            self.close_family(db, &family)?;
        }
        Ok(Some((family, is_whole)))
    }

    fn close_family(&self, db: &Connection, family: &str) -> Result<()> {
        let sql = "SELECT min(is_echo) FROM fragment WHERE family = ?";
        let has_only_echoes = db.value(sql, [family])? == Some(true);
        let sql = "DELETE FROM fragment WHERE family = ? RETURNING pdu, line";
        let mut pieces: Vec<Option<Piece>> = Vec::new();
        for (raw, line) in db.rows(sql, [family], |row| <(String, i64)>::try_from(row))? {
            if let Some(piece) = read_piece(&raw, line)
                && let Some(concat) = piece.deliver.user_data.header.concat()
            {
                pieces.resize_with(concat.total.into(), || None);
                pieces[usize::from(concat.sequence) - 1] = Some(piece);
            }
        }
        let is_leftover = has_only_echoes && pieces.iter().any(Option::is_none);
        if pieces.is_empty() || is_leftover { Ok(()) } else { self.file(db, &self.join(&pieces)) }
    }

    fn join(&self, pieces: &[Option<Piece>]) -> Record {
        let parts: Vec<_> =
            pieces.iter().map(|p| p.as_ref().map(|p| &p.deliver.user_data)).collect();
        let mut record =
            Record::new(Status::Received, "", foxgate_sms::join(&parts), self.now.seconds());
        record.parts = pieces.len() as u8;
        let came = pieces.iter().flatten().count();
        if came < pieces.len() {
            record.incomplete = true;
            record.error = Some(format!("incomplete: only {came} of {} parts came", pieces.len()));
        }
        if let Some(Piece { smsc, deliver, line }) = pieces.iter().flatten().next() {
            let ports = parts.iter().flatten().find_map(|part| part.header.ports());
            record.header =
                ports.map_or(Header::default(), |ports| Header::default().with_ports(ports));
            record.number = deliver.sender.to_string();
            record.number_type = deliver.sender.type_octet();
            record.coding = Some(deliver.user_data.coding);
            record.report = deliver.report;
            record.sent = deliver.timestamp.instant().map(|time| time.as_second());
            record.smsc = smsc.as_ref().map(Address::to_string);
            record.line = Some(*line);
        }
        record
    }

    fn file(&self, db: &Connection, record: &Record) -> Result<()> {
        if self.take_push(db, record)? {
            return Ok(());
        }
        let id = Record { queue: route(db, record)?, ..record.clone() }.insert(db)?;
        self.announce_arrival(db, id, record)
    }

    pub(super) fn announce_arrival(
        &self,
        db: &Connection,
        id: MessageId,
        record: &Record,
    ) -> Result<()> {
        polls::count(db, record.text())?;
        log::info!("message {id} came from {}", masked(&record.number));
        Ok(Event::new(EventKind::Received, id, self.now.seconds()).append(db)?)
    }
}

pub(super) fn route(db: &Connection, record: &Record) -> Result<Option<i64>> {
    let modem = lines::get(db, record.line)?.unwrap_or_default().modem;
    routing::route(db, &record.number, record.text(), &modem)
}

/// Parts are sent in order, so a later part with an earlier time stamp is from an older message.
fn drop_echoes_before(db: &Connection, family: &str, sequence: u8, piece: &Piece) -> Result<()> {
    let sql = "SELECT sequence, pdu FROM fragment WHERE family = ? AND sequence > ? AND is_echo";
    for (later, raw) in
        db.rows(sql, params![family, sequence], |row| <(u8, String)>::try_from(row))?
    {
        let sent = |piece: &Piece| piece.deliver.timestamp.instant();
        if read_piece(&raw, 0).is_some_and(|echo| sent(&echo) < sent(piece)) {
            db.run(
                "DELETE FROM fragment WHERE family = ? AND sequence = ?",
                params![family, later],
            )?;
        }
    }
    Ok(())
}

fn read_piece(raw: &str, line: i64) -> Option<Piece> {
    match Pdu::from_hex(raw) {
        Ok(Pdu { smsc, tpdu: Tpdu::Deliver(deliver) }) => Some(Piece { smsc, deliver, line }),
        _ => None,
    }
}
