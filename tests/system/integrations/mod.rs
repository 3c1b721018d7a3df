//! Other people's programs drive the box, on loopback.

mod drop_in;
mod kannel;
mod monitoring;
mod mqtt;
mod smpp;

use std::collections::BTreeSet;

use foxgate_sim::Fault;
use rustix::process::Signal;
use serde_json::json;

use crate::harness::*;

const FLEET_LOAD: usize = 200;

impl Gateway {
    /// Gives the server's address.
    fn serve_smpp(&self, mut smpp: serde_json::Value) -> String {
        let address = own_address();
        smpp["listen"] = address.clone().into();
        smpp.as_object_mut()
            .unwrap()
            .entry("account")
            .or_insert(json!([{ "system_id": "kannel", "password": "8chars00" }]));
        self.set_up(json!({ "smpp": smpp }));
        wait_until("the port", || std::net::TcpStream::connect(&address).is_ok());
        address
    }

    fn lose_network(&self, is_lost: bool) {
        self.set(Fault::NoNetwork, is_lost);
        wait_until("the state", || self.get("/api/v1/status")["can_send"] == !is_lost);
    }
}

/// The second box dies with work in its hands, and comes back once all has been handed in.
fn share_with_a_crash(boxes: &mut [Gateway; 2], send: impl Fn(&str)) {
    let texts: Vec<_> = (0..FLEET_LOAD).map(|number| format!("alarm {number}")).collect();
    let (first, second) = texts.split_at(FLEET_LOAD / 2);
    first.iter().for_each(|text| send(text));
    wait_until("both work", || boxes.iter().all(|it| !it.texts_on_air().is_empty()));
    boxes[1].stop(Signal::KILL);
    second.iter().for_each(|text| send(text));
    boxes[1].start_again();
    let on_air = || boxes.iter().flat_map(Gateway::texts_on_air).collect::<Vec<_>>();
    wait_until("all go out", || BTreeSet::from_iter(on_air()) == texts.iter().cloned().collect());
    // One part in flight, and one order that was committed and not yet acknowledged.
    assert!(on_air().len() <= FLEET_LOAD + 2, "{} went out", on_air().len());
}
