//! MMS over the real pppd, on the modem's only port.

use std::sync::atomic::Ordering::SeqCst;

use foxgate_mms::{Kind, Pdu};
use foxgate_sim::Mmsc;
use serde_json::json;

use crate::guest::*;
use crate::harness::*;
use crate::ppp::{self, Switches};

const MEGABYTE: usize = 1 << 20;
const LAN: &str = "ip route; ip -o address; cat /etc/resolv.conf";

#[test]
fn a_megabyte_goes_each_way_and_sms_loses_nothing() {
    let mut guest = Guest::new();
    guest.set_up();
    let (modem, address, switches) = (guest.modem.clone(), own_address(), Switches::default());
    let mut mmsc = Mmsc::start(address.parse().unwrap(), &modem).unwrap();
    mmsc.origin = format!("http://{}:{}", ppp::HOST, ppp::PORT);
    let mms =
        json!({ "mmsc": mmsc.origin, "apn": ppp::APN, "user": ppp::LOGIN[0], "password": "wrong" });
    guest.api.set_up(json!({ "mms": mms }));
    guest.api.wait_for_fault("");
    std::thread::scope(|scope| {
        let _stop = ppp::Stop(&switches);
        scope.spawn(|| ppp::serve(&modem, &address, &switches));
        the_test_button_checks_the_login(&guest);
        transfer_both_ways(&mut guest, &mmsc, &switches);
        hang_half_way(&guest, &mmsc, &switches);
    });
    guest.assert_healthy();
}

fn the_test_button_checks_the_login(guest: &Guest) {
    let test = || guest.api.post("/api/v1/channels/test", json!({ "channel": "mms" }));
    test().assert_refused(503, "the login");
    guest.api.set_up(json!({ "mms": { "password": ppp::LOGIN[1] } }));
    assert_has(test().text, "the MMSC can be reached");
}

/// Once the next call carries data, texts are queued at both ends.
fn text_during_a_call(guest: &Guest, switches: &Switches, start: impl FnOnce(), text: &str) -> i64 {
    wait_until("the last call's end", || guest.modem.with(|modem| modem.call().is_none()));
    switches.has_carried_ip.store(false, SeqCst);
    start();
    wait_until("the call", || switches.has_carried_ip.load(SeqCst));
    guest.modem.with(|modem| modem.text_the_box(PHONE, text)).unwrap();
    guest.api.send(text)
}

fn assert_texts_went_once(guest: &Guest, id: i64, text: &str) {
    guest.api.wait_for(id, "sent");
    let count = |texts: Vec<String>| texts.iter().filter(|it| *it == text).count();
    wait_until("the inbox", || count(guest.api.texts("inbox")) == 1);
    assert_eq!(count(guest.modem.with(|modem| modem.carrier.texts_from_box())), 1);
}

fn transfer_both_ways(guest: &mut Guest, mmsc: &Mmsc, switches: &Switches) {
    let lan = guest.sh(LAN);
    let id = text_during_a_call(
        guest,
        switches,
        || mmsc.send(PHONE, "", "", picture(MEGABYTE)).unwrap(),
        "down",
    );
    assert_eq!((guest.sh(LAN), guest.sh("pidof pppd | wc -w")), (lan, "2".to_owned()));
    assert_eq!(guest.api.message(id)["waiting_for"], "GSM1: it is carrying an MMS");
    assert!(guest.api.download(&guest.api.wait_for_mms()["attachments"][0]) == noise(MEGABYTE));
    assert_texts_went_once(guest, id, "down");
    assert_eq!(Kind::of(&mmsc.requests().last().unwrap().body), Some(Kind::NOTIFY_RESP));

    let mut picture = 0;
    let id =
        text_during_a_call(guest, switches, || picture = guest.api.send_picture(MEGABYTE), "up");
    assert_eq!(guest.api.wait_for(picture, "sent")["modem"], "GSM1");
    assert!(
        Pdu::decode(&mmsc.requests().last().unwrap().body).unwrap().parts[1].data
            == noise(MEGABYTE)
    );
    assert_texts_went_once(guest, id, "up");
}

fn hang_half_way(guest: &Guest, mmsc: &Mmsc, switches: &Switches) {
    guest.api.set_up(json!({ "mms": { "timeout": 10 } }));
    mmsc.misanswer(None);
    let requests = mmsc.requests().len();
    let start = || {
        mmsc.send(PHONE, "second", "", picture(100)).unwrap();
        wait_until("the request", || mmsc.requests().len() > requests);
        switches.is_hung.store(true, SeqCst);
    };
    let id = text_during_a_call(guest, switches, start, "hung");
    assert_texts_went_once(guest, id, "hung");
    switches.is_hung.store(false, SeqCst);
    wait_until("the second try", || guest.api.wait_for_mms()["subject"] == "second");
}
