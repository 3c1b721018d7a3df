//! What a modem says without being asked.

use crate::Fields;

/// Printed first after a reboot: whatever was in flight is gone.
const BOOT_BANNERS: &[&str] = &["RDY", "START", "^SYSSTART", "AT-Command Interpreter ready"];

/// Printed as a modem's parts come up or go down, up to a minute after a reboot.
const STATE_BANNERS: &[&str] = &[
    "Call Ready",
    "SMS Ready",
    "SMS DONE",
    "PB DONE",
    "APP RDY",
    "POWERED DOWN",
    "NORMAL POWER DOWN",
    "UNDER-VOLTAGE POWER DOWN",
    "OVER-VOLTAGE POWER DOWN",
    "+PBREADY",
    "+CPIN:",
    "+CFUN:",
    "+QIND: SMS DONE",
    "+QIND: PB DONE",
    "+QUSIM:",
    "+QSIMSTAT:",
    "+SIMCARD:",
    "+WIND: 3",
    "+WIND: 4",
    "^SIMST:",
    "#QSS:",
];

const FULL_BANNERS: &[&str] = &["^SMMEMFULL", "+QIND: \"smsfull\"", "+SMS FULL", "+TSMSINFO: 322"];

/// Lines with no prefix that answer nothing.
const CHATTER: &[&str] = &[
    "RING",
    "NO CARRIER",
    "MISSED_CALL",
    "VOICE CALL:",
    "UNDER-VOLTAGE WARN",
    "OVER-VOLTAGE WARN",
];

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Notice {
    /// `+CMTI` or `+CDSI`: something was put into a slot.
    Stored {
        store: String,
        index: u32,
        is_report: bool,
    },
    /// `+CMT` or `+CDS`: a PDU that is stored nowhere.
    Direct(String),
    /// A `+CMGS` that came after its command was given up.
    Sent(u8),
    Ussd(Ussd),
    RegistrationChanged,
    /// The storage wants a look: it is full, or a notice about it could not be read.
    StorageChanged,
    Rebooted,
    /// The SIM or the radio came or went, so settings may be gone.
    StateChanged,
}

/// `+CUSD` (TS 27.007, 7.15).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Ussd {
    pub status: u8,
    pub text: Option<String>,
    pub coding: u8,
}

impl Ussd {
    /// The text may hold quotes, commas and line breaks: it runs from the first quote to the last.
    pub(crate) fn parse(whole: &str) -> Option<Self> {
        let status = Fields::of(whole, "+CUSD")?.number(0)?;
        let quoted =
            whole.split_once('"').map(|(_, rest)| rest.rsplit_once('"').unwrap_or((rest, "")));
        let coding = quoted.and_then(|(_, tail)| tail.trim_matches([',', ' ']).parse().ok());
        Some(Self {
            status,
            text: quoted.map(|(text, _)| text.to_owned()),
            coding: coding.unwrap_or(15),
        })
    }

    /// Whether the closing quote has come.
    pub(crate) fn is_whole(so_far: &str) -> bool {
        let Some((_, rest)) = so_far.split_once('"') else { return true };
        let is_coding = |tail: &str| tail.chars().all(|c| matches!(c, ',' | ' ' | '0'..='9'));
        rest.rsplit_once('"').is_some_and(|(_, tail)| is_coding(tail))
    }
}

impl Notice {
    /// The notices that take one line.
    pub(crate) fn parse(line: &str) -> Option<Self> {
        let starts_with_one = |banners: &[&str]| banners.iter().any(|b| line.starts_with(b));
        for (name, is_report) in [("+CMTI", false), ("+CDSI", true)] {
            if let Some(fields) = Fields::of(line, name) {
                return Some(match (fields.text(0), fields.number(1)) {
                    (Some(store), Some(index)) if store.chars().all(|c| c.is_ascii_graphic()) => {
                        Self::Stored { store: store.replace('"', ""), index, is_report }
                    }
                    _ => Self::StorageChanged,
                });
            }
        }
        if let Some(fields) = Fields::of(line, "+CMGS") {
            fields.number(0).map(Self::Sent)
        } else if starts_with_one(&["+CREG:", "+CGREG:", "+CEREG:", "+C5GREG:"]) {
            Some(Self::RegistrationChanged)
        } else if starts_with_one(FULL_BANNERS) {
            Some(Self::StorageChanged)
        } else if BOOT_BANNERS.contains(&line) {
            Some(Self::Rebooted)
        } else {
            starts_with_one(STATE_BANNERS).then_some(Self::StateChanged)
        }
    }
}

/// Whether a line is named, as `^RSSI:3` is, or is known to answer nothing. The other lines are
/// bare values: a PDU, an IMEI, a maker's name.
pub(crate) fn is_labelled(line: &str) -> bool {
    line.starts_with(['+', '^', '#', '*', '$', '%', '!', '_'])
        || CHATTER.iter().any(|chatter| line.starts_with(chatter))
}
