//! What follows from a modem's word on a part.

use foxgate_bus::logging::masked;
use foxgate_bus::queue::EventKind;
use foxgate_bus::radio::{Outcome, Presence, Verdict};
use foxgate_settings::UnknownOutcome;
use rusqlite::Connection;

use super::{Engine, reports};
use crate::fault::Result;
use crate::store::events::Event;
use crate::store::jobs::{self, Job};
use crate::store::{Sql, lines, messages};

/// Unknown outcomes use up no attempts, but each may have cost money, so they have a limit too.
const MAX_UNKNOWNS: u32 = 5;

impl Engine {
    /// An outcome that has been recorded already, or whose message is gone, changes nothing.
    pub fn finish(&mut self, presence: &Presence, outcome: &Outcome) -> Result<()> {
        self.announce(presence)?;
        let Some(job) = jobs::with_claim(self.store.read(), outcome.claim)? else { return Ok(()) };
        if job.claimed_by.is_none() && outcome.verdict != Verdict::Sent {
            return Ok(());
        }
        let modem = presence.modem.as_str();
        let reason = outcome.reason.as_deref().unwrap_or("no reason was given");
        self.store.write(|db| {
            let line = lines::intern(db, presence)?;
            match outcome.verdict {
                Verdict::Sent => self.on_sent(db, &job, modem, line, outcome.reference),
                Verdict::Refused => self.on_refused(db, job.clone(), modem, Some(line), reason),
                Verdict::Deferred => Ok(jobs::release(db, &job, Some(modem))?),
                Verdict::Unknown => self.on_unknown(db, job.clone(), modem, reason),
            }
        })?;
        self.fleet.note_outcome(modem, outcome.verdict, reason, self.now.steady);
        self.news.work |= outcome.verdict != Verdict::Sent;
        Ok(())
    }

    /// The modem that held this job's part will never say what became of it.
    pub(super) fn abandon(&mut self, job: Job) -> Result<()> {
        let modem = job.claimed_by.clone().unwrap_or_default();
        self.news.work = true;
        self.store.write(|db| self.on_unknown(db, job.clone(), &modem, "its service stopped"))
    }

    fn on_sent(
        &self,
        db: &Connection,
        job: &Job,
        modem: &str,
        line: i64,
        reference: Option<u8>,
    ) -> Result<()> {
        let (id, now) = (job.message, self.now.seconds());
        let sql = "SELECT parts, report, number FROM message WHERE id = ?";
        let row = db.row(sql, [id.0], |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?)))?;
        let (parts, report, number): (u8, bool, String) = row.unwrap_or_default();
        if job.claimed_by.is_none() {
            messages::note(
                db,
                id,
                now,
                "the confirmation came late, so the part is not sent again",
            )?;
        }
        let reference = reference.filter(|_| report);
        if let Some(reference) = reference {
            reports::await_report(db, id, modem, reference, now)?;
        }
        if job.next_part + 1 < parts {
            jobs::move_to_part(db, id, job.next_part + 1, Some(modem))?;
        } else {
            log::info!("message {id} to {} was sent by {modem}", masked(&number));
            messages::mark_sent(db, id, Some(line), now)?;
            Event { reference, ..Event::new(EventKind::Sent, id, now) }.append(db)?;
        }
        if report {
            reports::match_early(db, modem, job.claim_event.unwrap_or_default(), now)?;
            reports::settle(db, id, now)?;
        }
        Ok(())
    }

    pub(super) fn on_refused(
        &self,
        db: &Connection,
        mut job: Job,
        modem: &str,
        line: Option<i64>,
        reason: &str,
    ) -> Result<()> {
        job.attempts += 1;
        let (attempts, most) = (job.attempts, job.plan.max_attempts);
        let part = job.next_part + 1;
        let note =
            format!("attempt {attempts} of {most} for part {part} on {modem} failed: {reason}");
        log::warn!("message {}: {note}", job.message);
        messages::note(db, job.message, self.now.seconds(), &note)?;
        if attempts < most {
            return Ok(jobs::release(db, &job, Some(modem))?);
        }
        let tries =
            if attempts == 1 { "1 attempt".to_owned() } else { format!("{attempts} attempts") };
        self.fail(db, job.message, line, &format!("not sent after {tries}: {reason}"))
    }

    pub(super) fn on_unknown(
        &self,
        db: &Connection,
        mut job: Job,
        modem: &str,
        reason: &str,
    ) -> Result<()> {
        job.unknowns += 1;
        let what =
            format!("the outcome of part {} on {modem} is unknown ({reason})", job.next_part + 1);
        log::warn!("message {}: {what}", job.message);
        if self.settings.engine.unknown_outcome == UnknownOutcome::Fail
            || job.unknowns >= MAX_UNKNOWNS
        {
            return self.fail(db, job.message, None, &format!("{what}; it may have arrived"));
        }
        let note = format!("{what}, so it is sent again and may arrive twice");
        messages::note(db, job.message, self.now.seconds(), &note)?;
        Ok(jobs::release(db, &job, Some(modem))?)
    }
}
