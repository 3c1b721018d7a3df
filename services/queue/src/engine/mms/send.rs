//! Sending an MMS, with the jobs, attempts and lists of an SMS.

use std::time::Duration;

use foxgate_bus::Error;
use foxgate_bus::logging::masked;
use foxgate_bus::mms::{Errand, Setback};
use foxgate_bus::queue::{EventKind, MessageId};
use foxgate_bus::radio::Presence;
use foxgate_mms::{Expiry, Kind, Part, Pdu, ResponseStatus, arrange};
use foxgate_settings::{Bearer, ModemName};
use foxgate_sms::NumberKind;
use rusqlite::Connection;

use super::{CLAIMANT, NOT_SET_UP, Source, one_line};
use crate::engine::{Engine, reports};
use crate::fault::Result;
use crate::store::events::Event;
use crate::store::jobs::{self, Job};
use crate::store::messages;
use crate::store::{lines, media};

const SHORTEST_REST: Duration = Duration::from_secs(1);
/// Each try over PPP holds up SMS, so the pause doubles this many times.
const MAX_DOUBLINGS: u32 = 5;
const MAX_REASON: usize = 200;

impl Engine {
    /// The carrier asks only with empty hands, so it has restarted or never got the reply.
    pub(super) fn free_claim(&mut self, run: i64) -> Result<()> {
        match jobs::claimed_by(self.store.read(), CLAIMANT)? {
            Some(job) if job.claim_run != Some(run) => self.abandon(job),
            Some(job) => self.store.write(|db| Ok(jobs::release(db, &job, None)?)),
            None => Ok(()),
        }
    }

    pub(super) fn claim_send(&mut self, run: i64, modem: Option<&str>) -> Result<Option<Errand>> {
        let usual = self.settings.mms.modem.clone();
        let next =
            |db: &Connection| jobs::next_mms(db, modem, usual.as_ref().map(ModemName::as_str));
        if next(self.store.read())?.is_none() {
            return Ok(None);
        }
        let pause = self.mms.pause.as_ref().map(|it| it.0).filter(|until| *until > self.now.steady);
        if let Some(until) = pause.or_else(|| self.wait_for_lists()) {
            self.call_carrier_by(until);
            return Ok(None);
        }
        self.mms.modem = modem.map(str::to_owned);
        let carrier = Presence { modem: CLAIMANT.to_owned(), run, ..Presence::default() };
        self.store.write(|db| {
            self.fail_expired(db)?;
            while let Some(job) = next(db)? {
                if let Some(objection) = self.objection(&job.record(db)?) {
                    self.fail(db, job.message, None, &objection)?;
                    continue;
                }
                let claim = i64::from_ne_bytes(foxgate_bus::random());
                jobs::claim(db, job.message, &carrier, claim)?;
                return Ok(Some(Errand { claim, modem: self.mms.modem.clone(), url: None }));
            }
            Ok(None)
        })
    }

    pub(super) fn send_request(&self, job: &Job) -> Result<Vec<Source>> {
        let db = self.store.read();
        let record = job.record(db)?;
        let files = media::attachments(db, record.media)?.into_iter().map(|(id, it)| {
            Part::new(
                &it.content_type,
                Some(it.name),
                Source::Attachment { id, from: 0, size: it.size },
            )
        });
        let text = Some(record.text()).filter(|text| !text.is_empty());
        let plus = if record.number_type == NumberKind::International as u8 { "+" } else { "" };
        let left = job.plan.expires.map(|time| (time - self.now.seconds()).max(1));
        // Every attempt has the same id, by which an MMSC can know a repeat.
        let transaction = format!("{}-{}", record.created, job.message);
        let pdu = Pdu {
            to: vec![format!("{plus}{}/TYPE=PLMN", record.number)],
            subject: media::subject(db, record.media)?,
            expiry: left.map(|seconds| Expiry::After(seconds as u64)),
            wants_report: Some(record.report),
            parts: arrange(
                files.chain(text.map(|text| Part::of_text(text.to_owned().into()))).collect(),
            ),
            ..Pdu::new(Kind::SEND_REQ, Some(transaction))
        };
        let pieces = pdu.pieces(Source::size).into_iter();
        Ok(pieces
            .flat_map(|(head, data)| [Some(Source::Bytes(head)), data.cloned()])
            .flatten()
            .collect())
    }

    pub fn attachment(&self, id: MessageId, number: u32, from: u64) -> Result<Source> {
        let db = self.store.read();
        let all = media::attachments(db, messages::get(db, id)?.and_then(|record| record.media))?;
        let found = (1..).zip(all).find(|(place, _)| *place == number);
        let (_, (id, attachment)) =
            found.ok_or(Error::NotFound("there is no such attachment".to_owned()))?;
        Ok(Source::Attachment { id, from, size: attachment.size })
    }

    pub(super) fn on_confirmation(&mut self, job: Job, answer: &[u8]) -> Result<()> {
        let Some(pdu) = Pdu::decode(answer).ok().filter(|pdu| pdu.kind == Kind::SEND_CONF) else {
            return self.on_send_setback(job, Setback::Refused, "the MMSC's answer is no MMS");
        };
        if let Some(status) = pdu.response_status.filter(|status| *status != ResponseStatus::OK) {
            let words = pdu.response_text.map(|text| format!(" ({})", one_line(&text, MAX_REASON)));
            let reason =
                format!("the MMSC answered {}{}", status.name(), words.unwrap_or_default());
            return self.on_send_setback(job, Setback::Refused, &reason);
        }
        (self.mms.pause, self.mms.misses) = (None, 0);
        let (id, now) = (job.message, self.now.seconds());
        self.store.write(|db| {
            let record = job.record(db)?;
            log::info!("MMS {id} to {} was sent", masked(&record.number));
            messages::mark_sent(db, id, self.line_in_use(db)?, now)?;
            Event::new(EventKind::Sent, id, now).append(db)?;
            if let Some(mmsc_id) = pdu.message_id.as_ref().filter(|_| record.report) {
                reports::pair_mms(db, mmsc_id, Some(id), None, now)?;
            }
            Ok(())
        })
    }

    pub(super) fn on_send_setback(
        &mut self,
        job: Job,
        setback: Setback,
        reason: &str,
    ) -> Result<()> {
        if job.claimed_by.is_none() {
            return Ok(());
        }
        self.store.write(|db| match setback {
            Setback::Unreached | Setback::Forbidden => Ok(jobs::release(db, &job, None)?),
            Setback::Refused => {
                self.on_refused(db, job.clone(), CLAIMANT, self.line_in_use(db)?, reason)
            }
            Setback::Unanswered | Setback::TooLarge => {
                self.on_unknown(db, job.clone(), CLAIMANT, reason)
            }
        })?;
        let mut rest = self.settings.engine.errorsleeptime.duration().max(SHORTEST_REST);
        if setback == Setback::Unreached && self.settings.mms.bearer == Bearer::Ppp {
            rest *= 1 << self.mms.misses.min(MAX_DOUBLINGS);
            self.mms.misses = self.mms.misses.saturating_add(1);
        }
        self.mms.pause = Some((self.now.steady + rest, reason.to_owned()));
        Ok(())
    }

    /// What a queued MMS is waiting for.
    pub(in crate::engine) fn mms_wait(&self, wanted_modem: Option<&str>) -> String {
        let (mms, now) = (&self.settings.mms, self.now.steady);
        let modem = wanted_modem.or(mms.modem.as_ref().map(ModemName::as_str));
        let obstacle =
            self.fleet.obstacle(modem, &self.settings, now).filter(|_| mms.bearer == Bearer::Ppp);
        match &self.mms.pause {
            _ if mms.mmsc.is_none() => format!("its settings: {NOT_SET_UP}"),
            Some((until, reason)) if *until > now => format!("a pause after {reason}"),
            _ => obstacle.unwrap_or_else(|| "its turn".to_owned()),
        }
    }

    fn line_in_use(&self, db: &Connection) -> Result<Option<i64>> {
        let Some(modem) = self.mms.modem.clone() else { return Ok(None) };
        let unused =
            || lines::intern(db, &Presence { modem: modem.clone(), ..Presence::default() });
        Ok(Some(lines::latest(db, &modem)?.map_or_else(unused, Ok)?))
    }
}
