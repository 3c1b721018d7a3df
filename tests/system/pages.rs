//! The pages, used as a browser without JavaScript uses them.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;

use crate::harness::*;

fn encode(fields: &[(&str, &str)]) -> String {
    form_urlencoded::Serializer::new(String::new()).extend_pairs(fields).finish()
}

fn cookie(answer: &Answer) -> &str {
    answer.headers["set-cookie"].to_str().unwrap().split(';').next().unwrap()
}

fn log_in(gateway: &Gateway, password: &str) -> Answer {
    gateway.anybody.post("/login", encode(&[("name", "admin"), ("password", password)]))
}

fn browser(gateway: &Gateway, password: &str) -> Client {
    gateway.anybody.with("cookie", cookie(&log_in(gateway, password)))
}

/// Fills in a form of the page at `from`, and posts it to `to`.
fn submit(browser: &Client, from: &str, to: &str, fields: &[(&str, &str)]) -> Answer {
    let page = browser.get(from).text;
    let token = page.split("name=\"token\" value=\"").nth(1).unwrap().split('"').next().unwrap();
    browser.post(to, encode(&[fields, &[("token", token)]].concat()))
}

#[test]
fn the_first_login_leads_to_a_new_password() {
    let gateway = Setup { password: None, ..Setup::demo() }.start();
    for path in ["/", "/phone", "/password", "/events"] {
        assert_eq!(gateway.anybody.get(path).headers["location"], "/login");
    }
    assert_has(log_in(&gateway, "wrong").text, "wrong user name or password");
    let factory = browser(&gateway, "admin");
    assert_eq!(factory.get("/").headers["location"], "/password");
    let change = |again| {
        submit(&factory, "/password", "/password", &[("password", PASSWORD), ("again", again)])
    };
    assert_has(change("a slip").text, "the two new passwords differ");
    let browser = gateway.anybody.with("cookie", cookie(&change(PASSWORD)));
    assert_has(browser.get("/").text, "Write a message");
    assert_eq!(factory.get("/").headers["location"], "/login");

    submit(&browser, "/", "/logout", &[]);
    assert_eq!(browser.get("/").headers["location"], "/login");
}

#[test]
fn in_the_demo_a_visitor_texts_the_box_and_sees_its_answer() {
    let gateway = Setup::demo().start();
    let browser = browser(&gateway, PASSWORD);
    submit(
        &browser,
        "/phone",
        "/phone",
        &[("from", "<b>Bank"), ("text", "<script>alert(1)</script> 😁")],
    );
    let inbox = eventually("the message", || {
        Some(browser.get("/").text).filter(|page| page.contains("1 new"))
    });
    assert_has(&inbox, "&lt;script&gt;alert(1)&lt;/script&gt; 😁");
    assert_has(&inbox, "&lt;b&gt;Bank");

    submit(&browser, "/phone", "/phone/modem", &[("fault", "no-network"), ("delay", "10")]);
    let answer = [("to", "+1 202 555 0123"), ("text", "two\r\nlines"), ("key", "a double click")];
    for _ in 0..2 {
        assert_eq!(submit(&browser, "/", "/", &answer).status, 303);
    }
    wait_until("the reason", || {
        browser.get("/?folder=outgoing").text.contains("Waiting for GSM1: no network")
    });
    submit(&browser, "/phone", "/phone/modem", &[("delay", "0")]);
    wait_until("the phone", || browser.get("/phone").text.contains("two\nlines"));
    wait_until("sent", || {
        gateway.texts("sent") == ["two\nlines"] && gateway.texts("outgoing").is_empty()
    });

    submit(&browser, "/", "/read", &[("id", "1")]);
    assert!(!browser.get("/").text.contains("1 new"));
    submit(&browser, "/", "/delete", &[("id", "1")]);
    assert_has(browser.get("/").text, "No messages yet");
}

#[test]
fn a_refused_form_comes_back_with_its_values() {
    let gateway = Gateway::start("", &[]);
    let browser = browser(&gateway, PASSWORD);
    let refused = submit(&browser, "/", "/", &[("to", "Bob"), ("text", "my long text")]);
    assert_eq!(refused.status, 400);
    ["is not a phone number", "value=\"Bob\"", "my long text"]
        .iter()
        .for_each(|text| assert_has(&refused.text, text));
    assert_has(
        submit(&browser, "/", "/", &[("to", PHONE), ("text", &"a".repeat(1837))]).text,
        "1836 characters",
    );
    assert_eq!(browser.post("/", encode(&[("to", PHONE), ("text", "no token")])).status, 403);
    assert_eq!(browser.get("/phone").status, 404);
    assert_eq!(gateway.texts("outgoing").len() + gateway.texts("sent").len(), 0);
}

#[test]
fn an_open_page_hears_of_a_new_message() {
    let gateway = Gateway::ready("", &[]);
    let mut stream = TcpStream::connect(&gateway.api.address).unwrap();
    stream.set_read_timeout(Some(std::time::Duration::from_secs(25))).unwrap();
    write!(
        stream,
        "GET /events HTTP/1.1\r\nHost: box\r\nCookie: {}\r\n\r\n",
        cookie(&log_in(&gateway, PASSWORD))
    )
    .unwrap();
    let mut events =
        BufReader::new(stream).lines().map(Result::unwrap).filter(|line| line == "data: changed");
    assert!(events.next().is_some());
    gateway.text_the_box("news");
    assert!(events.any(|_| gateway.texts("inbox") == ["news"]));
}
