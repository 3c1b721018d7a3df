//! The eventhandler and the custom applications.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use serde_json::json;

use super::HOSTILE;
use crate::harness::*;

fn install(gateway: &Gateway, name: &str, script: impl AsRef<[u8]>) {
    let aside = gateway.data.join("script.new");
    fs::write(&aside, script).unwrap();
    fs::set_permissions(&aside, fs::Permissions::from_mode(0o755)).unwrap();
    fs::rename(aside, gateway.data.join(name)).unwrap();
}

#[track_caller]
fn wait_for_lines(gateway: &Gateway, count: usize) -> Vec<String> {
    let lines = || {
        Some(
            fs::read_to_string(gateway.data.join("calls"))
                .ok()?
                .lines()
                .map(str::to_owned)
                .collect(),
        )
    };
    eventually("the calls", || lines().filter(|lines: &Vec<_>| lines.len() >= count))
}

#[test]
fn they_get_each_event_in_order_with_its_real_file() {
    let gateway = Setup { folder: "it's $a folder".into(), ..Setup::new("", &[]) }.start();
    let note =
        "#!/bin/sh\necho \"$1 $(basename \"$(dirname \"$2\")\") $#\" >> calls\ncp \"$2\" last-$1\n";
    install(&gateway, "eventhandler", note);
    install(
        &gateway,
        "custom_rx",
        "\u{FEFF}#!/bin/sh\r\necho rx $# >> calls\r\necho said so >&2\r\n",
    );
    install(&gateway, "custom_tx", "echo tx $# >> calls");
    gateway.text_the_box(HOSTILE);
    wait_for_lines(&gateway, 2);
    gateway.wait_for(gateway.send_with("out", json!({ "report": true })), "delivered");
    gateway.drop_file("bad", "To: nobody\n\nx");
    assert_eq!(
        wait_for_lines(&gateway, 6),
        [
            "RECEIVED incoming 2",
            "rx 1",
            "SENT sent 3",
            "tx 1",
            "REPORT report 2",
            "FAILED failed 2"
        ]
    );
    let file = fs::read_to_string(gateway.data.join("last-RECEIVED")).unwrap();
    assert_eq!(file.split_once("\n\n").unwrap().1.trim_end(), HOSTILE);
    assert!(!gateway.data.join("pwned").exists());
    assert_has(gateway.log(), "custom_rx: said so");
}

#[test]
fn a_script_from_the_page_answers_through_the_spool_and_sees_no_secret() {
    let gateway = Gateway::ready("engine.pin = '4815'", &[]);
    let script = "#!/bin/sh\r\numount store foxgate.toml\r\nid -u\r\ncat foxgate.toml .foxgate.toml.good \
                  /proc/[0-9]*/root$PWD/foxgate.toml 2>/dev/null | grep -c 4815\r\nhead -c 6 store/messages.db\r\n\
                  busctl --address=unix:path=bus tree org.foxgate.System1\r\n\
                  printf 'To: %s\\n\\nThanks' $(sed -n 's/^From: //p' \"$1\") > $(mktemp spool/outgoing/send_XXXXXX)\r\n";
    let browser = gateway.visitor("admin");
    let page = browser
        .follow(browser.submit("/gateway/scripts", &[("do", "test"), ("custom_rx", script)]));
    let result = page.split_once("role=\"status\">").unwrap().1.split_once("</p>").unwrap().0;
    assert_has(result, "custom_rx ended with status 0");
    assert_has(result, "\n65534\n0\n");
    assert!(!result.contains("SQLite") && !result.contains("/org/foxgate"), "{result}");
    assert!(!fs::read(gateway.data.join("custom_rx")).unwrap().contains(&b'\r'));
    gateway.text_the_box("Hello");
    assert_eq!(gateway.wait_for_air(2), ["Thanks"; 2]);
}

#[test]
fn limits_stop_a_script_and_the_next_event_still_gets_its_turn() {
    let gateway = Gateway::ready("scripts = { timeout = 3, memory_mb = 16 }", &[]);
    let script = "#!/bin/sh\ncase $(tail -n1 \"$2\") in\nhang) yes & sleep 1000;;\n\
                  eat) dd if=/dev/zero of=/dev/null bs=32M count=1 || echo starved >> calls;;\n\
                  *) sleep 1000 & echo $! >> calls; exit 7;;\nesac\n";
    install(&gateway, "eventhandler", script);
    ["hang", "eat", "last"].iter().for_each(|text| gateway.text_the_box(text));
    assert_eq!(gateway.wait_for_inbox(3), ["hang", "eat", "last"]);
    let calls = wait_for_lines(&gateway, 2);
    assert_eq!(calls[0], "starved");
    let is_alive =
        || fs::read(format!("/proc/{}/cmdline", calls[1])).is_ok_and(|it| !it.is_empty());
    wait_until("its child ends", || !is_alive());
    assert_has(&gateway.wait_for_asides(1)[0]["reason"], "the limit of 3 seconds");
    gateway.wait_for_backlog("scripts", 0, false);
    assert_has(&gateway.channel("scripts")["error"], "status 7");

    install(&gateway, "eventhandler", "#!/no/such/shell\n");
    gateway.test_channel("scripts").assert_refused(503, "its #! line");
    install(&gateway, "eventhandler", fs::read("/bin/echo").unwrap());
    assert_has(&gateway.test_channel("scripts")["result"], "RECEIVED /");
}

#[test]
fn files_wait_for_a_stopped_gateway_however_small_the_spool() {
    let gateway = Gateway::ready("spool.keep = 1", &[]);
    install(&gateway, "custom_rx", "#!/bin/sh\nsed '1,/^$/d' \"$1\" | grep . >> calls\n");
    gateway.text_the_box("0");
    wait_for_lines(&gateway, 1);
    gateway.wait_for_backlog("scripts", 0, false);
    let order =
        |verb| succeeds(&mut gateway.call("org.foxgate.System1.Units", &[verb, "s", "gateway"]));
    order("Stop");
    wait_until("the stop", || gateway.pid_of("gateway").is_none());
    ["1", "2", "3"].iter().for_each(|text| gateway.text_the_box(text));
    gateway.wait_for_inbox(4);
    order("Start");
    assert_eq!(wait_for_lines(&gateway, 4), ["0", "1", "2", "3"]);
}

#[test]
fn a_restart_waits_for_a_script_and_a_replaced_one_gets_the_backlog() {
    let gateway = Gateway::ready("", &[]);
    let note = "#!/bin/sh\n[ a == a ] && sed '1,/^$/d' \"$1\" | grep . >> calls\n";
    install(&gateway, "custom_rx", format!("{note}until [ -f go ]; do sleep 0.1; done\n"));
    ["1", "2"].iter().for_each(|text| gateway.text_the_box(text));
    wait_for_lines(&gateway, 1);
    let old = gateway.signal("gateway", rustix::process::Signal::TERM);
    fs::write(gateway.data.join("go"), "").unwrap();
    wait_until("the restart", || gateway.pid_of("gateway").is_some_and(|new| new != old));
    gateway.wait_for_backlog("scripts", 0, false);

    install(
        &gateway,
        "custom_rx",
        format!("{note}until [ -f again ]; do sleep 0.1; done\nrm \"$0\"\n"),
    );
    ["3", "4"].iter().for_each(|text| gateway.text_the_box(text));
    gateway.wait_for_backlog("scripts", 2, false);
    fs::write(gateway.data.join("again"), "").unwrap();
    wait_until("its removal", || !gateway.data.join("custom_rx").exists());
    install(&gateway, "custom_rx", note);
    assert_eq!(wait_for_lines(&gateway, 4), ["1", "2", "3", "4"]);
}
