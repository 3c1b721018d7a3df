//! How long the service centre keeps trying (TS 23.040, 9.2.3.12).

use std::time::Duration;

use crate::Timestamp;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Validity {
    Relative(u8),
    Absolute(Timestamp),
    Enhanced([u8; 7]),
}

impl Validity {
    /// The code of the longest relative period within `period`, and five minutes at the least.
    pub fn code_within(period: Duration) -> u8 {
        let fitting = (0..=u8::MAX).rev().find(|code| Self::period_of(*code) <= period);
        fitting.unwrap_or(0)
    }

    /// The period that a relative code stands for.
    pub fn period_of(code: u8) -> Duration {
        const DAY: u64 = 24 * 60;
        let code = u64::from(code);
        let minutes = match code {
            0..=143 => (code + 1) * 5,
            144..=167 => DAY / 2 + (code - 143) * 30,
            168..=196 => (code - 166) * DAY,
            _ => (code - 192) * 7 * DAY,
        };
        Duration::from_secs(minutes * 60)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn periods_round_down() {
        for (minutes, code) in
            [(1, 0), (14, 1), (720, 143), (1440, 167), (5760, 170), (50_400, 197), (9_999_999, 255)]
        {
            assert_eq!(Validity::code_within(Duration::from_secs(minutes * 60)), code);
        }
    }
}
