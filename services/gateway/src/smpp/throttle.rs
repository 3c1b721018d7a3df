//! Each account's limit, over all of its sessions.

use std::collections::HashMap;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use foxgate_settings::SmppAccount;

use crate::context::lock;

const MINUTE: Duration = Duration::from_secs(60);

/// When each one's minute began, and its messages since.
#[derive(Default)]
pub struct Throttle(Mutex<HashMap<String, (Instant, u32)>>);

impl Throttle {
    /// Counts a message, unless it is past the limit.
    pub fn admits(&self, account: &SmppAccount, now: Instant) -> bool {
        let mut all = lock(&self.0);
        let (start, count) = all.entry(account.system_id.value.0.clone()).or_insert((now, 0));
        if now >= *start + MINUTE {
            (*start, *count) = (now, 0);
        }
        let is_within = account.rate_limit.0 == 0 || *count < account.rate_limit.0;
        *count += u32::from(is_within);
        is_within
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limit_starts_anew_each_minute() {
        let settings: foxgate_settings::Settings =
            "smpp.account = [{ system_id = 'a', password = 'b', rate_limit = 2 }]".parse().unwrap();
        let (throttle, start) = (Throttle::default(), Instant::now());
        let admits =
            |at| throttle.admits(&settings.smpp.account[0], start + Duration::from_secs(at));
        assert_eq!([0, 1, 59, 60, 60, 61].map(admits), [true, true, false, true, true, false]);
    }
}
