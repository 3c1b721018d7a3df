//! Pauses between tries: short through a restart of the other side, and longer in an outage.

use std::time::Duration;

#[derive(Default)]
pub struct Backoff {
    failures: u32,
}

impl Backoff {
    pub fn pause(&mut self) -> Duration {
        self.failures = self.failures.saturating_add(1);
        Duration::from_secs(match self.failures {
            ..=4 => 1 << (self.failures - 1),
            5..=34 => 10,
            _ => 60,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pauses_stay_short_for_five_minutes() {
        let mut backoff = Backoff::default();
        let pauses: Vec<_> = (0..40).map(|_| backoff.pause().as_secs()).collect();
        assert_eq!(pauses[..5], [1, 2, 4, 8, 10]);
        assert!(pauses.iter().filter(|pause| **pause <= 15).sum::<u64>() >= 300);
        assert_eq!(pauses[39], 60);
    }
}
