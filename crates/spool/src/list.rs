//! Black and white lists: one number or prefix a line.

use foxgate_files::text;
use foxgate_sms::{NumberError, PhoneNumber};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct NumberList {
    /// Sorted.
    prefixes: Vec<Box<str>>,
    /// Lines that hold no number, counted from 1. The rest of the list still applies.
    pub mistakes: Vec<(usize, NumberError)>,
}

impl NumberList {
    /// The largest list file that is read.
    pub const MAX_FILE_SIZE: usize = 1024 * 1024;

    pub fn parse(content: &[u8]) -> Self {
        let mut list = Self::default();
        for (index, line) in text::decode(content).lines().enumerate() {
            let entry = line.split('#').next().unwrap_or_default().trim().trim_matches('"');
            // smstools sorts a whitelist into queues with [name] lines.
            if entry.is_empty() || (entry.starts_with('[') && entry.ends_with(']')) {
                continue;
            }
            match PhoneNumber::prefix(entry) {
                Ok(prefix) => list.prefixes.push(prefix.digits().into()),
                Err(error) => list.mistakes.push((index + 1, error)),
            }
        }
        list.prefixes.sort_unstable();
        list
    }

    pub fn contains(&self, number: &PhoneNumber) -> bool {
        let digits = number.digits();
        let listed = |prefix: &str| self.prefixes.binary_search_by(|p| (**p).cmp(prefix)).is_ok();
        (1..=digits.len()).any(|length| listed(&digits[..length]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prefixes_match_however_they_are_written() {
        let list = NumberList::parse(
            "\u{FEFF}+39 899 # premium\r\n\r\n[main]\r\n0044 7700 900123\r\nBob\r\ns4242"
                .as_bytes(),
        );
        for (number, listed) in [
            ("39899123456", true),
            ("+447700900123", true),
            ("4242", true),
            ("393491234567", false),
        ] {
            assert_eq!(list.contains(&number.parse().unwrap()), listed, "{number}");
        }
        assert_eq!(list.mistakes.iter().map(|mistake| mistake.0).collect::<Vec<_>>(), [5]);
    }
}
