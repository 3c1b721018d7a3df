//! The limit on failed logins.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use axum::http::StatusCode;

use crate::refusal::Refusal;
use crate::server::Peer;

const LIMIT: usize = 5;
const WINDOW: Duration = Duration::from_secs(60);

/// It stays small by itself, because passwords are checked one at a time.
#[derive(Default)]
pub struct Throttle {
    failures: VecDeque<(Peer, Instant)>,
}

impl Throttle {
    pub fn check(&mut self, peer: Peer, now: Instant) -> Result<(), Refusal> {
        self.failures.retain(|(_, at)| *at + WINDOW > now);
        if self.failures.iter().filter(|(other, _)| *other == peer).count() < LIMIT {
            return Ok(());
        }
        let cause = format!("too many failed logins: the limit is {LIMIT} a minute");
        Err(Refusal::new(StatusCode::TOO_MANY_REQUESTS, cause))
    }

    pub fn note_attempt(&mut self, peer: Peer, now: Instant) {
        self.failures.push_back((peer, now));
    }

    /// The last attempt did not fail after all.
    pub fn withdraw_attempt(&mut self) {
        self.failures.pop_back();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn five_failures_shut_one_address_out_for_a_minute() {
        let (mut throttle, now) = (Throttle::default(), Instant::now());
        let [guesser, other] = [1, 2].map(|host| Peer([127, 0, 0, host].into()));
        for _ in 0..5 {
            throttle.check(guesser, now).unwrap();
            throttle.note_attempt(guesser, now);
        }
        assert!(throttle.check(guesser, now + WINDOW / 2).is_err());
        assert!(throttle.check(other, now).is_ok());
        assert!(throttle.check(guesser, now + WINDOW).is_ok());
    }
}
