//! `[time]`: where the time comes from, and its zone.

use std::str::FromStr;

use jiff::tz::TimeZone;
use serde::{Deserialize, Serialize};

use crate::{HostName, Parsed};

#[derive(Debug, Clone, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct Time {
    pub ntp: bool,
    pub servers: Vec<Parsed<HostName>>,
    /// Without one, the machine's own applies.
    pub zone: Option<Parsed<Zone>>,
}

impl Default for Time {
    fn default() -> Self {
        Self { ntp: true, servers: vec![Parsed::known("pool.ntp.org")], zone: None }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Zone(pub TimeZone);

impl FromStr for Zone {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let zone = TimeZone::get(name).ok().filter(|zone| zone.iana_name().is_some());
        zone.map(Self).ok_or_else(|| format!("{name:?} is not a time zone like \"Europe/Rome\""))
    }
}
