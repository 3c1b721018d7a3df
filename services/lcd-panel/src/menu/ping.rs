//! A ping to any address. It opens on the gateway, which is the likeliest to answer.

use super::address_editor::AddressEditor;
use super::confirm::Confirm;
use super::{Errand, Facts, Notice, Screen};

pub const TITLE: &str = "Try ping";

pub fn open(facts: &Facts) -> Box<dyn Screen> {
    AddressEditor::open(TITLE, facts.gateway.or(facts.address), |address| {
        let address = address.to_string();
        Confirm::open(
            "L:no R:ping",
            &address,
            Errand::Ping(address.clone()),
            Notice::new("Pinging", &address),
        )
    })
}
