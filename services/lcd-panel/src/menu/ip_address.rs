//! The box's own address.

use super::address_editor::AddressEditor;
use super::confirm::Confirm;
use super::{Errand, Facts, Notice, Screen};

pub const TITLE: &str = "IP address";

pub fn open(facts: &Facts) -> Box<dyn Screen> {
    AddressEditor::open(TITLE, facts.address, |address| {
        let address = address.to_string();
        Confirm::open(
            "L:no R:save",
            &address,
            Errand::SetAddress(address.clone()),
            Notice::new("Saving", &address),
        )
    })
}
