//! The D-Bus interfaces, through `busctl`.

use serde_json::{Value, json};

use crate::harness::*;

const QUEUE: &str = "org.foxgate.Queue1";
const EVENTS: &str = "org.foxgate.Queue1.Events";

#[test]
fn every_member_is_typed_and_in_the_manual() {
    let manual = include_str!("../../docs/dbus.md");
    let gateway = Setup::demo().start();
    let mut members = 0;
    for name in [
        QUEUE,
        "org.foxgate.Modem1.GSM1",
        "org.foxgate.System1",
        "org.foxgate.Gateway1",
        "org.foxgate.Panel1",
        "org.foxgate.Indicator1",
        "org.foxgate.Simulator1",
    ] {
        let listing = succeeds(&mut gateway.busctl(&[
            "introspect",
            "--no-legend",
            "--full",
            name,
            &format!("/{}", name.replace('.', "/")),
        ]));
        let mut section = None;
        for line in listing.lines() {
            let words: Vec<&str> = line.split_whitespace().collect();
            if words[1] == "interface" {
                let mut sections = manual.split("\n## ");
                section = sections.find(|section| section.starts_with(&format!("{}\n", words[0])));
                assert!(section.is_some() || !words[0].starts_with("org.foxgate"), "{line}");
            } else if let Some(section) = section {
                let shown = |signature: &str| {
                    if signature == "-" { String::new() } else { signature.to_owned() }
                };
                let row = match words[1] {
                    "method" if words[3] != "-" => {
                        format!("`{}({}) → {}`", &words[0][1..], shown(words[2]), words[3])
                    }
                    "method" => format!("`{}({})`", &words[0][1..], shown(words[2])),
                    "property" => format!("`{}: {}`", &words[0][1..], words[2]),
                    _ => format!("`{}` signal", &words[0][1..]),
                };
                assert_has(section, &row);
                members += 1;
            }
        }
    }
    assert_eq!(
        members,
        manual
            .lines()
            .filter(|line| line.starts_with("| `") && !line.contains("org.foxgate."))
            .count()
    );
}

#[test]
fn a_script_can_send_and_gets_named_errors() {
    let gateway = Gateway::ready("", &[]);
    let submit = |to, option| {
        gateway.call(QUEUE, &["Submit", "assa{sv}", "1", to, "by bus", "1", option, "b", "true"])
    };
    assert_eq!(
        succeeds(&mut submit(PHONE, "Report")),
        format!("a(xsss) 1 1 \"{PHONE}\" \"queued\" \"\"\n")
    );
    gateway.wait_for(1, "delivered");
    assert_has(fails(&mut submit("Bob", "Report")), "\"Bob\" is not a phone number");
    assert_has(fails(&mut submit(PHONE, "Reprot")), "Reprot");
}

#[test]
fn each_reader_of_the_event_log_has_a_durable_position() {
    let gateway = Gateway::ready("", &[]);
    let read = |reader| -> Vec<(Value, Value)> {
        let reply =
            succeeds(gateway.call(EVENTS, &["Read", "su", reader, "100"]).arg("--json=short"));
        let reply: Value = serde_json::from_str(&reply).unwrap();
        reply["data"][0]
            .as_array()
            .unwrap()
            .iter()
            .map(|event| (event["Kind"]["data"].clone(), event["Message"]["data"].clone()))
            .collect()
    };
    assert_eq!((read("mail"), read("hooks")), (vec![], vec![]));
    gateway.text_the_box("in");
    gateway.wait_for_inbox(1);
    gateway.wait_for(gateway.send("out"), "sent");
    let events = [(json!("received"), json!(1)), (json!("sent"), json!(2))];
    assert_eq!(read("mail"), events);

    succeeds(&mut gateway.call(EVENTS, &["Acknowledge", "sx", "mail", "1"]));
    gateway.kill("queue");
    gateway.wait_for_health();
    assert_eq!(
        (read("mail"), read("hooks"), read("newcomer")),
        (events[1..].to_vec(), events.to_vec(), vec![])
    );
    succeeds(&mut gateway.call(EVENTS, &["Forget", "s", "hooks"]));
    assert_eq!(read("hooks"), []);
}
