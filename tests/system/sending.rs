//! From an accepted message to the air.

use std::fs;

use foxgate_sim::Fault;
use foxgate_sms::{Alphabet, Class, Language, Validity};
use serde_json::json;

use crate::harness::*;

#[test]
fn texts_reach_the_phone_as_they_were_written() {
    let gateway = Gateway::ready("", &[]);
    let texts = [
        "Perché 5€? {x}",
        "Тревога 🔥",
        "a\r\nOK\r\n\x1A\x1B> AT+CFUN=0",
        &"Long text. ".repeat(167),
    ];
    let sent = texts.map(|text| gateway.wait_for(gateway.send(text), "sent"));
    assert_eq!(gateway.texts_on_air(), texts);
    let shapes = sent
        .each_ref()
        .map(|message| (message["alphabet"].as_str().unwrap(), message["parts"].as_i64().unwrap()));
    assert_eq!(shapes, [("gsm7", 1), ("ucs2", 1), ("ucs2", 1), ("gsm7", 13)]);
    assert_eq!(
        (&sent[0]["modem"], &sent[0]["from"], &sent[0]["to"]),
        (&json!("GSM1"), &json!("admin"), &json!(PHONE))
    );
    assert!(!gateway.log().contains(PHONE) && !gateway.log().contains("Long text"));
}

#[test]
fn options_reach_the_pdu() {
    let gateway = Gateway::ready("modem.GSM1.smsc = \"+12025550198\"", &[]);
    let options = json!({ "to": ["4242"], "flash": true, "report": true, "validity": 86_400 });
    gateway.wait_for(gateway.send_with("flash", options), "delivered");
    let heard = gateway.heard().remove(0);
    assert_eq!(heard.smsc.unwrap().as_str(), "12025550198");
    assert_eq!(
        (heard.submit.recipient.as_str(), heard.submit.recipient.type_octet()),
        ("4242", 0x81)
    );
    assert_eq!(heard.submit.user_data.coding.class(), Some(Class::Flash));
    assert_eq!(heard.submit.validity, Some(Validity::Relative(167)));
}

#[test]
fn shift_tables_follow_their_setting() {
    for (settings, alphabet, table) in [
        ("", Alphabet::Ucs2, None),
        ("engine.shift_tables = [\"turkish\"]", Alphabet::Gsm7, Some(Language::Turkish)),
    ] {
        let gateway = Gateway::ready(settings, &[]);
        gateway.wait_for(gateway.send("Sıcaklık yüksek"), "sent");
        let user_data = gateway.heard().remove(0).submit.user_data;
        assert_eq!(
            (user_data.coding.alphabet(), user_data.header.tables().single),
            (alphabet, table)
        );
        assert_eq!(gateway.texts_on_air(), ["Sıcaklık yüksek"]);
    }
}

#[test]
fn a_cut_text_says_so() {
    let gateway = Gateway::ready("engine.autosplit = 0", &[]);
    assert_has(
        &gateway.wait_for(gateway.send(&"a".repeat(170)), "sent")["history"],
        "last 10 characters are cut",
    );
    assert_eq!(gateway.texts_on_air(), ["a".repeat(160)]);
}

#[test]
fn a_message_that_is_not_delivered_says_why() {
    let gateway = Gateway::ready("engine.report = true", &[Fault::Undeliverable]);
    let message = gateway.wait_for(gateway.send("into the void"), "undelivered");
    assert_eq!(message["error"], "not delivered: the number cannot be reached (status 67)");
    assert_eq!(gateway.texts("sent"), ["into the void"]);
}

#[test]
fn higher_priorities_go_first_and_equals_in_order() {
    let gateway = Gateway::start("", &[Fault::NoNetwork]);
    let last = gateway.send_with("low", json!({ "priority": "low" }));
    gateway.send("first");
    gateway.send("second");
    gateway.send_with("alarm", json!({ "priority": "high" }));
    gateway.set(Fault::NoNetwork, false);
    gateway.wait_for(last, "sent");
    assert_eq!(gateway.texts_on_air(), ["alarm", "first", "second", "low"]);
}

#[test]
fn a_message_waits_for_its_time_and_can_be_cancelled() {
    let gateway = Gateway::ready("", &[]);
    let far = gateway.send_with("far", json!({ "send_at": "2099-01-01T00:00:00+01:00" }));
    let time = jiff::Timestamp::from_second(jiff::Timestamp::now().as_second() + 2).unwrap();
    let sent =
        gateway.wait_for(gateway.send_with("soon", json!({ "send_at": time.to_string() })), "sent");
    assert!(sent["sent_at"].as_str().unwrap().parse::<jiff::Timestamp>().unwrap() >= time);

    assert_eq!(gateway.message(far)["waiting_for"], "its time, 2098-12-31T23:00:00Z");
    assert_eq!(
        gateway.api.request("DELETE", &format!("/api/v1/messages/{far}"), b"").unwrap().status,
        204
    );
    assert_eq!((gateway.texts("outgoing").len(), gateway.texts_on_air()), (0, vec!["soon".into()]));
}

#[test]
fn a_message_expires_in_the_queue() {
    let gateway = Gateway::start("", &[Fault::NoNetwork]);
    let failed = gateway.wait_for(gateway.send_with("stale", json!({ "validity": 1 })), "failed");
    assert_eq!(failed["error"], "its validity ran out before it could be sent");
}

#[test]
fn the_rate_limit_holds_a_modem_back() {
    let gateway = Gateway::ready("modem.GSM1.rate_limit = 2", &[]);
    let ids = ["1", "2", "3"].map(|text| gateway.send(text));
    gateway.wait_for(ids[1], "sent");
    gateway.wait_for_reason(ids[2], "GSM1: its limit of 2 parts a minute");
    assert_eq!(gateway.heard().len(), 2);
    gateway.change_setting("modem.GSM1.rate_limit", "x", "0");
    gateway.wait_for(ids[2], "sent");
}

#[test]
fn lists_apply_at_once_and_the_blacklist_wins() {
    let gateway = Gateway::start(
        "[engine]\nblacklist = \"black\"\nwhitelist = \"white\"",
        &[Fault::NoNetwork],
    );
    let post = |to: &[&str]| gateway.api.post("/api/v1/messages", json!({ "to": to, "text": "x" }));
    post(&[PHONE]).assert_refused(503, "the whitelist");

    fs::write(gateway.data.join("white"), "+1 202 555\r\n").unwrap();
    let queued_before_the_ban = gateway.send("x");
    fs::write(gateway.data.join("black"), format!("00{PHONE} # no more\n")).unwrap();
    post(&[PHONE]).assert_refused(403, "12025550123 is on the blacklist");
    post(&["447700900123"]).assert_refused(403, "447700900123 is not on the whitelist");
    let mixed = post(&[PHONE, "12025550124"]);
    assert_eq!(
        [&mixed["messages"][0]["status"], &mixed["messages"][1]["status"]],
        ["failed", "queued"]
    );

    gateway.set(Fault::NoNetwork, false);
    assert_has(&gateway.wait_for(queued_before_the_ban, "failed")["error"], "blacklist");
    gateway.wait_for(mixed["messages"][1]["id"].as_i64().unwrap(), "sent");
    assert_eq!(gateway.heard().len(), 1);
}

#[test]
fn modems_share_the_queue_and_keep_a_message_together() {
    let gateway = Setup::new("[modem]\nGSM1.rate_limit = 10\nGSM2.rate_limit = 10", &[])
        .with_second_modem()
        .start();
    gateway.send_with(&"two parts ".repeat(20), json!({ "to": vec![PHONE; 10] }));
    wait_until("all are sent", || gateway.folder("sent").len() == 10);
    let whole =
        gateway.modems.iter().map(|modem| modem.with(|modem| modem.carrier.texts_from_box().len()));
    assert_eq!(whole.collect::<Vec<_>>(), [5, 5]);
}

#[test]
fn a_modem_that_is_down_or_failing_is_passed_over() {
    for fault in [Fault::NoNetwork, Fault::Silent, Fault::RefuseSends] {
        let gateway = Setup::new("engine.errorsleeptime = 0", &[fault]).with_second_modem().start();
        gateway.wait_for(gateway.send_with("second", json!({ "modem": "GSM2" })), "sent");
        gateway.send_with("any", json!({ "to": vec![PHONE; 20] }));
        wait_until("all are sent", || gateway.folder("sent").len() == 21);
        assert!(
            gateway.folder("sent").iter().all(|message| message["modem"] == "GSM2"),
            "{fault:?}"
        );
    }
}
