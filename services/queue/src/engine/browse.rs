//! Reading, searching and deleting messages.

use foxgate_bus::queue::{Folder, ListOptions, MAX_PAGE, Message, MessageId, Status, Summary};
use foxgate_bus::{Error, without_nul};
use foxgate_sms::{Class, Coding};

use super::Engine;
use crate::fault::Result;
use crate::search::Query;
use crate::store::messages::{self, Record};
use crate::store::{Sql, jobs, lines};

const DEFAULT_PAGE: u32 = 50;
/// A page ends early once its texts pass this size, and a search once it has checked this many
/// messages. Either way a cursor says where to go on, and the modems are not kept waiting.
const MAX_PAGE_BYTES: usize = 512 * 1024;
const MAX_CHECKED: u32 = 10_000;
const MAX_SEARCH_LENGTH: usize = 200;
/// Deleting needs room in the log, and may have little.
const DELETES_A_COMMIT: usize = 100;

impl Engine {
    /// A page, newest first, and the cursor of the next one.
    pub fn list(
        &self,
        folder: Folder,
        options: &ListOptions,
    ) -> Result<(Vec<Message>, Option<String>)> {
        let limit = options.limit.unwrap_or(DEFAULT_PAGE);
        if !(1..=MAX_PAGE).contains(&limit) {
            return Err(Error::Invalid(format!("limit must be from 1 to {MAX_PAGE}")).into());
        }
        let typed = options.search.as_deref().unwrap_or_default();
        if typed.chars().count() > MAX_SEARCH_LENGTH {
            let cause = format!("the limit for a search is {MAX_SEARCH_LENGTH} characters");
            return Err(Error::Invalid(cause).into());
        }
        let cursor = options.cursor.as_deref().filter(|cursor| !cursor.is_empty());
        let mut before = cursor
            .map_or(Ok(i64::MAX), str::parse)
            .map_err(|_| Error::invalid("the cursor is not one that a page gave"))?;

        let (db, query) = (self.store.read(), Query::parse(typed));
        let candidates = query.candidates(db, folder)?;
        let (mut page, mut bytes, mut checked, mut batch) = (Vec::new(), 0, 0, limit + 1);
        loop {
            let ids = candidates.fetch(db, folder, before, batch)?;
            for id in &ids {
                if self.matches(&query, *id)? {
                    if page.len() == limit as usize || bytes > MAX_PAGE_BYTES {
                        return Ok((page, Some(before.to_string())));
                    }
                    let message = self.get(*id)?;
                    bytes += message.text.len() + message.data.as_ref().map_or(0, Vec::len);
                    page.push(message);
                }
                before = id.0;
            }
            checked += batch;
            if ids.len() < batch as usize || checked >= MAX_CHECKED {
                return Ok((page, (ids.len() == batch as usize).then(|| before.to_string())));
            }
            batch = MAX_PAGE;
        }
    }

    pub fn get(&self, id: MessageId) -> Result<Message> {
        let db = self.store.read();
        let record = messages::get(db, id)?;
        let record = record.ok_or_else(|| Error::NotFound(format!("there is no message {id}")))?;
        let line = lines::get(db, record.line)?;
        Ok(Message {
            id,
            status: record.status,
            text: without_nul(record.text().to_owned()),
            data: record.data().map(<[u8]>::to_vec),
            ports: record.header.ports().map(|ports| (ports.source, ports.destination)),
            created: record.created,
            sent: record.sent,
            own_number: line.as_ref().and_then(|line| line.own_number.clone()),
            modem: line.map(|line| line.modem),
            alphabet: record.coding.map(|coding| coding.alphabet().name().to_owned()),
            parts: record.parts,
            flash: record.coding.and_then(Coding::class) == Some(Class::Flash),
            report: record.report,
            unread: record.unread,
            incomplete: record.incomplete,
            waiting: self.waiting_for(id, &record)?,
            history: messages::history(db, id)?,
            number: without_nul(record.number),
            author: record.author.map(without_nul),
            smsc: record.smsc,
            error: record.error.map(without_nul),
        })
    }

    /// Deleting a queued message cancels it. A part in flight may still arrive.
    pub fn delete(&mut self, ids: &[MessageId]) -> Result<u32> {
        let mut deleted = 0;
        for ids in ids.chunks(DELETES_A_COMMIT) {
            deleted += self.store.write(|db| {
                ids.iter().map(|id| Ok(u32::from(messages::delete(db, *id)?))).sum::<Result<u32>>()
            })?;
        }
        Ok(deleted)
    }

    pub fn mark_read(&mut self, ids: &[MessageId]) -> Result<()> {
        self.store.write(|db| Ok(ids.iter().try_for_each(|id| messages::mark_read(db, *id))?))
    }

    pub fn summary(&mut self) -> Result<Summary> {
        let refusal = self.refusal().map(|error| error.cause());
        let count = |folder| messages::count(self.store.read(), folder);
        let (inbox, unread) = count(Folder::Inbox)?;
        Ok(Summary {
            inbox,
            unread,
            outgoing: count(Folder::Outgoing)?.0,
            sent: count(Folder::Sent)?.0,
            failed: count(Folder::Failed)?.0,
            refusal,
            problems: self.problems(),
        })
    }

    fn matches(&self, query: &Query, id: MessageId) -> Result<bool> {
        let check = |row: &rusqlite::Row| {
            Ok(query.matches(row.get_ref(0)?.as_str()?, row.get_ref(1)?.as_str()?))
        };
        let sql = "SELECT number, text FROM message WHERE id = ?";
        Ok(query.is_empty() || self.store.read().row(sql, [id.0], check)? == Some(true))
    }

    fn waiting_for(&self, id: MessageId, record: &Record) -> Result<Option<String>> {
        if record.status != Status::Queued {
            return Ok(None);
        }
        let Some(job) = jobs::get(self.store.read(), id)? else { return Ok(None) };
        let time = job.plan.not_before.and_then(|time| jiff::Timestamp::from_second(time).ok());
        let only = job.plan.wanted_modem.or(job.started_on);
        Ok(Some(match (job.claimed_by, time) {
            (Some(modem), _) => {
                format!("the network to take part {} from {modem}", job.next_part + 1)
            }
            (None, Some(time)) => format!("its time, {time}"),
            (None, None) => self
                .fleet
                .obstacle(only.as_deref(), &self.settings, self.now.steady)
                .unwrap_or_else(|| "its turn".to_owned()),
        }))
    }
}
