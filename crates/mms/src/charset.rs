//! Character sets, by their IANA numbers or their names.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::reader::Value;

pub const UTF_8_NUMBER: u8 = 106;

pub type Charset = &'static Encoding;

/// `None` for ASCII too, which is what phones say when they have not looked.
pub fn of(value: Value) -> Option<Charset> {
    let label = match value.number() {
        None => value.name().filter(|name| !name.to_ascii_lowercase().ends_with("ascii"))?,
        Some(number @ 4..=13) => format!("iso-8859-{}", number - 3),
        Some(number @ 109..=112) => format!("iso-8859-{}", number - 96),
        Some(number @ 2250..=2258) => format!("windows-{}", number - 1000),
        Some(number) => label_of(number)?.to_owned(),
    };
    Encoding::for_label_no_replacement(label.as_bytes())
}

fn label_of(number: u64) -> Option<&'static str> {
    Some(match number {
        17 => "shift_jis",
        18 => "euc-jp",
        36 | 38 => "euc-kr",
        39 => "iso-2022-jp",
        106 => "utf-8",
        113 | 114 | 2025 => "gb18030",
        1000 | 1013 | 1015 => "utf-16be",
        1014 => "utf-16le",
        2026 => "big5",
        2084 => "koi8-r",
        2088 => "koi8-u",
        2259 => "tis-620",
        _ => return None,
    })
}

/// A byte-order mark overrules the set that was named.
pub fn decode(bytes: &[u8], charset: Option<Charset>) -> String {
    let guess = || if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 };
    let text = charset.unwrap_or_else(guess).decode(bytes).0;
    text.trim_end_matches('\0').replace('\0', "\u{FFFD}")
}
