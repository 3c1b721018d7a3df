//! The menu: keys and facts go in, and frames and errands come out. It does no I/O.

mod address_editor;
mod boot;
mod confirm;
mod disk;
mod facts;
mod ip_address;
mod main_menu;
mod notice;
mod ping;
mod status;
#[cfg(test)]
mod tests;

use foxgate_bus::panel::Key;

use crate::frame::Frame;
pub use boot::Phase;
pub use facts::Facts;
use main_menu::MainMenu;
pub use notice::Notice;

/// Something that only the other services can do.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Errand {
    SetAddress(String),
    Ping(String),
    Reboot,
    ShutDown,
    ResetPassword,
}

trait Screen: Send {
    fn draw(&self, facts: &Facts) -> Frame;

    fn press(&mut self, key: Key, facts: &Facts) -> Next;

    fn is_question(&self) -> bool {
        false
    }
}

enum Next {
    Stay,
    Open(Box<dyn Screen>),
    /// Shows the notice until the errand brings another.
    Run(Errand, Notice),
    Back,
}

#[derive(Default)]
pub struct Menu {
    pub facts: Facts,
    pub phase: Phase,
    main: MainMenu,
    open: Option<Box<dyn Screen>>,
    /// The open screen is waiting for an errand.
    is_waiting: bool,
}

impl Menu {
    pub fn frame(&self) -> Frame {
        let screen = || self.open.as_deref().unwrap_or(&self.main).draw(&self.facts);
        let frame = self.phase.draw().unwrap_or_else(screen);
        frame.with_tags(self.facts.signal_tag(), self.facts.traffic_tag())
    }

    pub fn press(&mut self, key: Key) -> Option<Errand> {
        if self.phase != Phase::Running {
            return None;
        }
        self.is_waiting = false;
        match self.open.as_deref_mut().unwrap_or(&mut self.main).press(key, &self.facts) {
            Next::Stay => {}
            Next::Open(screen) => self.open = Some(screen),
            Next::Back => self.open = None,
            Next::Run(errand, notice) => {
                self.open = Some(Box::new(notice));
                self.is_waiting = true;
                return Some(errand);
            }
        }
        None
    }

    /// An errand's result, which is dropped if the person has moved on.
    pub fn report(&mut self, result: Notice) {
        if std::mem::take(&mut self.is_waiting) {
            self.open = Some(Box::new(result));
        }
    }

    /// A unit that has failed is named until a key is pressed.
    pub fn note_failed_units(&mut self, units: Vec<String>) {
        let new = units.iter().find(|unit| !self.facts.failed_units.contains(unit));
        if let Some(unit) = new.filter(|_| self.open.is_none()) {
            self.open = Some(Box::new(Notice::new("Failed", unit)));
        }
        self.facts.failed_units = units;
    }

    /// Somebody who has walked away must not leave a question open for the next hand.
    pub fn drop_question(&mut self) {
        self.open.take_if(|screen| screen.is_question());
    }
}
