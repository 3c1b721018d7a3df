//! `foxgate.toml`: its keys, their defaults, and errors that name the line and key.

mod engine;
mod error;
mod modem;
mod values;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub use engine::{Engine, Incoming, UnknownOutcome};
pub use error::SettingsError;
pub use modem::{AtLine, Modem, ModemName, Pin, SimPin};
pub use values::{Parsed, Ranged, Seconds};

/// The largest settings file that is read.
pub const MAX_FILE_SIZE: usize = 256 * 1024;

#[derive(Debug, Clone, Default, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    pub engine: Engine,
    pub spool: Spool,
    pub storage: Storage,
    pub modem: BTreeMap<ModemName, Modem>,
}

#[derive(Debug, Clone, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct Spool {
    pub charset: SpoolCharset,
    /// Files kept in each of `incoming`, `sent`, `failed` and `report`.
    pub keep: Ranged<1, 100_000>,
}

impl Default for Spool {
    fn default() -> Self {
        Self { charset: SpoolCharset::Utf8, keep: Ranged(1000) }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, Serialize)]
pub enum SpoolCharset {
    #[serde(rename = "utf-8")]
    Utf8,
    #[serde(rename = "iso")]
    Iso,
}

#[derive(Debug, Clone, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct Storage {
    /// With less free space than this, new messages are refused so that the rest goes on working.
    pub reserve_mb: Ranged<1, 1_000_000_000>,
}

impl Default for Storage {
    fn default() -> Self {
        Self { reserve_mb: Ranged(8) }
    }
}

impl Settings {
    /// Reads a settings file as any editor may have saved it.
    pub fn from_file(content: &[u8]) -> Result<Self, SettingsError> {
        foxgate_files::text::decode(content).parse()
    }

    pub fn from_table(table: toml::Table) -> Result<Self, SettingsError> {
        serde_path_to_error::deserialize(table).map_err(|error| SettingsError::of_value("", &error))
    }

    /// Every key that has a value, defaults included.
    pub fn to_table(&self) -> toml::Table {
        toml::Table::try_from(self).unwrap_or_default()
    }

    /// A modem's own settings, with the engine's PIN where it has none.
    pub fn of_modem(&self, name: &ModemName) -> Modem {
        let mut modem = self.modem.get(name).cloned().unwrap_or_default();
        modem.pin = modem.pin.or_else(|| self.engine.pin.clone());
        modem
    }
}

impl std::str::FromStr for Settings {
    type Err = SettingsError;

    fn from_str(text: &str) -> Result<Self, SettingsError> {
        let document = toml::Deserializer::parse(text);
        let document = document.map_err(|error| SettingsError::of_syntax(text, &error))?;
        serde_path_to_error::deserialize(document).map_err(|e| SettingsError::of_value(text, &e))
    }
}
