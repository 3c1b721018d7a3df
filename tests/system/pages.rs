//! The pages without JavaScript.

use foxgate_sim::Fault;
use serde_json::json;

use crate::harness::*;

#[test]
fn the_first_login_leads_to_a_new_password() {
    let gateway = Setup { password: None, ..Setup::demo() }.start();
    assert_has(gateway.log_in("admin", "wrong").text, "wrong user name or password");
    let login = gateway.log_in("admin", "admin");
    assert_has(login.headers["set-cookie"].to_str().unwrap(), "HttpOnly; SameSite=Strict");
    let factory = gateway.anybody.with("cookie", login.cookie());
    assert_eq!(factory.get("/").headers["location"], "/password");
    let change = |again| factory.submit("/password", &[("password", PASSWORD), ("again", again)]);
    assert_has(change("a slip").text, "the two new passwords differ");
    let browser = gateway.anybody.with("cookie", change(PASSWORD).cookie());
    assert_has(browser.get("/").text, "No messages yet");
    assert_eq!(factory.get("/").headers["location"], "/login");

    browser.submit("/logout", &[]);
    assert_eq!(browser.get("/").headers["location"], "/login");
}

#[test]
fn in_the_demo_a_visitor_texts_the_box_and_sees_its_answer() {
    let gateway = Setup::demo().start();
    let browser = gateway.visitor("admin");
    browser.submit("/phone", &[("from", PHONE), ("text", "hello 😁")]);
    wait_until("the message", || browser.get("/").text.contains("hello 😁"));

    browser.submit("/phone", &[("do", "faults"), ("fault", "no-network"), ("delay", "10")]);
    let conversation = format!("/conversation?number={PHONE}");
    for _ in 0..2 {
        assert_eq!(
            browser
                .submit(&conversation, &[("text", "two\r\nlines"), ("key", "a double click")])
                .status,
            303
        );
    }
    wait_until("the reason", || {
        browser.get("/outgoing").text.contains("Waiting for GSM1: no network")
    });
    assert_has(browser.get("/control").text, "Check the antenna");
    browser.submit("/phone", &[("do", "faults"), ("delay", "0")]);
    wait_until("the phone", || browser.get("/phone").text.contains("two\nlines"));
    wait_until("sent", || {
        gateway.texts("sent") == ["two\nlines"] && gateway.texts("outgoing").is_empty()
    });
    let thread = browser.get(&conversation).text;
    assert!(thread.find("two\nlines").unwrap() < thread.find("hello").unwrap());
    assert_eq!(gateway.get("/api/v1/status")["unread"], 0);
}

#[test]
fn a_refused_form_comes_back_with_its_values_and_the_fields_error() {
    let gateway = Gateway::start("", &[]);
    let (browser, long) = (gateway.visitor("admin"), "a".repeat(1837));
    for (path, fields, field, cause) in [
        (
            "/write",
            &[("do", "send"), ("to", "Bob"), ("text", "my text")][..],
            "to",
            "no contact or group named",
        ),
        ("/write", &[("do", "send"), ("to", PHONE), ("text", &long)], "text", "1836 characters"),
        (
            "/contacts/edit",
            &[("name", "Al"), ("phone", "12x45"), ("times", "1")],
            "phone",
            "not a digit",
        ),
        (
            "/users/edit",
            &[("name", "admin"), ("password", PASSWORD), ("role", "viewer")],
            "name",
            "it is taken",
        ),
        (
            "/control/engine",
            &[("engine.attempts", "7"), ("engine.loglevel", "9")],
            "engine.loglevel",
            "not from 0 to 7",
        ),
        (
            "/control/lists",
            &[("do", "blacklist"), ("blacklist", "+39\nBob")],
            "blacklist",
            "line 2",
        ),
        ("/system/network", &[("network.gateway", "10.0.0.1")], "network.gateway", "is outside"),
    ] {
        let page = browser.submit(path, fields);
        assert!(page.status == 400 || page.status == 409, "{path}: {}", page.status);
        let around =
            page.text.split("<label").find(|it| it.contains(&format!("name=\"{field}\""))).unwrap();
        ["aria-invalid", cause].iter().for_each(|it| assert_has(around, it));
        for (name, value) in fields.iter().filter(|(name, _)| *name != "do") {
            assert_eq!(page.text.contains(value), *name != "password", "{path} {name}");
        }
    }
    assert_eq!(browser.post("/write", format!("do=send&to={PHONE}&text=x")).status, 403);
    assert_eq!(browser.get("/phone").status, 404);
    assert_eq!(gateway.texts("outgoing").len() + gateway.texts("sent").len(), 0);
    assert_eq!(gateway.get("/api/v1/settings")["engine"]["attempts"], 3);
}

#[test]
fn every_page_is_light_self_contained_and_keeps_its_secrets() {
    let gateway =
        Setup { settings: "engine.pin = '48151623'\nweb.language = 'it'".into(), ..Setup::demo() }
            .start();
    let contacts: String = (0..300)
        .map(|index| format!("A long name number {index},1202555{index:04},group {index}\n"))
        .collect();
    gateway.post("/api/v1/contacts/import", contacts);
    let id = gateway.send_with(&"long ".repeat(360), json!({ "to": vec![PHONE; 30] }));
    gateway.wait_for(id + 29, "sent");
    let browser = gateway.visitor("admin");
    let assets: usize =
        ["/style.css", "/live.js", "/logo"].iter().map(|it| browser.get(it).bytes.len()).sum();
    let pages = foxgate_web::guarded_routes().into_iter().filter(|(method, path)| {
        method == "GET" && !path.starts_with("/api") && !["/events", "/attachment"].contains(path)
    });
    for (_, path) in pages {
        let page = browser.get(&format!("{path}?number={PHONE}&user=admin&sql=SELECT+*+FROM+user"));
        assert_eq!(page.status, 200, "{path}");
        assert!(page.bytes.len() + assets < 100_000, "{path} weighs {}", page.bytes.len() + assets);
        assert_has(page.headers["content-security-policy"].to_str().unwrap(), "default-src 'self'");
        for unwanted in ["48151623", "$argon2", "src=\"http", ">t-", "Log out"] {
            assert!(!page.text.contains(unwanted), "{path} has {unwanted}");
        }
    }
    assert!(!gateway.get("/api/v1/settings").text.contains("48151623"));
    assert_has(
        browser.submit("/write", &[("do", "send"), ("to", "12x45"), ("text", "x")]).text,
        "non è una cifra",
    );
    browser.submit("/control/engine", &[("engine.pin", ""), ("engine.attempts", "5")]);
    assert_has(std::fs::read_to_string(gateway.data.join("foxgate.toml")).unwrap(), "48151623");
}

#[test]
fn the_control_panel_stops_and_starts_the_engine_and_the_modem() {
    let gateway = Gateway::ready("", &[]);
    let browser = gateway.visitor("admin");
    for (key, reason) in
        [("engine.enabled", "the engine, which is stopped"), ("modem.GSM1.enabled", "switched off")]
    {
        browser.submit("/control", &[("key", key), ("do", "stop")]);
        wait_until("the stop", || browser.get("/").text.contains("class=\"warning\""));
        let (id, inbox) = (gateway.send(key), gateway.texts("inbox").len());
        gateway.text_the_box(key);
        gateway.wait_for_reason(id, reason);
        assert_eq!(gateway.texts("inbox").len(), inbox);
        browser.submit("/control", &[("key", key), ("do", "start")]);
        gateway.wait_for(id, "sent");
        gateway.wait_for_inbox(inbox + 1);
    }
    assert_eq!((gateway.commands("AT+CFUN=4"), gateway.commands("AT+CFUN=1")), (1, 1));
    let page = browser.get("/control").text;
    ["Very good", "Test network", "Received <strong>2", "Sent <strong>2"]
        .iter()
        .for_each(|it| assert_has(&page, it));
    for (command, answer) in [("AT+CSQ", "+CSQ: 23,0"), ("*100#", "1. Credit")] {
        assert_has(
            browser.submit("/control/console", &[("modem", "GSM1"), ("command", command)]).text,
            answer,
        );
    }
    browser.submit(
        "/control/lists",
        &[("do", "blacklist"), ("blacklist", "+1 202"), ("use blacklist", "on")],
    );
    wait_until("the list", || {
        gateway.post("/api/v1/messages", json!({ "to": PHONE, "text": "x" })).status == 403
    });
    assert_has(browser.get("/users/audit").text, "set engine.enabled = false");
}

#[test]
fn folders_filter_page_retry_export_and_delete_in_bulk() {
    let gateway =
        Gateway::ready("engine = { errorsleeptime = 0, attempts = 1 }", &[Fault::RefuseSends]);
    let browser = gateway.visitor("admin");
    gateway.wait_for(gateway.send("=cmd|' /C calc'!A0"), "failed");
    gateway.set(Fault::RefuseSends, false);
    assert_has(
        browser.follow(browser.submit("/failed", &[("do", "retry"), ("id", "1")])),
        "Queued again: 1",
    );
    gateway.wait_for(2, "sent");
    assert_has(browser.get("/sent?csv=1").text, &format!("\"'+{PHONE}\",\"\",\"'=cmd|"));

    (0..30)
        .for_each(|index| gateway.text_the_box(&format!("{} {index}", ["even", "odd"][index % 2])));
    gateway.wait_for_inbox(30);
    let shown = |query: &str| browser.get(&format!("/?{query}")).text.matches("<article").count();
    let today = &gateway.message(3)["created_at"].as_str().unwrap()[..10].to_owned();
    let counts =
        ["", "cursor=8", "q=odd", &format!("since={today}"), "until=2001-01-01"].map(shown);
    assert_eq!(counts, [25, 5, 15, 25, 0]);
    assert_has(browser.submit("/?q=odd", &[("do", "delete-all")]).text, "Are you sure?");
    assert_eq!(gateway.texts("inbox").len(), 30);
    browser.submit("/?q=odd", &[("do", "delete-all"), ("sure", "yes")]);
    browser.submit("/", &[("do", "delete"), ("id", "3"), ("id", "5")]);
    browser.submit("/", &[("do", "read-all")]);
    let status = gateway.get("/api/v1/status");
    assert_eq!(
        (&status["inbox"], &status["unread"], &status["failed"]),
        (&json!(13), &json!(0), &json!(0))
    );
}

#[test]
fn a_list_is_previewed_and_sent_with_each_rows_values() {
    let gateway = Gateway::ready("", &[]);
    let browser = gateway.visitor("admin");
    browser.upload(
        "/mailing",
        "Name;Phone;Due\r\nAl;+1 202 555 0101;5 €\r\nBo;3.93E+11;6\r\n{due};12025550103;7\r\n",
    );
    let form = |action, text| {
        browser.submit("/mailing", &[("do", action), ("text", text), ("key", "once")])
    };
    assert_has(form("preview", "Hi {nmae}").text, "no column");
    let preview = form("preview", "Hi {name}, pay {DUE}").text;
    ["Hi Al, pay 5 €", "Messages: 2", "row 3", "a spreadsheet has rounded it"]
        .iter()
        .for_each(|it| assert_has(&preview, it));
    assert_eq!(gateway.texts_on_air(), [""; 0]);
    let [_, progress] = [0; 2].map(|_| {
        form("send", "Hi {name}, pay {DUE}").headers["location"].to_str().unwrap().to_owned()
    });
    wait_until("the end", || browser.get(&progress).text.contains("The list is done"));
    assert_eq!(gateway.texts_on_air(), ["Hi Al, pay 5 €", "Hi {due}, pay 7"]);
}

#[test]
fn the_sql_console_only_reads_and_has_limits() {
    let gateway = Gateway::ready("", &[]);
    gateway.wait_for(gateway.send("needle"), "sent");
    let browser = gateway.visitor("admin");
    let endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n)";
    for (sql, wanted) in [
        ("SELECT text FROM message", ">needle</td>"),
        ("SELECT count(*) + 41 FROM search WHERE search MATCH 'needle'", ">42</td>"),
        ("SELECT name || coalesce(hex(password), ' has no secret') FROM user", "admin"),
        ("DELETE FROM message", "only SELECT is allowed"),
        ("ATTACH 'other.db' AS other", "only SELECT is allowed"),
        ("SELECT 1; DROP TABLE note", "class=\"alert\""),
        ("SELECT zeroblob(1000000000)", "too big"),
        (&format!("{endless} SELECT i FROM n"), "Rows: 200. There are more."),
        (&format!("{endless} SELECT count(*) FROM n"), "the limit for a query is 5 seconds"),
    ] {
        let page = browser.get(&format!("/system/database?{}", encode(&[("sql", sql)]))).text;
        assert_has(&page, wanted);
        assert!(!page.contains("246172676F6E"), "the hash is in {sql}");
    }
    assert_eq!(gateway.texts("sent"), ["needle"]);
}

#[test]
fn the_profile_takes_a_name_a_theme_and_only_a_picture_as_its_logo() {
    let gateway = Gateway::start("", &[]);
    let browser = gateway.visitor("admin");
    let page = browser.follow(browser.submit(
        "/profile",
        &[("do", "save"), ("web.company", "<Acme>"), ("web.theme", "dark"), ("web.language", "it")],
    ));
    ["&lt;Acme&gt;", "data-theme=\"dark\"", "lang=\"it\""]
        .iter()
        .for_each(|it| assert_has(&page, it));
    assert_eq!(browser.upload("/profile", "<svg onload='alert(1)'/>").status, 400);
    assert_eq!(
        browser.upload("/profile", [b"\x89PNG".as_slice(), &[0; 50_000]].concat()).status,
        413
    );
    browser.upload("/profile", b"\x89PNG small");
    let logo = gateway.anybody.get("/logo");
    assert_eq!(
        (logo.headers["content-type"].to_str().unwrap(), &logo.bytes[..]),
        ("image/png", &b"\x89PNG small"[..])
    );
}

#[test]
fn a_certificate_is_taken_only_with_its_own_key() {
    let gateway = Gateway::start("", &[]);
    let (browser, file) = (gateway.visitor("admin"), gateway.data.join("web/https.pem"));
    let [first, second] = [0; 2].map(|_| {
        browser.submit("/system/access", &[("do", "own")]);
        std::fs::read_to_string(&file).unwrap()
    });
    let halves = |pem: &str| pem.split_at(pem.find("-----BEGIN PRIVATE").unwrap()).0.len();
    let mixed = format!("{}{}", &first[..halves(&first)], &second[halves(&second)..]);
    let refused =
        browser.submit("/system/access", &[("do", "certificate"), ("certificate", &mixed)]).text;
    assert!(refused.contains("the key does not fit") && !refused.contains("PRIVATE KEY"));
    browser.submit(
        "/system/access",
        &[("do", "certificate"), ("certificate", &first.replace('\n', "\r\n"))],
    );
    assert_eq!(std::fs::read_to_string(&file).unwrap(), first);
}
