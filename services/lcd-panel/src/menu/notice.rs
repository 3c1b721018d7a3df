//! Two rows of news, which any key dismisses.

use foxgate_bus::panel::Key;

use super::{Facts, Next, Screen};
use crate::frame::Frame;

#[derive(Debug, Clone, Copy)]
pub struct Notice(Frame);

impl Notice {
    pub fn new(title: &str, text: &str) -> Self {
        Self(Frame::new(title, text))
    }

    pub fn invalid_address() -> Self {
        Self::new("Error", "Invalid address")
    }
}

impl Screen for Notice {
    fn draw(&self, _: &Facts) -> Frame {
        self.0
    }

    fn press(&mut self, _: Key, _: &Facts) -> Next {
        Next::Back
    }
}
