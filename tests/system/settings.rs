//! The settings file, in a running gateway.

use std::fs;

use crate::harness::*;

#[test]
fn an_edit_applies_without_a_restart_and_a_broken_one_changes_nothing() {
    let mut gateway = Gateway::ready("", &[]);
    let (file, queue) = (gateway.data.join("foxgate.toml"), gateway.pid_of("queue"));
    let is_limited = |gateway: &Gateway| {
        let far = serde_json::json!({ "to": [PHONE], "text": "a".repeat(161), "send_at": "2099-01-01T00:00:00Z" });
        gateway.api.post("/api/v1/messages", far).text.contains("the limit is 1 parts")
    };
    assert!(!is_limited(&gateway));
    fs::write(&file, "[engine]\r\nmax_parts = 1\r\n").unwrap();
    wait_until("the new limit", || is_limited(&gateway));
    assert_eq!(gateway.pid_of("queue"), queue);

    fs::write(&file, "[engine]\nmax_parts = 9\nautosplit = 7\n").unwrap();
    wait_until("the complaint", || {
        succeeds(&mut gateway.cli(&["status"])).contains("line 3: engine.autosplit")
    });
    assert!(is_limited(&gateway));
    gateway.stop(rustix::process::Signal::TERM);
    gateway.start_again();
    assert!(is_limited(&gateway));

    fs::remove_file(&file).unwrap();
    wait_until("the defaults", || !is_limited(&gateway));
}

#[test]
fn the_log_level_and_init_commands_follow_the_file() {
    let gateway = Gateway::ready("", &[]);
    assert!(!gateway.log().contains("AT+"));
    fs::write(
        gateway.data.join("foxgate.toml"),
        "engine.loglevel = 7\nmodem.GSM1.init = [\"AT+CLIP=1\"]",
    )
    .unwrap();
    wait_until("the command in the log", || gateway.log().contains("> AT+CLIP"));
    wait_until("the command", || gateway.commands("AT+CLIP=1") == 1);
}

#[test]
fn check_config_names_the_line_and_key() {
    let dir = tempfile::tempdir().unwrap();
    let check = || {
        let mut command = foxgate();
        command.args(["check-config", "--data"]).arg(dir.path());
        command
    };
    assert_has(succeeds(&mut check()), "the defaults apply");
    fs::write(
        dir.path().join("foxgate.toml"),
        "[engine]\nblacklist = \"black\"\nerrorsleeptim = 1\n",
    )
    .unwrap();
    assert_has(
        fails(&mut check()),
        "foxgate.toml: line 3: engine.errorsleeptim: there is no setting",
    );
    assert_has(
        fails(foxgate().args(["demo", "--data"]).arg(dir.path())),
        "line 3: engine.errorsleeptim",
    );

    fs::write(dir.path().join("foxgate.toml"), "[engine]\nblacklist = \"black\"\n").unwrap();
    assert_has(fails(&mut check()), "black does not exist");
    fs::write(dir.path().join("black"), "+39\n").unwrap();
    assert_has(succeeds(&mut check()), "is valid");
    fs::write(dir.path().join("black"), "+39\n3.93E+11\n").unwrap();
    assert_has(fails(&mut check()), "black: line 2: \"3.93E+11\" is not a phone number");
}
