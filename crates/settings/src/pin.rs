//! A wire of the board.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use crate::Parsed;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Pin {
    /// `gpiochip0:22`
    Gpio { chip: PathBuf, line: u32 },
    /// A GPIO line by the kernel's name for it, such as `pioA22`.
    Named(String),
    /// A file that takes `1` and `0`, such as a USB device's `authorized`.
    File(PathBuf),
    /// `none`, which takes back a pin that the board's file sets.
    Unset,
}

impl Pin {
    pub fn of(setting: &Option<Parsed<Self>>) -> Option<&Self> {
        setting.as_ref().map(|pin| &pin.value).filter(|pin| **pin != Self::Unset)
    }
}

impl FromStr for Pin {
    type Err = &'static str;

    fn from_str(pin: &str) -> Result<Self, Self::Err> {
        let by_number = |rest: &str| {
            let (chip, line) = rest.split_once(':')?;
            let chip = format!("/dev/gpiochip{}", chip.parse::<u32>().ok()?).into();
            Some(Self::Gpio { chip, line: line.parse().ok()? })
        };
        let is_name = pin.starts_with(|c: char| c.is_ascii_alphabetic())
            && pin.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
        let found = match pin.strip_prefix("gpiochip") {
            Some(rest) => by_number(rest),
            None if pin == "none" => Some(Self::Unset),
            None if pin.starts_with('/') => Some(Self::File(pin.into())),
            None => is_name.then(|| Self::Named(pin.to_owned())),
        };
        found.ok_or(
            "a pin is like \"pioA22\" or \"gpiochip0:22\", the path of a file that takes 1 and 0, \
             or \"none\"",
        )
    }
}

impl fmt::Display for Pin {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Gpio { chip, line } => write!(formatter, "line {line} of {}", chip.display()),
            Self::Named(name) => formatter.write_str(name),
            Self::File(path) => path.display().fmt(formatter),
            Self::Unset => formatter.write_str("none"),
        }
    }
}
