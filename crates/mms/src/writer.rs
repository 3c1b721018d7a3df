//! WSP's basic values (8.4.2.1), written.

use crate::charset::UTF_8_NUMBER;
use crate::reader::{HIGH_BIT, LENGTH_QUOTE, QUOTE};

pub fn uintvar(number: u64) -> Vec<u8> {
    let sevens = (0..=number.max(1).ilog2() / 7).rev();
    let byte = |place| (number >> (7 * place)) as u8 & !HIGH_BIT | u8::from(place > 0) << 7;
    sevens.map(byte).collect()
}

pub fn counted(content: &[u8]) -> Vec<u8> {
    match u8::try_from(content.len()) {
        Ok(length @ ..LENGTH_QUOTE) => [&[length], content].concat(),
        _ => [&[LENGTH_QUOTE], &uintvar(content.len() as u64)[..], content].concat(),
    }
}

pub fn long(number: u64) -> Vec<u8> {
    counted(&number.to_be_bytes()[(number.max(1).leading_zeros() / 8) as usize..])
}

/// A control character would read as a length or as the end, so it becomes a space.
pub fn text(text: &str) -> Vec<u8> {
    let text = text.replace(char::is_control, " ");
    let quote = text.starts_with(|first: char| !first.is_ascii()).then_some(QUOTE);
    quote.into_iter().chain(text.bytes()).chain([0]).collect()
}

pub fn encoded_string(string: &str) -> Vec<u8> {
    if string.is_ascii() {
        return text(string);
    }
    counted(&[vec![UTF_8_NUMBER | HIGH_BIT], text(string)].concat())
}

/// Nothing for a field that has no value.
pub fn field(code: u8, value: Option<Vec<u8>>) -> Vec<u8> {
    value.map(|value| [vec![code], value].concat()).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_as_short_as_they_can_be() {
        assert_eq!(
            [0, 127, 128, 0x87A5].map(uintvar),
            [&[0][..], &[127], &[0x81, 0], &[0x82, 0x8F, 0x25]]
        );
        assert_eq!([0, 255, 256].map(long), [&[1, 0][..], &[1, 255], &[2, 1, 0]]);
        assert_eq!((counted(&[7; 30])[0], &counted(&[7; 31])[..2]), (30, &[31, 31][..]));
    }
}
