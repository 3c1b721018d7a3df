//! The address book and polls, through the API.

use serde_json::{Value, json};

use crate::harness::*;

fn book(gateway: &Gateway) -> Vec<Value> {
    let (mut all, mut cursor) = (Vec::new(), Some(String::new()));
    while let Some(from) = cursor {
        let page = gateway.get(&format!("/api/v1/contacts?limit=2&cursor={from}"));
        all.extend(
            page["contacts"]
                .as_array()
                .unwrap()
                .iter()
                .map(|it| json!([it["name"], it["phone"], it["group"], it["times"]])),
        );
        cursor = page["next"].as_str().map(str::to_owned);
    }
    all
}

#[test]
fn a_file_from_excel_imports_with_its_ruined_rows_named() {
    let gateway = Gateway::start("engine.country = 39", &[]);
    let file = b"Rubrica;;;\r\n\r\nNOME;Cellulare;Gruppo;Volte\r\nNicol\xF2;349 123 4567;Turno, IT;2\r\nRotto;3,93E+11;;\r\n;;;\r\nAda;+44 7700 900123;;\r\n";
    for _ in 0..2 {
        let report = gateway.send_bytes("/api/v1/contacts/import", file);
        assert_eq!(
            (report.status, &report["imported"], &report["errors"][0]["row"]),
            (200, &json!(2), &json!(5))
        );
        assert_has(&report["errors"][0]["error"], "a spreadsheet has rounded it");
    }
    assert_eq!(
        book(&gateway),
        [json!(["Ada", "447700900123", "", 1]), json!(["Nicolò", "393491234567", "Turno, IT", 2])]
    );
    for search in ["nicolo", "turno", "349+123"] {
        assert_eq!(
            gateway.get(&format!("/api/v1/contacts?q={search}"))["contacts"]
                .as_array()
                .unwrap()
                .len(),
            1,
            "{search}"
        );
    }
    gateway
        .post("/api/v1/contacts/import", "name,phone\nA,3.93E+11")
        .assert_refused(400, "row 2: ");
    gateway
        .post("/api/v1/contacts/import", "phone\n".to_owned() + &"12025550100\n".repeat(100_001))
        .assert_refused(413, "100000 rows");
    assert_eq!(book(&gateway).len(), 2);
}

#[test]
fn an_export_holds_no_formula_and_imports_back_unchanged() {
    let [first, second] = ["", "engine.country = 1"].map(|settings| Gateway::start(settings, &[]));
    for (name, phone, group) in [
        ("=1+1", "+45 20 12 34 56", "@SUM(A1)"),
        ("'quoted', \"twice\"", "4242", "a;b\nc"),
        ("-Zoë", PHONE, "+"),
    ] {
        assert_eq!(
            first
                .post(
                    "/api/v1/contacts",
                    json!({ "name": name, "phone": phone, "group": group, "times": 3 })
                )
                .status,
            201
        );
    }
    let export = first.get("/api/v1/contacts/export");
    assert!(
        !["\"=", "\"@", "\"+", "\"-"].iter().any(|start| export.text.contains(start)),
        "{}",
        export.text
    );
    second.send_bytes("/api/v1/contacts/import", &export.bytes);
    assert_eq!(book(&second), book(&first));
}

#[test]
fn a_group_gets_each_message_as_often_as_its_members_ask() {
    let gateway = Gateway::ready("engine.country = 44", &[]);
    gateway.post("/api/v1/contacts/import", "name,phone,group,times\nAl,07700 900001,\"night, day\",2\nBo,07700 900002,Night,\nCy,07700 900003,nightly,");
    let answer = gateway.post(
        "/api/v1/messages",
        json!({ "to": "07700 900009", "groups": ["NIGHT", "day"], "text": "wake up" }),
    );
    let numbers: Vec<_> =
        answer["messages"].as_array().unwrap().iter().map(|it| &it["to"]).collect();
    assert_eq!(numbers, ["447700900009", "447700900001", "447700900001", "447700900002"]);
    assert_eq!(gateway.wait_for(4, "sent")["name"], "Bo");
    gateway
        .post("/api/v1/messages", json!({ "groups": ["nobody"], "text": "x" }))
        .assert_refused(400, "no group named");
}

#[test]
fn a_poll_counts_whole_words_once_a_message() {
    let gateway = Gateway::ready("", &[]);
    for pattern in ["Sì", "no", "👍"] {
        gateway.post("/api/v1/polls", json!({ "pattern": pattern }));
    }
    ["SI!", "no no no", "not now", "ok👍", "si o no"]
        .iter()
        .for_each(|text| gateway.text_the_box(text));
    gateway.wait_for_inbox(5);
    let counts =
        || [0, 1, 2].map(|index| gateway.get("/api/v1/polls")["polls"][index]["count"].clone());
    assert_eq!(counts(), [2, 2, 1]);
    gateway.post("/api/v1/polls/reset", "");
    assert_eq!(counts(), [0, 0, 0]);
}

#[test]
fn an_edit_keeps_the_number_and_never_swallows_another_contact() {
    let gateway = Gateway::start("engine.country = 39", &[]);
    for name in ["A", "B"] {
        gateway.post("/api/v1/contacts", json!({ "name": name, "phone": "+4712345678" }));
    }
    let edit =
        |name| gateway.put("/api/v1/contacts/2", json!({ "name": name, "phone": "4712345678" }));
    assert_eq!(edit("C")["phone"], "4712345678");
    edit("A").assert_refused(409, "there already");
    assert_eq!(gateway.get("/api/v1/contacts")["contacts"][1]["name"], "C");
}
