//! `[panel]` and `[indicator]`: the LCD, its keys, the LED and the buzzer.

use std::path::PathBuf;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{Parsed, Pin, Ranged, Seconds};

type I2cAddress = Ranged<0x08, 0x77>;

#[derive(Debug, Clone, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct Panel {
    /// Without a bus, the panel is an emulated one.
    pub i2c: Option<PathBuf>,
    pub lcd_address: I2cAddress,
    pub contrast: Ranged<0, 63>,
    /// Where the PCF8574 may be.
    pub expander_addresses: Vec<I2cAddress>,
    pub backlight_bit: Ranged<0, 7>,
    /// Zero keeps it on.
    pub backlight_timeout: Seconds<0>,
    pub password_reset: bool,
    pub keys: Keys,
}

impl Default for Panel {
    fn default() -> Self {
        Self {
            i2c: None,
            lcd_address: Ranged(0x3E),
            contrast: Ranged(2),
            expander_addresses: Vec::new(),
            backlight_bit: Ranged(4),
            backlight_timeout: Ranged(60),
            password_reset: true,
            keys: Keys::default(),
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct Keys {
    pub left: Option<Parsed<KeyWire>>,
    pub right: Option<Parsed<KeyWire>>,
    pub up: Option<Parsed<KeyWire>>,
    pub down: Option<Parsed<KeyWire>>,
    pub centre: Option<Parsed<KeyWire>>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum KeyWire {
    /// `bit3` of the expander, which the key pulls low.
    Bit(u8),
    /// A GPIO line that the key raises, or with `!` in front pulls low.
    Line { pin: Pin, is_active_low: bool },
}

impl FromStr for KeyWire {
    type Err = &'static str;

    fn from_str(wire: &str) -> Result<Self, Self::Err> {
        match wire.strip_prefix("bit").and_then(|bit| bit.parse().ok()) {
            Some(bit @ 0..8) => Ok(Self::Bit(bit)),
            Some(_) => Err("the expander has bit0 to bit7"),
            None => {
                let pin = wire.trim_start_matches('!').parse()?;
                Ok(Self::Line { pin, is_active_low: wire.starts_with('!') })
            }
        }
    }
}

#[derive(Debug, Clone, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct Indicator {
    pub led: Option<Parsed<Pin>>,
    pub buzzer: Option<Parsed<Pin>>,
    /// Whether an incoming message sounds the buzzer.
    pub beep: bool,
}

impl Default for Indicator {
    fn default() -> Self {
        Self { led: None, buzzer: None, beep: true }
    }
}
