//! When a file in `outgoing` is finished. Scripts make an empty file there and append to it.

use std::collections::HashMap;
use std::ffi::{OsStr, OsString};
use std::time::{Duration, Instant};

/// How long a file that was written in place must hold still.
const STILL: Duration = Duration::from_millis(500);
/// The same, for one that has no body yet or that its writer still has open.
const UNFINISHED: Duration = Duration::from_secs(10);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Change {
    /// Renamed into place, so it is whole.
    Arrived,
    /// Written to, and not closed yet.
    Growing,
    /// Closed, made, or found there.
    Touched,
}

#[derive(Default)]
pub struct Settling {
    files: HashMap<OsString, Waiting>,
}

struct Waiting {
    changed: Instant,
    wait: Duration,
}

/// A file whose wait is over.
pub struct Due {
    pub name: OsString,
    waiting: Waiting,
}

impl Due {
    /// Whether it is worth waiting for a body that it does not have yet.
    pub fn may_still_grow(&self) -> bool {
        self.waiting.wait == STILL
    }
}

impl Settling {
    pub fn note(&mut self, name: &OsStr, change: Change, now: Instant) {
        let wait = match change {
            Change::Arrived => Duration::ZERO,
            Change::Growing => UNFINISHED,
            Change::Touched => STILL,
        };
        self.files.insert(name.to_owned(), Waiting { changed: now, wait });
    }

    pub fn wait_for_body(&mut self, due: Due) {
        self.files.insert(due.name, Waiting { wait: UNFINISHED, ..due.waiting });
    }

    pub fn next_due(&self) -> Option<Instant> {
        self.files.values().map(|waiting| waiting.changed + waiting.wait).min()
    }

    /// The due file that was finished first.
    pub fn take_due(&mut self, now: Instant) -> Option<Due> {
        let due = self.files.iter().filter(|(_, waiting)| waiting.changed + waiting.wait <= now);
        let name = due.min_by_key(|(name, waiting)| (waiting.changed, *name))?.0.clone();
        self.files.remove_entry(&name).map(|(name, waiting)| Due { name, waiting })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_file_waits_its_own_time() {
        let (mut settling, start) = (Settling::default(), Instant::now());
        let at = |milliseconds| start + Duration::from_millis(milliseconds);
        settling.note("renamed".as_ref(), Change::Arrived, start);
        settling.note("open".as_ref(), Change::Growing, at(1));
        settling.note("appended".as_ref(), Change::Touched, start);
        settling.note("appended".as_ref(), Change::Touched, at(400));

        let renamed = settling.take_due(start).unwrap();
        assert!(renamed.name == "renamed" && !renamed.may_still_grow());
        assert_eq!(settling.next_due(), Some(at(900)));
        assert!(settling.take_due(at(899)).is_none());

        let appended = settling.take_due(at(900)).unwrap();
        assert!(appended.may_still_grow());
        settling.wait_for_body(appended);
        assert!(settling.take_due(at(10_000)).is_none());
        assert_eq!(settling.take_due(at(10_001)).unwrap().name, "open");
        assert!(!settling.take_due(at(10_400)).unwrap().may_still_grow());
    }
}
