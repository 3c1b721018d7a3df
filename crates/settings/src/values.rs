//! Kinds of value that check themselves as they are read.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use serde::de::{self, Deserializer, Visitor};
use serde::{Deserialize, Serialize, Serializer};

/// A whole number from `MIN` to `MAX`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub struct Ranged<const MIN: u32, const MAX: u32>(pub u32);

impl<const MAX: u32> Default for Ranged<0, MAX> {
    fn default() -> Self {
        Self(0)
    }
}

/// Up to a week, in seconds.
pub type Seconds<const MIN: u32> = Ranged<MIN, 604_800>;

impl<const MIN: u32> Seconds<MIN> {
    pub fn duration(self) -> Duration {
        Duration::from_secs(self.0.into())
    }
}

impl<'de, const MIN: u32, const MAX: u32> Deserialize<'de> for Ranged<MIN, MAX> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_i64(Range { min: MIN, max: MAX }).map(Self)
    }
}

struct Range {
    min: u32,
    max: u32,
}

impl Visitor<'_> for Range {
    type Value = u32;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "a whole number from {} to {}", self.min, self.max)
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<u32, E> {
        let within = u32::try_from(number).ok().filter(|n| (self.min..=self.max).contains(n));
        within
            .ok_or_else(|| E::custom(format!("{number} is not from {} to {}", self.min, self.max)))
    }
}

/// A string that must parse as a `T`. It is written back as it was given.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Parsed<T> {
    pub value: T,
    text: String,
}

impl<T: FromStr<Err: fmt::Debug>> Parsed<T> {
    /// For a default.
    pub(crate) fn known(text: &'static str) -> Self {
        text.parse().expect("a default is valid")
    }
}

impl<T: FromStr> FromStr for Parsed<T> {
    type Err = T::Err;

    fn from_str(text: &str) -> Result<Self, T::Err> {
        Ok(Self { value: text.parse()?, text: text.to_owned() })
    }
}

impl<'de, T: FromStr<Err: fmt::Display>> Deserialize<'de> for Parsed<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // A PIN or a phone number is easily written without its quotes.
        match toml::Value::deserialize(deserializer)? {
            toml::Value::String(text) => text.parse().map_err(de::Error::custom),
            toml::Value::Integer(number) => number.to_string().parse().map_err(de::Error::custom),
            _ => Err(de::Error::custom("must be a text in quotes")),
        }
    }
}

impl<T> Serialize for Parsed<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.text)
    }
}
