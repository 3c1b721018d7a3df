//! `[mqtt]`: the broker, and Home Assistant behind it.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{Parsed, Server};

const MAX_LEVEL: usize = 40;

#[derive(Debug, Clone, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct Mqtt {
    pub server: Option<Parsed<Server>>,
    pub tls: bool,
    pub user: Option<String>,
    pub password: Option<String>,
    /// Boxes with the same one share their work.
    pub topic: Parsed<Level>,
    /// Each of them has its own.
    pub name: Parsed<Level>,
    pub home_assistant: bool,
    /// Numbers, contacts and groups, which each become a notify entity.
    pub notify: Vec<String>,
}

impl Default for Mqtt {
    fn default() -> Self {
        let (server, tls, user, password, notify) = Default::default();
        let (topic, name) = (Parsed::known("foxgate"), Parsed::known("box1"));
        Self { server, tls, user, password, topic, name, home_assistant: true, notify }
    }
}

/// One level of a topic, of the characters that Home Assistant takes in an id.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Level(pub String);

impl FromStr for Level {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let is_plain = text.bytes().all(|it| it.is_ascii_alphanumeric() || b"-_".contains(&it));
        let level =
            (is_plain && (1..=MAX_LEVEL).contains(&text.len())).then(|| Self(text.to_owned()));
        level.ok_or_else(|| format!("write 1 to {MAX_LEVEL} letters, digits, - or _"))
    }
}
