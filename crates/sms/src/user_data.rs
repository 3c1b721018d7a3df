//! The user data of one PDU (TS 23.040, 9.2.3.16 and 9.2.3.24), and the joining of several.

use crate::gsm7;
use crate::reader::{DecodeError, Reader};
use crate::{Alphabet, Coding, Header};

pub(crate) const MAX_OCTETS: usize = 140;
pub(crate) const MAX_SEPTETS: usize = 160;

/// Stands in a joined text for parts that never came.
const GAP: &str = "[…]";

/// What a message says.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Content {
    Text(String),
    Binary(Vec<u8>),
}

impl Content {
    /// Half a character is kept as data, for the phone to join with its other half.
    pub fn of_utf16(octets: &[u8]) -> Option<Self> {
        let (pairs, []) = octets.as_chunks() else { return None };
        let text = char::decode_utf16(pairs.iter().copied().map(u16::from_be_bytes));
        let text = text.collect::<Result<_, _>>();
        Some(text.map_or_else(|_| Self::Binary(octets.to_vec()), Self::Text))
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct UserData {
    pub coding: Coding,
    pub header: Header,
    /// Unpacked septets in the 7-bit alphabet, and octets in the others.
    pub body: Vec<u8>,
}

impl UserData {
    pub fn content(&self) -> Content {
        join(&[Some(self)])
    }

    pub(crate) fn read(
        reader: &mut Reader,
        coding: Coding,
        has_header: bool,
    ) -> Result<Self, DecodeError> {
        let length = usize::from(reader.field("the user data").octet()?);
        let packed = coding.alphabet() == Alphabet::Gsm7;
        let octets = reader.take(if packed { (length * 7).div_ceil(8) } else { length })?;
        let too_short = || reader.error("is shorter than its header");
        let (header, rest) = match has_header && length > 0 {
            true => Header::split_from(octets).ok_or_else(too_short)?,
            false => (Header::default(), octets),
        };
        let body = if packed {
            let start = septets_for(octets.len() - rest.len());
            gsm7::unpack(octets).get(start..length).ok_or_else(too_short)?.to_vec()
        } else {
            rest.to_vec()
        };
        Ok(Self { coding, header, body })
    }

    pub(crate) fn write(&self, out: &mut Vec<u8>) {
        let header = self.header.to_octets();
        if self.coding.alphabet() == Alphabet::Gsm7 {
            // Text starts on a septet boundary, so the header lies over leading zero septets.
            let septets = [&vec![0; septets_for(header.len())], &self.body[..]].concat();
            let mut octets = gsm7::pack(&septets);
            octets[..header.len()].copy_from_slice(&header);
            out.push(septets.len() as u8);
            out.extend(octets);
        } else {
            out.push((header.len() + self.body.len()) as u8);
            out.extend(header);
            out.extend(&self.body);
        }
    }
}

pub(crate) fn septets_for(octets: usize) -> usize {
    (octets * 8).div_ceil(7)
}

/// The content of a message from its parts in order, with `None` for one that is missing.
///
/// Neighbours in the same alphabet are joined before they are decoded, because some senders
/// split a character across two parts.
pub fn join(parts: &[Option<&UserData>]) -> Content {
    let present = || parts.iter().flatten();
    if present().any(|part| part.coding.alphabet() == Alphabet::Octets) {
        return Content::Binary(present().flat_map(|part| &part.body).copied().collect());
    }
    let script = |part: &Option<&UserData>| part.map(|p| (p.coding.alphabet(), p.header.tables()));
    let runs = parts.chunk_by(|left, right| script(left) == script(right)).map(|run| {
        let body: Vec<u8> = run.iter().flatten().flat_map(|part| &part.body).copied().collect();
        match script(&run[0]) {
            None => GAP.to_owned(),
            Some((Alphabet::Gsm7, tables)) => tables.decode(&body),
            Some(_) => decode_utf16(&body),
        }
    });
    Content::Text(runs.collect())
}

pub(crate) fn decode_utf16(octets: &[u8]) -> String {
    let units = octets.chunks(2).map(|pair| pair.try_into().map_or(0xFFFD, u16::from_be_bytes));
    char::decode_utf16(units).map(|unit| unit.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn part(alphabet: Alphabet, body: &[u8]) -> UserData {
        let coding = Coding::new(alphabet, None);
        UserData { coding, header: Header::default(), body: body.to_vec() }
    }

    #[test]
    fn a_character_split_across_parts_is_whole_again() {
        let emoji = [part(Alphabet::Ucs2, &[0xD8, 0x3D]), part(Alphabet::Ucs2, &[0xDE, 0x01])];
        assert_eq!(join(&[Some(&emoji[0]), Some(&emoji[1])]), Content::Text("😁".into()));
        let euro = [part(Alphabet::Gsm7, &[0x35, 0x1B]), part(Alphabet::Gsm7, &[0x65])];
        assert_eq!(join(&[Some(&euro[0]), Some(&euro[1])]), Content::Text("5€".into()));
    }

    #[test]
    fn parts_may_differ_in_alphabet_or_be_missing() {
        let (latin, cyrillic) = (part(Alphabet::Gsm7, b"a"), part(Alphabet::Ucs2, &[4, 0x2F]));
        let joined = join(&[Some(&latin), Some(&cyrillic), None, None, Some(&latin)]);
        assert_eq!(joined, Content::Text("aЯ[…]a".into()));
    }
}
