//! `org.foxgate.Indicator1`: the LED and the buzzer.

use zbus::{DeserializeDict, Type};

pub const NAME: &str = "org.foxgate.Indicator1";
pub const PATH: &str = "/org/foxgate/Indicator1";

words!(Pattern {
    Received = 0 => "received",
    Sent = 1 => "sent",
    Failed = 2 => "failed",
    NoNetwork = 3 => "no-network",
    Blink = 4 => "blink",
    Beep = 5 => "beep",
});

/// All of its properties.
#[derive(Debug, Clone, Default, PartialEq, DeserializeDict, Type)]
#[zbus(signature = "a{sv}", rename_all = "PascalCase")]
pub struct IndicatorView {
    /// The one that is playing, or empty.
    pub pattern: String,
    pub led: bool,
    pub buzzer: bool,
    pub flashes: u32,
    pub beeps: u32,
    pub has_buzzer: bool,
    pub problem: String,
}
