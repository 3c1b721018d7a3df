//! Deleting old messages, if the settings ask for it.

use std::time::{Duration, Instant};

use foxgate_bus::queue::{Folder, MessageId};

use super::{CLOCK_IS_SET, Engine, Now};
use crate::fault::Result;
use crate::store::{Sql, days, messages};

const ROUND: Duration = Duration::from_secs(3600);
/// Between batches, so that the modems are served.
const BREATH: Duration = Duration::from_millis(50);
const BATCH: i64 = 100;
const DAY: i64 = 86_400;

pub struct Retention {
    pub due: Instant,
    last_look: Now,
}

impl Retention {
    pub fn new(now: Now) -> Self {
        Self { due: now.steady, last_look: now }
    }
}

impl Engine {
    /// Deletes a batch if one is due, and says when to come again.
    pub(super) fn apply_retention(&mut self) -> Result<Option<Instant>> {
        let (limits, now) = (self.settings.retention.clone(), self.now);
        let last = std::mem::replace(&mut self.retention.last_look, now);
        // A clock that was set wrong by mistake gets an hour to be put right.
        if now.seconds() - last.seconds() > (now.steady - last.steady).as_secs() as i64 + DAY {
            self.retention.due = now.steady + ROUND;
        }
        if limits.days.0 == 0 && limits.megabytes.0 == 0 {
            return Ok(None);
        }
        if self.retention.due <= now.steady {
            let is_too_large = limits.megabytes.0 > 0
                && self.store.size()? > u64::from(limits.megabytes.0) * 1_000_000;
            let ids = match limits.days.0 {
                _ if is_too_large => self.expendable(0..i64::MAX, i64::MAX)?,
                0 => Vec::new(),
                days => self.older_than(now.seconds() - i64::from(days) * DAY)?,
            };
            self.store.write(|db| {
                Ok(ids.iter().try_for_each(|id| messages::delete(db, *id).map(drop))?)
            })?;
            self.retention.due = now.steady + if ids.is_empty() { ROUND } else { BREATH };
        }
        Ok(Some(self.retention.due))
    }

    /// Messages from before the clock was set have no known age.
    fn older_than(&self, time: i64) -> Result<Vec<MessageId>> {
        let mut before = i64::MAX;
        while let Some(run) = days::run_before(self.store.read(), &(CLOCK_IS_SET..time), before)? {
            before = run.start;
            let ids = self.expendable(run, time)?;
            if !ids.is_empty() {
                return Ok(ids);
            }
        }
        Ok(Vec::new())
    }

    /// The oldest, but none that is queued or that a reader of the event log has yet to see.
    fn expendable(&self, ids: std::ops::Range<i64>, before_time: i64) -> Result<Vec<MessageId>> {
        let sql = "SELECT id FROM message NOT INDEXED WHERE id >= ? AND id < min(?, coalesce(
                       (SELECT min(message) FROM event WHERE id > (SELECT min(position) FROM reader)), ?2))
                   AND folder != ? AND created < ? ORDER BY id LIMIT ?";
        let values = [ids.start, ids.end, Folder::Outgoing as i64, before_time, BATCH];
        Ok(self.store.read().column(sql, values)?.into_iter().map(MessageId).collect())
    }
}
