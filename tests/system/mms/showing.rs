//! Attachments in the GUI and over HTTP.

use base64::prelude::{BASE64_STANDARD, Engine};
use foxgate_mms::Part;

use super::*;
use crate::browser::Browser;

/// A photograph of noise, as a PNG of several megabytes.
const PAINT: &str =
    "const canvas = Object.assign(document.createElement('canvas'), { width: 1200, height: 900 });
    const pixels = new ImageData(1200, 900);
    pixels.data.forEach((_, at) => (pixels.data[at] = at % 4 == 3 ? 255 : Math.random() * 256));
    canvas.getContext('2d').putImageData(pixels, 0, 0);
    return canvas.toDataURL().split(',')[1]";

#[test]
fn only_pictures_and_players_are_served_as_what_they_claim() {
    let (gateway, mmsc) = Gateway::with_mms("");
    let kinds = [
        "text/html",
        "image/svg+xml",
        "video/x+xml",
        "text/javascript",
        "image/png",
        "audio/amr",
        "video/mp4",
    ];
    let part = |kind| {
        Part::new(
            kind,
            Some("../\"><b>\u{202E}é".to_owned()),
            b"<script>alert(1)</script>".to_vec(),
        )
    };
    let pdu = Pdu {
        parts: kinds.map(part).into(),
        from: Some("<i>a</i>@example.org".into()),
        ..Pdu::new(Kind::RETRIEVE_CONF, None)
    };
    gateway.push(&mmsc.hold(pdu.encode()));
    let (message, person) = (gateway.wait_for_mms(), gateway.visitor("admin"));
    for (number, kind) in (1..).zip(kinds) {
        let in_api = gateway.get(&format!("/api/v1/messages/1/attachments/{number}"));
        for answer in [in_api, person.get(&format!("/attachment?id=1&number={number}"))] {
            let header = |name| answer.headers[name].to_str().unwrap();
            let (served, how) = if number > 4 {
                (kind, "inline")
            } else {
                ("application/octet-stream", "attachment")
            };
            assert_eq!(
                (header("content-type"), header("x-content-type-options")),
                (served, "nosniff")
            );
            assert_has(
                header("content-disposition"),
                &format!("{how}; filename*=UTF-8''%22%3E%3Cb%3E%C3%A9."),
            );
            assert!(header("content-security-policy").starts_with("sandbox;"));
        }
    }
    let page = person.get("/conversation?number=%3Ci%3Ea%3C/i%3E@example.org").text;
    assert_eq!(
        ["<img src=\"/att", "<audio", "<video", "<figure", "<i>"]
            .map(|it| page.matches(it).count()),
        [1, 1, 1, 7, 0]
    );

    let url = message["attachments"][6]["url"].as_str().unwrap();
    for (range, status, text) in [
        ("1-6", 206, "script"),
        ("-2", 206, "t>"),
        ("23-99", 206, "t>"),
        ("99-", 200, "<script>alert(1)</script>"),
    ] {
        let answer = gateway.with("range", &format!("bytes={range}")).get(url);
        assert_eq!((answer.status, &answer.text[..]), (status, text));
    }
    gateway.get("/api/v1/messages/1/attachments/8").assert_refused(404, "no such attachment");
    gateway.add_user("stranger", "operator", "sales").get(url).assert_refused(404, "no message 1");
}

#[test]
fn in_the_demo_a_large_picture_goes_each_way_through_the_browser() {
    let gateway = Setup { settings: "[mms]\nmax_kb = 300".into(), ..Setup::demo() }.start();
    let (browser, file) = (Browser::logged_in(&gateway), gateway.dir.path().join("photo.png"));
    std::fs::write(&file, BASE64_STANDARD.decode(browser.run(PAINT).as_str().unwrap()).unwrap())
        .unwrap();
    assert!(file.metadata().unwrap().len() > 2 << 20);
    let attach = || {
        browser.fill("attachment", file.to_str().unwrap());
        wait_until("the scaling", || {
            browser.run("return document.querySelector('[data-shrink]').files[0].name")
                == "photo.jpg"
        });
    };
    browser.click("Phone");
    attach();
    browser.click("Text the box");
    browser.wait_for("[image/jpeg,");
    browser.click("Inbox");
    wait_until("the picture", || {
        browser.run("return document.querySelector('.media img')?.naturalWidth > 300") == true
    });

    browser.click("Write new");
    browser.fill("to", PHONE);
    browser.fill("subject", "The view");
    attach();
    browser.click("Send");
    let size = gateway.wait_for(2, "sent")["attachments"][0]["size"].as_u64().unwrap();
    assert!((100_000..300 * 1024).contains(&size), "{size}");
    browser.click("Phone");
    browser.wait_for(&format!("The view [image/jpeg, {size} bytes]"));
    browser.open("/control/mms");
    browser.click("Save and test");
    browser.wait_for("the MMSC can be reached");
    browser.assert_no_errors();
}

#[test]
fn without_script_a_large_picture_is_refused_and_the_text_is_kept() {
    let (gateway, _mmsc) = Gateway::with_mms("");
    let person = gateway.visitor("admin");
    let field = |name: &str, value: &str| {
        format!("--cut\r\nContent-Disposition: form-data; name=\"{name}\"\r\n\r\n{value}\r\n")
    };
    let fields = [("token", &person.form_token()[..]), ("to", PHONE), ("text", "my words")];
    let file = field("attachment\"; filename=\"a.png", &"x".repeat(3 << 20));
    let body = fields.map(|(name, value)| field(name, value)).concat()
        + &file
        + &field("do", "send")
        + "--cut--\r\n";
    let answer =
        person.with("content-type", "multipart/form-data; boundary=cut").post("/write", body);
    assert_eq!(answer.status, 413);
    ["the limit is 2 MB", "my words", "Choose the files again"]
        .iter()
        .for_each(|it| assert_has(&answer.text, it));
}
