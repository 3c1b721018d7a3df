//! A question that R confirms and L cancels.

use foxgate_bus::panel::Key;

use super::{Errand, Facts, Next, Notice, Screen};
use crate::frame::Frame;

pub struct Confirm {
    question: Frame,
    errand: Errand,
    meanwhile: Notice,
}

impl Confirm {
    pub fn open(title: &str, text: &str, errand: Errand, meanwhile: Notice) -> Box<dyn Screen> {
        Box::new(Self { question: Frame::new(title, text), errand, meanwhile })
    }

    pub fn yes_or_no(title: &str, errand: Errand, meanwhile: Notice) -> Box<dyn Screen> {
        Self::open(title, "L:no       R:yes", errand, meanwhile)
    }
}

impl Screen for Confirm {
    fn draw(&self, _: &Facts) -> Frame {
        self.question
    }

    fn press(&mut self, key: Key, _: &Facts) -> Next {
        match key {
            Key::Right => Next::Run(self.errand.clone(), self.meanwhile),
            Key::Left => Next::Back,
            Key::Up | Key::Down | Key::Centre => Next::Stay,
        }
    }

    fn is_question(&self) -> bool {
        true
    }
}
