//! From the push to the inbox.

use std::net::TcpListener;

use foxgate_mms::{Expiry, MAX_PDU, Part, RetrieveStatus, Status};
use foxgate_sim::Fault;
use serde_json::json;

use super::*;

fn retrieved() -> Pdu<Vec<u8>> {
    Pdu { parts: picture(100), ..Pdu::new(Kind::RETRIEVE_CONF, None) }
}

#[test]
fn a_picture_is_downloaded_found_and_acknowledged() {
    let (gateway, mmsc) = Gateway::with_mms("");
    gateway.set(Fault::ScrambledParts, true);
    let subject = "Volpe é 🦊 ".repeat(8);
    mmsc.send(PHONE, &subject, "in the garden", picture(300_000)).unwrap();
    let message = gateway.wait_for_mms();
    let url = "/api/v1/messages/1/attachments/1";
    let expected = json!({
        "from": PHONE, "text": "in the garden", "subject": subject.trim(), "error": null, "waiting_for": null,
        "attachments": [{ "content_type": "image/jpeg", "size": 300_000, "url": url, "name": "fox.jpg" }],
    });
    expected
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(key, value)| assert_eq!(&message[key], value, "{key}"));
    assert!(gateway.get(url).bytes == noise(300_000));
    for word in ["volpe", "garden"] {
        assert_eq!(gateway.get(&format!("/api/v1/messages?q={word}"))["messages"][0]["id"], 1);
    }

    let answer = decode_independently(&wait_for_posts(&mmsc, Kind::NOTIFY_RESP, 1)[0]);
    assert_eq!(
        (&answer["Message-Type"], &answer["Status"]),
        (&json!("m-notifyresp-ind"), &json!("Retrieved"))
    );
    assert_has(&mmsc.requests()[0].head, answer["Transaction-Id"].as_str().unwrap());
    wait_until("the spool", || gateway.spool_files("incoming").len() == 1);
    assert_has(&gateway.spool_files("incoming")[0].1, "MMS_attachments: 1\n");
}

#[test]
fn a_notification_waits_for_settings_and_outlasts_failures_and_restarts() {
    let gateway = Gateway::ready("", &[]);
    let mmsc = gateway.mmsc();
    let content = Pdu {
        transaction_id: Some("second".into()),
        subject: Some("Plan B".into()),
        ..retrieved()
    };
    let notification = Pdu {
        from: Some(format!("+{PHONE}/TYPE=PLMN")),
        subject: Some("Draft".into()),
        ..mmsc.hold(content.encode())
    };
    gateway.push(&notification);
    gateway.wait_for_error(1, "MMS is not set up");
    assert_eq!(
        (&gateway.message(1)["from"], &gateway.message(1)["subject"]),
        (&json!(PHONE), &json!("Draft"))
    );

    mmsc.misanswer(response("200 OK", b"<html>Top up your credit</html>"));
    mmsc.misanswer(None);
    gateway.use_mmsc(&mmsc);
    gateway.wait_for_error(1, "answer is no MMS");
    gateway.push(&Pdu { transaction_id: Some("again".into()), ..notification });
    wait_until("the second try", || mmsc.requests().len() == 2);
    ["gateway", "queue"].iter().for_each(|service| gateway.kill(service));
    gateway.wait_for_health();
    assert_eq!(gateway.wait_for_mms()["error"], json!(null));
    let acknowledgement = decode_independently(&wait_for_posts(&mmsc, Kind::ACKNOWLEDGE, 1)[0]);
    assert_eq!(acknowledgement["Transaction-Id"], "second");
    assert_eq!((gateway.wait_for_inbox(1).len(), gateway.count_rows("event")), (1, "1".to_owned()));
    let found = |word| {
        gateway.get(&format!("/api/v1/messages?q={word}"))["messages"].as_array().unwrap().len()
    };
    assert_eq!([found("plan"), found("draft")], [1, 0]);
}

#[test]
fn no_url_or_redirect_leads_anywhere_but_the_mmsc() {
    let (gateway, mmsc) = Gateway::with_mms("");
    let (host, own_port) = mmsc.origin.rsplit_once(':').unwrap();
    let victims =
        [own_address(), format!("{}:0", &host[7..])].map(|it| TcpListener::bind(it).unwrap());
    let [elsewhere, next_door] = [0, 1].map(|it| victims[it].local_addr().unwrap());
    let hold = |url: Option<String>| {
        let held = mmsc.hold(retrieved().encode());
        Pdu { content_location: url.or(held.content_location.clone()), ..held }
    };
    let urls = [
        format!("http://{elsewhere}/"),
        format!("http://{next_door}/"),
        format!("{host}:{own_port}@{elsewhere}/"),
        format!("http://{elsewhere}#@{}/", &mmsc.origin[7..]),
        "file:///etc/hostname".to_owned(),
    ];
    let mut id = 0;
    for url in urls {
        mmsc.misanswer(response(&format!("302 Found\r\nLocation: {url}"), b""));
        for url in [Some(url), None] {
            id += 1;
            gateway.push(&hold(url));
            gateway.wait_for_reason(id, "other MMS settings");
        }
    }
    gateway.wait_for_error(1, &format!("it is at {elsewhere}, which is not the MMSC"));
    for victim in victims {
        victim.set_nonblocking(true).unwrap();
        assert!(victim.accept().is_err());
    }

    let moved = hold(None).content_location.unwrap().replace(&mmsc.origin, "");
    mmsc.misanswer(response(&format!("301 Moved\r\nLocation: {moved}"), b""));
    gateway.push(&hold(Some(format!("{}/old", mmsc.origin))));
    assert_eq!(gateway.wait_for_mms()["id"], id + 1);
}

#[test]
fn with_a_proxy_every_request_goes_to_it() {
    let gateway = Gateway::ready("", &[]);
    let mut proxy = gateway.mmsc();
    let mms = json!({ "mmsc": "http://mmsc.invalid/mms", "bearer": "lan", "proxy": proxy.origin[7..], "user_agent": "Phone/1" });
    gateway.set_up(json!({ "mms": mms }));
    proxy.origin = "http://store.invalid:8002".to_owned();
    proxy.send(PHONE, "", "", picture(10)).unwrap();
    wait_for_posts(&proxy, Kind::NOTIFY_RESP, 1);
    let heads: Vec<_> = proxy.requests().into_iter().map(|request| request.head).collect();
    assert!(heads[0].starts_with("GET http://store.invalid:8002/"), "{}", heads[0]);
    assert_has(
        &heads[1],
        "POST http://mmsc.invalid/mms HTTP/1.1\r\nHost: mmsc.invalid\r\nUser-Agent: Phone/1\r\n",
    );
}

#[test]
fn what_cannot_be_had_is_shown_with_its_reason() {
    let (gateway, mmsc) = Gateway::with_mms("");
    let gone = Pdu {
        retrieve_status: Some(RetrieveStatus(0xE2)),
        retrieve_text: Some("no\nsuch".into()),
        ..retrieved()
    };
    gateway.push(&mmsc.hold(gone.encode()));
    gateway.wait_for_error(1, "could not be downloaded: the MMSC does not have it (no such)");

    let cut = retrieved().encode()[..60].to_vec();
    gateway.push(&mmsc.hold(cut.clone()));
    gateway.wait_for_error(2, "attached raw: it ends early");
    assert_eq!(gateway.download(&gateway.message(2)["attachments"][0]), cut);
    wait_for_posts(&mmsc, Kind::NOTIFY_RESP, 1);

    // One says that it is too large, and one gives no length and runs on.
    gateway.push(&Pdu { message_size: Some(MAX_PDU + 1), ..mmsc.hold(Vec::new()) });
    wait_for_posts(&mmsc, Kind::NOTIFY_RESP, 2);
    mmsc.misanswer(Some([&b"HTTP/1.0 200 OK\r\n\r\n"[..], &vec![0x8C; 20 << 20]].concat()));
    gateway.push(&mmsc.hold(Vec::new()));
    [3, 4].into_iter().for_each(|id| gateway.wait_for_error(id, "too large: the limit is 2 MB"));
    let answers = wait_for_posts(&mmsc, Kind::NOTIFY_RESP, 3);
    assert!(
        answers[1..].iter().all(|it| Pdu::decode(it).unwrap().status == Some(Status::REJECTED))
    );

    mmsc.misanswer(response("503 Busy", b""));
    gateway.push(&Pdu { expiry: Some(Expiry::At(1)), ..mmsc.hold(Vec::new()) });
    gateway.wait_for_error(5, "it has expired (the MMSC answered 503 Service Unavailable)");
    gateway.push(&Pdu::new(Kind(0x88), None));
    gateway.wait_for_inbox(6);
    assert_eq!(gateway.message(6)["ports"]["dst"], 2948);
    assert_eq!([gateway.count_rows("event"), gateway.count_rows("errand")], ["6", "0"]);
}

#[test]
fn a_download_that_is_cut_short_is_made_again() {
    let (gateway, mmsc) = Gateway::with_mms("");
    mmsc.misanswer(Some([b"HTTP/1.0 200 OK\r\n\r\n", &retrieved().encode()[..60]].concat()));
    gateway.push(&mmsc.hold(retrieved().encode()));
    assert!(gateway.download(&gateway.wait_for_mms()["attachments"][0]) == noise(100));
}

#[test]
fn a_bare_notification_cannot_set_off_a_rule_in_another_name() {
    let gateway = Gateway::ready("[[rule]]\nreply = 'Thanks'", &[]);
    let from = Some("+12025550177/TYPE=PLMN".to_owned());
    gateway.push(&Pdu { from, ..gateway.mmsc().hold(Vec::new()) });
    gateway.wait_for_inbox(1);
    assert_has(&gateway.message(1)["history"], "its notification came from 12025550199");
    gateway.text_the_box("hello");
    assert_eq!(gateway.wait_for(3, "sent")["to"], PHONE);
    assert_eq!(gateway.heard().len(), 1);
}

#[test]
fn a_backup_has_the_attachments_and_deleting_frees_them() {
    let (gateway, mmsc) = Gateway::with_mms("");
    let long = Part::of_text(vec![b'a'; 50_000]);
    mmsc.send(PHONE, "", "short", [picture(70_000), vec![long]].concat()).unwrap();
    let message = gateway.wait_for_mms();
    assert_eq!(
        (&message["text"], &message["attachments"][1]["size"]),
        (&json!("short"), &json!(50_000))
    );
    let backup = gateway.get("/api/v1/backup").bytes;
    assert_eq!(gateway.delete("/api/v1/messages/1").status, 204);
    assert_eq!([gateway.count_rows("chunk"), gateway.count_rows("media")], ["0", "0"]);
    assert!(gateway.send_bytes("/api/v1/restore", backup).status < 300);
    assert!(gateway.download(&message["attachments"][0]) == noise(70_000));
}
