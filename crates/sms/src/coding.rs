//! The data coding scheme (TS 23.038, 4).

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Alphabet {
    Gsm7 = 0,
    Octets = 1,
    /// Called UCS-2 in the standard, and UTF-16 on every phone.
    Ucs2 = 2,
}

impl Alphabet {
    pub fn name(self) -> &'static str {
        match self {
            Self::Gsm7 => "gsm7",
            Self::Octets => "8bit",
            Self::Ucs2 => "ucs2",
        }
    }
}

/// Where the receiving phone puts a message. The value is the class number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Class {
    /// Shown at once and not stored.
    Flash = 0,
    Phone = 1,
    Sim = 2,
    Terminal = 3,
}

impl Class {
    pub fn from_number(number: u8) -> Option<Self> {
        [Self::Flash, Self::Phone, Self::Sim, Self::Terminal].get(usize::from(number)).copied()
    }
}

/// The TP-DCS octet.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Coding(pub u8);

impl Coding {
    pub fn new(alphabet: Alphabet, class: Option<Class>) -> Self {
        Self((alphabet as u8) << 2 | class.map_or(0, |class| 0x10 | class as u8))
    }

    /// Reserved codings read as 7-bit, as the standard asks. Compressed text reads as data.
    pub fn alphabet(self) -> Alphabet {
        match (self.0 >> 4, self.0 >> 2 & 3) {
            (0x2 | 0x3 | 0x6 | 0x7, _) | (0x0..=0x7, 1) | (0xF, 1 | 3) => Alphabet::Octets,
            (0x0..=0x7, 2) | (0xE, _) => Alphabet::Ucs2,
            _ => Alphabet::Gsm7,
        }
    }

    pub fn class(self) -> Option<Class> {
        let has_class = matches!(self.0 >> 4, 0x1 | 0x3 | 0x5 | 0x7 | 0xF);
        Class::from_number(self.0 & 3).filter(|_| has_class)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn coding_groups() {
        for (octet, alphabet, class) in [
            (0x03, Alphabet::Gsm7, None),
            (0x0C, Alphabet::Gsm7, None),
            (0x18, Alphabet::Ucs2, Some(Class::Flash)),
            (0x20, Alphabet::Octets, None),
            (0x48, Alphabet::Ucs2, None),
            (0x88, Alphabet::Gsm7, None),
            (0xD8, Alphabet::Gsm7, None),
            (0xE0, Alphabet::Ucs2, None),
            (0xF0, Alphabet::Gsm7, Some(Class::Flash)),
            (0xF6, Alphabet::Octets, Some(Class::Sim)),
        ] {
            let coding = Coding(octet);
            assert_eq!((coding.alphabet(), coding.class()), (alphabet, class), "{octet:02X}");
        }
    }
}
