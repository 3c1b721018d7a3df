//! Rules.

use serde_json::json;

use super::HOSTILE;
use crate::harness::*;

const RULES: &str = "
[[rule]]
keyword = 'STOP'
reply = 'Goodbye'
blacklist = true
[[rule]]
keyword = ''
reply = ''
sender = 'Sensor'
forward = ['crew']
[[rule]]
keyword = 'ping'
reply = 'ping back'
";

#[test]
fn rules_reply_forward_and_opt_out() {
    let gateway = Gateway::ready(RULES, &[]);
    gateway.post("/api/v1/contacts/import", "A,12025550101,crew");
    let text =
        |from: &str, text: &str| gateway.modem(|modem| modem.text_the_box(from, text)).unwrap();
    text("Sensor", HOSTILE);
    assert_eq!(gateway.wait_for_air(1), [format!("Fwd Sensor: {HOSTILE}")]);
    [("Sensor", "Fwd Sensor: ping"), ("4455", "ping"), (PHONE, "The bus stop")]
        .iter()
        .for_each(|(from, it)| text(from, it));
    text(PHONE, " Stop! ");
    assert_eq!(gateway.wait_for_air(2)[1..], ["Goodbye"]);
    gateway.wait_for_backlog("rules", 0, false);
    let late = json!({ "to": PHONE, "text": "x", "send_at": "2099-01-01T00:00:00Z" });
    wait_until("the blacklist", || gateway.post("/api/v1/messages", &late).status == 403);

    let browser = gateway.visitor("admin");
    let page =
        browser.follow(browser.submit("/gateway/rules", &[("do", "test"), ("sample", "Ping?")]));
    assert_has(page, "it would be answered with: ping back");
    assert_eq!(gateway.texts_on_air().len(), 2);
}

#[test]
fn two_boxes_that_answer_each_other_come_to_rest() {
    let gateway = Gateway::ready(RULES, &[]);
    for round in 1..=7 {
        gateway.text_the_box("ping back");
        gateway.wait_for_inbox(round);
        gateway.wait_for_backlog("rules", 0, false);
        assert_eq!(gateway.wait_for_air(round.min(5)).len(), round.min(5));
    }
}
