//! Address fields (TS 23.040, 9.1.2.5).

use std::fmt;

use crate::gsm7::{self, Tables};
use crate::reader::{DecodeError, Reader};

const DIGITS: &[u8; 15] = b"0123456789*#abc";
const FILLER: u8 = 0x0F;

/// A sender, recipient or service centre as a PDU gives it: digits or a name.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Address {
    type_octet: u8,
    value: String,
}

impl Address {
    pub(crate) fn digits(type_octet: u8, digits: &str) -> Self {
        Self { type_octet, value: digits.to_owned() }
    }

    /// A sender's name, if it fits the field's 11 septets.
    pub fn alphanumeric(name: &str) -> Option<Self> {
        let fits = (1..=11).contains(&Tables::default().encode(name)?.len());
        fits.then(|| Self { type_octet: 0xD0, value: name.to_owned() })
    }

    /// The type-of-address octet: 0x91 is an international number.
    pub fn type_octet(&self) -> u8 {
        self.type_octet
    }

    pub fn as_str(&self) -> &str {
        &self.value
    }

    pub(crate) fn read(reader: &mut Reader) -> Result<Self, DecodeError> {
        let semi_octets = usize::from(reader.octet()?);
        let type_octet = reader.octet()?;
        let octets = reader.take(semi_octets.div_ceil(2))?;
        Ok(Self::from_octets(type_octet, octets, semi_octets))
    }

    /// The service centre's length counts octets, its type included, and may be zero (TS 27.005).
    pub(crate) fn read_smsc(reader: &mut Reader) -> Result<Option<Self>, DecodeError> {
        let length = usize::from(reader.octet()?);
        if length > 11 {
            return Err(reader.error("is longer than 11 octets"));
        }
        let field = reader.take(length)?.split_first();
        Ok(field.map(|(kind, octets)| Self::from_octets(*kind, octets, octets.len() * 2)))
    }

    pub(crate) fn write(&self, out: &mut Vec<u8>) {
        let (semi_octets, octets) = self.to_octets();
        out.extend([semi_octets as u8, self.type_octet]);
        out.extend(octets);
    }

    pub(crate) fn write_smsc(smsc: Option<&Self>, out: &mut Vec<u8>) {
        let Some(smsc) = smsc else { return out.push(0) };
        let (_, octets) = smsc.to_octets();
        out.extend([octets.len() as u8 + 1, smsc.type_octet]);
        out.extend(octets);
    }

    fn from_octets(type_octet: u8, octets: &[u8], semi_octets: usize) -> Self {
        let value = if is_alphanumeric(type_octet) {
            let mut septets = gsm7::unpack(octets);
            septets.truncate(semi_octets * 4 / 7);
            // Centres that count whole octets leave seven spare bits after a 7-letter name.
            if septets.len() == 8 && septets[7] == 0 {
                septets.pop();
            }
            Tables::default().decode(&septets)
        } else {
            let nibbles = octets.iter().flat_map(|octet| [octet & 0x0F, octet >> 4]);
            let digits = nibbles.take(semi_octets).filter_map(|n| DIGITS.get(usize::from(n)));
            digits.copied().map(char::from).collect()
        };
        Self { type_octet, value }
    }

    fn to_octets(&self) -> (usize, Vec<u8>) {
        if is_alphanumeric(self.type_octet) {
            let septets = Tables::default().encode(&self.value).unwrap_or_default();
            return ((septets.len() * 7).div_ceil(4), gsm7::pack(&septets));
        }
        let nibble = |digit: Option<&u8>| {
            DIGITS.iter().position(|known| Some(known) == digit).map_or(FILLER, |at| at as u8)
        };
        let pairs = self.value.as_bytes().chunks(2);
        (self.value.len(), pairs.map(|p| nibble(p.first()) | nibble(p.get(1)) << 4).collect())
    }
}

fn is_alphanumeric(type_octet: u8) -> bool {
    type_octet & 0x70 == 0x50
}

impl fmt::Display for Address {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_seven_letter_name_gains_no_at_sign() {
        for semi_octets in [13, 14] {
            let mut field = vec![semi_octets, 0xD0];
            field.extend(gsm7::pack(b"MyBank1"));
            assert_eq!(Address::read(&mut Reader::new(&field)).unwrap().as_str(), "MyBank1");
        }
    }

    #[test]
    fn a_name_must_fit_the_field() {
        assert!(Address::alphanumeric("ElevenChars").is_some());
        assert!(Address::alphanumeric("Twelve Chars").is_none());
        assert!(Address::alphanumeric("Банк").is_none());
    }
}
