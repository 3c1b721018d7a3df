//! QEMU is killed in mid-traffic.

use std::collections::BTreeSet;
use std::sync::Mutex;

use serde_json::json;

use crate::guest::*;
use crate::harness::*;

const A_ROUND: usize = 25;

#[test]
fn every_accepted_message_survives_a_power_cut() {
    let mut guest = Guest::new();
    guest.set_up();
    let (accepted, api) = (Mutex::new(BTreeSet::new()), guest.api.clone());
    let (mut incoming, cuts, mut random) = (Vec::new(), soak_setting("CUTS", 2), Random::seeded());
    for cut in 1..=cuts {
        api.wait_for_fault("");
        for text in (0..A_ROUND).map(|index| format!("in {cut}.{index}")) {
            guest.modem.with(|modem| modem.text_the_box(PHONE, &text)).unwrap();
            incoming.push(text);
        }
        std::thread::scope(|scope| {
            scope.spawn(|| {
                for text in (0..).map(|index| format!("out {cut}.{index}")) {
                    let body = json!({ "to": [PHONE], "text": text }).to_string();
                    let Ok(answer) = api.request("POST", "/api/v1/messages", body.as_bytes())
                    else {
                        return;
                    };
                    assert_eq!(answer.status, 202, "{}", answer.text);
                    accepted.lock().unwrap().insert(text);
                }
            });
            let enough = accepted.lock().unwrap().len() + 1 + random.below(A_ROUND);
            wait_until("traffic", || accepted.lock().unwrap().len() >= enough);
            guest.cut_power();
        });
        guest.switch_on();
        wait_until("the GUI", || api.is_healthy());
    }

    wait_until("the end of the traffic", || {
        api.get("/api/v1/status")["outgoing"] == 0
            && guest.modem.with(|modem| modem.undelivered()) == 0
    });
    let on_air = guest.modem.with(|modem| modem.carrier.texts_from_box());
    let (distinct, accepted) =
        (BTreeSet::from_iter(on_air.clone()), accepted.into_inner().unwrap());
    assert!(
        accepted.is_subset(&distinct)
            && accepted.is_subset(&BTreeSet::from_iter(api.texts("sent")))
    );
    assert!(on_air.len() - distinct.len() <= cuts, "only a part in flight is repeated");
    let mut inbox = api.texts("inbox");
    inbox.sort();
    incoming.sort();
    assert_eq!(inbox, incoming);
    guest.log_in();
    guest.assert_healthy();
    assert_has(guest.sh("cat /run/foxgate/check.log"), "recovering journal");
    // A restore checks the whole database first.
    assert_eq!(api.get("/api/v1/status")["problems"], json!([]));
    assert_eq!(api.send_bytes("/api/v1/restore", api.get("/api/v1/backup").bytes).status, 200);
    let repeats = on_air.len() - distinct.len();
    println!(
        "{cuts} power cuts: {} messages out and {} in, none lost; {repeats} parts in flight were repeated",
        accepted.len(),
        inbox.len()
    );
}
