//! `[engine]`: how messages are sent and received.

use std::path::PathBuf;

use foxgate_sms::{Autosplit, Country, Language};
use serde::{Deserialize, Serialize};

use crate::{Parsed, Ranged, Seconds, SimPin};

#[derive(Debug, Clone, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct Engine {
    /// While it is off, nothing is sent and messages stay on the SIM.
    pub enabled: bool,
    /// The calling code that national numbers get.
    pub country: Option<Ranged<1, 999>>,
    pub incoming: Ranged<0, 2>,
    /// A syslog level.
    pub loglevel: Ranged<0, 7>,
    pub autosplit: Ranged<0, 3>,
    /// How long a modem that hangs, or fails one send after another, is left alone.
    pub blocktime: Seconds<0>,
    /// How long a modem rests after a failed send.
    pub errorsleeptime: Seconds<0>,
    pub pin: Option<Parsed<SimPin>>,
    /// Relative to the data folder.
    pub blacklist: Option<PathBuf>,
    pub whitelist: Option<PathBuf>,
    pub attempts: Ranged<1, 256>,
    /// Whether a message that does not say so itself asks for a delivery report.
    pub report: bool,
    pub shift_tables: Vec<Parsed<Language>>,
    pub max_parts: Ranged<1, 255>,
    /// How long after its latest part an incomplete message is shown as it is.
    pub part_timeout: Seconds<1>,
    pub unknown_outcome: UnknownOutcome,
}

impl Default for Engine {
    fn default() -> Self {
        Self {
            enabled: true,
            country: None,
            incoming: Ranged(1),
            loglevel: Ranged(5),
            autosplit: Ranged(3),
            blocktime: Ranged(60),
            errorsleeptime: Ranged(10),
            pin: None,
            blacklist: None,
            whitelist: None,
            attempts: Ranged(3),
            report: false,
            shift_tables: Vec::new(),
            max_parts: Ranged(255),
            part_timeout: Ranged(600),
            unknown_outcome: UnknownOutcome::Resend,
        }
    }
}

impl Engine {
    pub fn incoming(&self) -> Incoming {
        match self.incoming.0 {
            _ if !self.enabled => Incoming::Off,
            0 => Incoming::Off,
            1 => Incoming::InTurn,
            _ => Incoming::First,
        }
    }

    pub fn country(&self) -> Option<Country> {
        self.country.map(|code| Country(code.0 as u16))
    }

    pub fn autosplit(&self) -> Autosplit {
        Autosplit::try_from(self.autosplit.0 as u8).unwrap_or_default()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Incoming {
    /// Messages stay on the SIM.
    Off,
    /// Reading and sending take turns.
    InTurn,
    /// Nothing is sent while a message waits to be read.
    First,
}

/// What becomes of a part that was in flight at a crash or a time-out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum UnknownOutcome {
    Resend,
    Fail,
}
