//! Local time, in the zone that `time.zone` sets.

use std::sync::{PoisonError, RwLock};

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;

static ZONE: RwLock<Option<TimeZone>> = RwLock::new(None);

pub(crate) fn set_zone(zone: Option<TimeZone>) {
    *ZONE.write().unwrap_or_else(PoisonError::into_inner) = zone;
}

pub fn zone() -> TimeZone {
    ZONE.read().unwrap_or_else(PoisonError::into_inner).clone().unwrap_or_else(TimeZone::system)
}

pub fn local(seconds: i64) -> DateTime {
    zone().to_datetime(Timestamp::from_second(seconds).unwrap_or_default())
}

/// As people read it, to the second.
pub fn local_time(seconds: i64) -> String {
    local(seconds).strftime("%Y-%m-%d %H:%M:%S").to_string()
}

pub fn now() -> i64 {
    Timestamp::now().as_second()
}
