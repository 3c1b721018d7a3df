//! From the levels of the keys to presses: debouncing, repeating, and a long R as C.

use std::time::{Duration, Instant};

use foxgate_bus::panel::Key;

const DEBOUNCE: Duration = Duration::from_millis(20);
const FIRST_REPEAT: Duration = Duration::from_millis(600);
const REPEAT: Duration = Duration::from_millis(200);
const LONG_PRESS: Duration = Duration::from_millis(700);

pub struct Keypad {
    has_centre: bool,
    /// The latest reading, and since when it has been so.
    reading: (Option<Key>, Instant),
    held: Option<Key>,
    /// When holding it does something more.
    hold_due: Option<Instant>,
}

impl Keypad {
    pub fn new(has_centre: bool, now: Instant) -> Self {
        Self { has_centre, reading: (None, now), held: None, hold_due: None }
    }

    /// While this is so, it must be given readings often.
    pub fn is_busy(&self) -> bool {
        self.reading.0 != self.held || self.hold_due.is_some()
    }

    /// `down` is the key that is down now, if it is the only one.
    pub fn read(&mut self, down: Option<Key>, now: Instant) -> Option<Key> {
        if down != self.reading.0 {
            self.reading = (down, now);
        }
        if down == self.held {
            return self.on_hold(now);
        }
        if now < self.reading.1 + DEBOUNCE {
            return None;
        }
        if let Some(released) = self.held.take() {
            let was_short = self.hold_due.take().is_some();
            return (self.stands_for_two(released) && was_short).then_some(released);
        }
        let key = down?;
        let time = if self.stands_for_two(key) { LONG_PRESS } else { FIRST_REPEAT };
        (self.held, self.hold_due) = (down, (key != Key::Centre).then(|| now + time));
        (!self.stands_for_two(key)).then_some(key)
    }

    fn on_hold(&mut self, now: Instant) -> Option<Key> {
        let key = self.held?;
        self.hold_due.take_if(|due| *due <= now)?;
        if self.stands_for_two(key) {
            return Some(Key::Centre);
        }
        self.hold_due = Some(now + REPEAT);
        Some(key)
    }

    fn stands_for_two(&self, key: Key) -> bool {
        key == Key::Right && !self.has_centre
    }
}
