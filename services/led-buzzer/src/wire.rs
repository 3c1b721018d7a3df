//! The LED's or the buzzer's pin, which may be unset or broken.

use foxgate_pins::{Complaint, Output};
use foxgate_settings::{Parsed, Pin};

pub struct Wire {
    output: Option<Output>,
    /// What the pin was last set to, if that worked.
    level: Option<bool>,
    pub complaint: Complaint,
}

impl Wire {
    pub fn new(part: &'static str, setting: &Option<Parsed<Pin>>, is_simulated: bool) -> Self {
        let output = Pin::of(setting).map(Output::new);
        if output.is_none() && !is_simulated {
            log::info!("{part} has no pin in the settings");
        }
        Self { output, level: None, complaint: Complaint::about(part) }
    }

    pub fn has_pin(&self) -> bool {
        self.output.is_some()
    }

    pub fn set(&mut self, is_on: bool) {
        if let Some(output) = self.output.as_mut().filter(|_| self.level != Some(is_on)) {
            self.level = self.complaint.note(output.set(is_on)).map(|()| is_on);
        }
    }
}

/// A buzzer must not be left sounding.
impl Drop for Wire {
    fn drop(&mut self) {
        self.set(false);
    }
}
