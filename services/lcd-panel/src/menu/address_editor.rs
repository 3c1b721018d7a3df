//! An address, edited digit by digit.

use std::net::Ipv4Addr;

use foxgate_bus::panel::Key;
use foxgate_settings::HostAddress;

use super::{Facts, Next, Notice, Screen};
use crate::frame::Frame;

const DIGITS: usize = 12;

pub struct AddressEditor {
    title: &'static str,
    digits: [u8; DIGITS],
    place: usize,
    then: fn(Ipv4Addr) -> Box<dyn Screen>,
}

impl AddressEditor {
    /// `then` makes the screen that a valid address leads to.
    pub fn open(
        title: &'static str,
        start: Option<Ipv4Addr>,
        then: fn(Ipv4Addr) -> Box<dyn Screen>,
    ) -> Box<dyn Screen> {
        let octets = start.unwrap_or(Ipv4Addr::UNSPECIFIED).octets();
        let digits = std::array::from_fn(|at| octets[at / 3] / [100, 10, 1][at % 3] % 10);
        Box::new(Self { title, digits, place: 0, then })
    }

    fn text(&self) -> String {
        let group = |digits: &[u8]| digits.iter().map(u8::to_string).collect::<String>();
        self.digits.chunks(3).map(group).collect::<Vec<_>>().join(".")
    }
}

impl Screen for AddressEditor {
    fn draw(&self, _: &Facts) -> Frame {
        Frame { cursor: Some(self.place + self.place / 3), ..Frame::new(self.title, &self.text()) }
    }

    fn press(&mut self, key: Key, _: &Facts) -> Next {
        let digit = &mut self.digits[self.place];
        match key {
            Key::Left => self.place = (self.place + DIGITS - 1) % DIGITS,
            Key::Right => self.place = (self.place + 1) % DIGITS,
            Key::Up => *digit = (*digit + 1) % 10,
            Key::Down => *digit = (*digit + 9) % 10,
            Key::Centre => {
                return Next::Open(match self.text().parse() {
                    Ok(HostAddress(address)) => (self.then)(address),
                    Err(_) => Box::new(Notice::invalid_address()),
                });
            }
        }
        Next::Stay
    }
}
