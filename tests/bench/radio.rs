//! How busy a slow radio is kept.

use std::time::Duration;

use foxgate_sim::Simulator;
use serde_json::json;

use crate::harness::*;
use crate::{moment, released, row};

const PART_TIME: Duration = Duration::from_secs(3);

/// The parts a second, in units of what one radio could do with no gap. The clock runs from each
/// radio's first part to its last, so starting and stopping do not count.
pub fn radios_kept_busy(api: &Client, modems: &[&Simulator], rounds: usize) -> f64 {
    let heard =
        || modems.iter().map(|it| it.with(|modem| modem.carrier.heard.len())).sum::<usize>();
    modems.iter().for_each(|it| it.with(|modem| modem.radio_delay = PART_TIME));
    let (before, count) = (heard(), modems.len());
    api.send_with("load", json!({ "to": vec![PHONE; count * (rounds + 1)] }));
    let start = moment("the first round", || heard() >= before + count);
    let end = moment("the last round", || heard() >= before + count * (rounds + 1));
    modems.iter().for_each(|it| it.with(|modem| modem.radio_delay = Duration::ZERO));
    (count * rounds) as f64 * PART_TIME.as_secs_f64() / (end - start).as_secs_f64()
}

pub fn measure_eight_modems() {
    let [one, eight] = [1, 8].map(|count| {
        let gateway = released(count);
        radios_kept_busy(&gateway, &Vec::from_iter(&gateway.modems), 8)
    });
    row("The rate of eight modems", format!("{:.2} times that of one", eight / one), "7.5 times");
}
