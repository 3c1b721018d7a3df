//! Black and white lists: one number or prefix a line.

use foxgate_files::text;
use foxgate_sms::{NumberError, PhoneNumber};

/// ITU-T E.164.
const MAX_DIGITS: usize = 15;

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
            // A spreadsheet's row may have a name beside the number.
            let cells = entry.split([',', ';', '\t']).filter(|cell| !cell.trim().is_empty());
            let (found, mut others): (Vec<_>, Vec<_>) = cells.map(prefix).partition(Result::is_ok);
            others.retain(|other| {
                found.is_empty() || other.as_ref().is_err_and(NumberError::is_mostly_digits)
            });
            list.prefixes.extend(found.into_iter().flatten().map(|it| it.digits().into()));
            list.mistakes
                .extend(others.into_iter().find_map(Result::err).map(|it| (index + 1, it)));
        }
        list.prefixes.sort_unstable();
        list
    }

    pub fn contains(&self, number: &PhoneNumber) -> bool {
        // A short number is dialled as it stands, so it can hold an international prefix.
        let digits = number.digits().strip_prefix("00").unwrap_or(number.digits());
        self.has_prefix_of(digits)
    }

    pub fn has_prefix_of(&self, digits: &str) -> bool {
        let listed = |prefix: &str| self.prefixes.binary_search_by(|p| (**p).cmp(prefix)).is_ok();
        (1..=digits.len()).any(|length| listed(&digits[..length]))
    }
}

fn prefix(cell: &str) -> Result<PhoneNumber, NumberError> {
    let cell = cell.trim().trim_matches(['"', '*']);
    // A spreadsheet writes a number as 12025550123.0.
    let whole = cell.strip_suffix(".0").filter(|rest| !rest.contains('.'));
    let prefix = PhoneNumber::prefix(whole.unwrap_or(cell))?;
    // Two numbers on a line would otherwise be one that matches nothing.
    if prefix.digits().len() > MAX_DIGITS { cell.parse() } else { Ok(prefix) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_of_a_spreadsheet_lists_its_number_or_is_a_mistake() {
        let listed = |line: &str, number: &str| {
            NumberList::parse(line.as_bytes()).contains(&number.parse().unwrap())
        };
        for line in [
            "12025550166,",
            "Bob\t12025550166",
            "1202555*",
            "12025550166.0",
            "\"+1 202 555 0166\";Bob",
        ] {
            assert!(listed(line, "12025550166") && listed(line, "s0012025550166"), "{line}");
            assert_eq!(NumberList::parse(line.as_bytes()).mistakes, []);
        }
        for line in ["12025550177 12025550178", "12025550166 2024-01-05", "12025550177,1.2E+10"] {
            assert_eq!(NumberList::parse(line.as_bytes()).mistakes.len(), 1, "{line}");
        }
    }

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
