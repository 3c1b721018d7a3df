//! USSD strings, which use the cell broadcast codings (TS 23.038, 5 and 6.1.2.3).

use crate::gsm7::{self, Tables};
use crate::user_data::decode_utf16;

const PADDING: u8 = b'\r';

/// Packed septets, for modems that pass USSD to the network untouched.
pub fn pack(text: &str) -> Option<Vec<u8>> {
    let mut septets = Tables::default().encode(text)?;
    // Seven spare zero bits would read as '@'.
    if septets.len() % 8 == 7 {
        septets.push(PADDING);
    }
    Some(gsm7::pack(&septets))
}

/// The text of a reply as the modem printed it. `packed` says that 7-bit text comes as hex.
pub fn decode(printed: &str, coding: u8, packed: bool) -> String {
    let Ok(octets) = hex::decode(printed) else { return printed.to_owned() };
    match (coding >> 4, coding >> 2 & 3) {
        // Two octets name the language.
        _ if coding == 0x11 => decode_utf16(octets.get(2..).unwrap_or_default()),
        (0x4..=0x7 | 0x9, 2) => decode_utf16(&octets),
        (0x4..=0x7 | 0x9 | 0xF, 1) => octets.into_iter().map(char::from).collect(),
        _ if packed => {
            let mut septets = gsm7::unpack(&octets);
            if octets.len() % 7 == 0 && matches!(septets.last(), Some(&PADDING | 0)) {
                septets.pop();
            }
            Tables::default().decode(&septets)
        }
        _ => printed.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_pack_with_padding() {
        assert_eq!(hex::encode_upper(pack("*100#").unwrap()), "AA180C3602");
        assert_eq!(decode(&hex::encode(pack("*123*1#").unwrap()), 15, true), "*123*1#");
    }

    #[test]
    fn replies_in_each_coding() {
        assert_eq!(decode("Credit: 5.00", 15, false), "Credit: 5.00");
        assert_eq!(decode("1234", 15, false), "1234");
        assert_eq!(decode("003520AC", 72, false), "5€");
        assert_eq!(decode("4F4B", 68, false), "OK");
    }
}
