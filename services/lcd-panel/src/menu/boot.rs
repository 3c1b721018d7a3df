//! The screens of a boot and a stop, which take no keys.

use crate::frame::Frame;

/// Each names the unit that is being waited for.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum Phase {
    Starting(String),
    /// The boot goes on, but this unit has failed.
    Failing(String),
    #[default]
    Running,
    Stopping(String),
}

impl Phase {
    pub fn draw(&self) -> Option<Frame> {
        match self {
            Self::Starting(unit) => Some(Frame::new("Starting", unit)),
            Self::Failing(unit) => Some(Frame::new("Failed", unit)),
            Self::Running => None,
            Self::Stopping(unit) => Some(Frame::new("Stopping", unit)),
        }
    }
}
