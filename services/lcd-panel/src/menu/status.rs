//! The operator over each fault and the unread count, one at a time.

use foxgate_bus::panel::Key;

use super::{Facts, Next, Screen};
use crate::frame::Frame;

#[derive(Default)]
pub struct Status {
    page: usize,
}

fn pages(facts: &Facts) -> Vec<String> {
    let unread = facts.summary.as_ref().map(|summary| format!("{} unread", summary.unread));
    facts.faults().into_iter().chain(unread).collect()
}

impl Screen for Status {
    fn draw(&self, facts: &Facts) -> Frame {
        let mut operators = facts.modems.iter().map(|modem| modem.operator.as_str());
        let operator = operators.find(|name| !name.is_empty()).unwrap_or("No operator");
        let pages = pages(facts);
        Frame::new(operator, &pages[self.page % pages.len()])
    }

    fn press(&mut self, key: Key, facts: &Facts) -> Next {
        let count = pages(facts).len();
        self.page = match key {
            Key::Left | Key::Up if count > 1 => self.page + count - 1,
            Key::Right | Key::Down if count > 1 => self.page + 1,
            _ => return Next::Back,
        } % count;
        Next::Stay
    }
}
