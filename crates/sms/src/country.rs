//! National numbers, made international by the country that the box is in.

use crate::number::MAX_SHORT_CODE_DIGITS;
use crate::{NumberError, NumberKind, PhoneNumber};

/// A calling code, such as 39.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Country(pub u16);

impl Country {
    /// Reads a number as a person in this country would. With `+`, `00` or `s` it stands as it is.
    pub fn parse(country: Option<Self>, input: &str) -> Result<PhoneNumber, NumberError> {
        let number: PhoneNumber = input.parse()?;
        let typed_digits: String = input.chars().filter(char::is_ascii_digit).collect();
        let is_marked = input.contains(['+', 's', 'S']) || typed_digits.starts_with("00");
        let country = country.filter(|_| !is_marked && typed_digits.len() > MAX_SHORT_CODE_DIGITS);
        match country.and_then(|country| Some((country, country.national_part(&typed_digits)?))) {
            Some((Self(code), national)) => format!("+{code}{national}").parse(),
            None => Ok(number),
        }
    }

    /// How an international number is dialled from inside this country, if that starts with 0.
    pub fn dialled_at_home(self, number: &PhoneNumber) -> Option<String> {
        let digits =
            Some(number.digits()).filter(|_| number.kind() == NumberKind::International)?;
        let dialled =
            format!("{}{}", self.trunk_prefix(), digits.strip_prefix(&self.0.to_string())?);
        dialled.starts_with('0').then_some(dialled)
    }

    fn national_part(self, digits: &str) -> Option<&str> {
        let has_trunk = digits.starts_with('0') || (self.0 == 7 && digits.len() == 11);
        match digits.strip_prefix(self.trunk_prefix()).filter(|_| has_trunk) {
            Some(national) => Some(national),
            // Anything longer has a country code already, which the guide writes without a plus.
            None => (digits.len() <= self.national_length()).then_some(digits),
        }
    }

    fn trunk_prefix(self) -> &'static str {
        match self.0 {
            // Italy, San Marino and Côte d'Ivoire keep their 0 from abroad.
            39 | 378 | 225 => "",
            36 => "06",
            7 => "8",
            _ => "0",
        }
    }

    fn national_length(self) -> usize {
        match self.0 {
            354 => 7,
            45 | 47 | 65 | 356 | 357 | 370 | 371 | 372 | 852 => 8,
            31..=34 | 41 | 46 | 48 | 61 | 351..=353 | 420 | 421 => 9,
            55 | 86 => 11,
            _ => 10,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn national_numbers_gain_the_code_and_others_stand() {
        for (code, typed, digits) in [
            (44, "07700 900123", "447700900123"),
            (44, "7700900123", "447700900123"),
            (44, "447700900123", "447700900123"),
            (44, "12025550123", "12025550123"),
            (44, "+45 20 12 34 56", "4520123456"),
            (44, "s07700900123", "07700900123"),
            (44, "4242", "4242"),
            (39, "393 1234567", "393931234567"),
            (39, "02 1234567", "39021234567"),
            (1, "(202) 555-0123", "12025550123"),
            (45, "20 12 34 56", "4520123456"),
            (45, "4520123456", "4520123456"),
            (7, "8 900 000 00 00", "79000000000"),
        ] {
            assert_eq!(
                Country::parse(Some(Country(code)), typed).unwrap().digits(),
                digits,
                "{typed}"
            );
        }
    }
}
