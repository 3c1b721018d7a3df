//! The smstools spool, in both directions.

use std::fs;
use std::process::Command;

use foxgate_sim::Fault;
use foxgate_sms::{Content, Ports};
use serde_json::json;

use crate::harness::*;

fn wait_for_files(gateway: &Gateway, folder: &str, count: usize) -> Vec<(String, String)> {
    eventually(&format!("{count} files in {folder}"), || {
        Some(gateway.spool_files(folder)).filter(|files| files.len() >= count)
    })
}

fn header_names(file: &str) -> Vec<&str> {
    file.lines()
        .take_while(|line| !line.is_empty())
        .map(|line| line.split(':').next().unwrap())
        .collect()
}

#[test]
fn a_file_is_sent_and_reported_on() {
    let gateway = Gateway::ready("", &[]);
    gateway
        .drop_file("alert.sms", format!("To: {PHONE}\nX-Ticket: 7\nReport: yes\n\nDisk full 🔥\n"));
    let (name, sent) = wait_for_files(&gateway, "sent", 1).remove(0);
    assert_eq!(name, "alert.sms");
    assert_eq!(
        header_names(&sent),
        ["To", "X-Ticket", "Report", "Modem", "Sent", "Message_id", "IMSI", "IMEI"]
    );
    assert_has(&sent, "Message_id: 1\n");
    assert!(sent.ends_with("\n\nDisk full 🔥\n"));
    assert_has(
        &wait_for_files(&gateway, "report", 1)[0].1,
        "\n\nSMS STATUS REPORT\nMessage_id: 1\nDischarge_timestamp: ",
    );
    assert_eq!(
        (gateway.texts_on_air(), gateway.spool_files("outgoing")),
        (vec!["Disk full 🔥".into()], vec![])
    );

    gateway.drop_file("alert.sms", format!("To: {PHONE}\n\nagain"));
    assert_eq!(wait_for_files(&gateway, "sent", 2)[0].1, sent);
}

#[test]
fn a_file_gives_the_same_sms_however_it_was_saved() {
    let gateway = Gateway::ready("", &[]);
    let clean = format!("To: {PHONE}\nFlash: yes\n\nPerché 5€?\nSì\n");
    let windows = format!("\u{FEFF}{}", clean.replace('\n', "\r\n"));
    let files = [
        clean.clone().into_bytes(),
        clean.replace('\n', "\r\n").into_bytes(),
        windows.clone().into_bytes(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        [b"To: ", PHONE.as_bytes(), b"\nFlash: yes\n\nPerch\xE9 5\xA4?\nS\xEC\n"].concat(),
        clean.replace("To:", "to:").replace("Flash:", "FLASH:").into_bytes(),
    ];
    files.iter().enumerate().for_each(|(index, file)| gateway.drop_file(&index.to_string(), file));
    wait_for_files(&gateway, "sent", files.len());
    assert_eq!(gateway.texts_on_air(), ["Perché 5€?\nSì"; 6]);
    assert!(
        gateway.heard().windows(2).all(|pair| pair[0].submit.user_data == pair[1].submit.user_data)
    );
}

#[test]
fn headers_reach_the_pdu() {
    let gateway = Gateway::ready("", &[]);
    let headers = "To: s123456789\nTo_TOA: national\nSMSC: 12025550198\nQueue: OTHER\nAlphabet: binary\nHex: yes";
    gateway.drop_file("push", format!("{headers}\n\n06 05 04 0B 84 23 F0\n01 02\n"));
    gateway.drop_file("numbered", format!("To: {PHONE}\nAutosplit: 2\n\n{}", "a".repeat(161)));
    wait_for_files(&gateway, "sent", 2);
    let push = gateway.heard().remove(0);
    assert_eq!(
        (push.smsc.unwrap().as_str(), push.submit.recipient.type_octet()),
        ("12025550198", 0xA1)
    );
    assert_eq!(
        push.submit.user_data.header.ports(),
        Some(Ports { source: 9200, destination: 2948 })
    );
    assert_eq!(push.submit.user_data.content(), Content::Binary(vec![1, 2]));
    assert_eq!(gateway.texts_on_air()[2], "2/2 aaaaa");
}

#[test]
fn a_script_may_write_its_file_in_place_step_by_step() {
    let gateway = Gateway::ready("", &[]);
    let script = |lines: &str| {
        succeeds(Command::new("sh").arg("-c").arg(lines).current_dir(gateway.spool("outgoing")))
    };
    let name =
        script(&format!("F=$(mktemp send_XXXXXX); echo 'To: {PHONE}' >>$F; echo >>$F; echo $F"));
    // By the time that a later file has held still and gone, the first has been looked at too.
    script(&format!("printf 'To: {PHONE}\\n\\nlater' >later"));
    wait_for_files(&gateway, "sent", 1);
    script(&format!("echo 'You WIN!' >>{name}"));
    wait_for_files(&gateway, "sent", 2);
    assert_eq!(gateway.texts_on_air(), ["later", "You WIN!"]);
}

#[test]
fn hidden_and_locked_files_are_left_alone() {
    let gateway = Gateway::ready("", &[]);
    for name in [".hidden", "held.LOCK", "held", "free"] {
        fs::write(gateway.spool("outgoing").join(name), format!("To: {PHONE}\n\n{name}")).unwrap();
    }
    fs::create_dir(gateway.spool("outgoing/folder")).unwrap();
    wait_for_files(&gateway, "sent", 1);
    assert_eq!(gateway.texts_on_air(), ["free"]);
    fs::remove_file(gateway.spool("outgoing/held.LOCK")).unwrap();
    wait_for_files(&gateway, "sent", 2);
    assert_eq!(gateway.texts_on_air(), ["free", "held"]);
    assert!(
        gateway.spool("outgoing/.hidden").exists() && gateway.spool("outgoing/folder").exists()
    );
}

#[test]
fn a_bad_file_moves_to_failed_with_its_reason() {
    let gateway = Gateway::ready("engine.blacklist = \"black\"", &[]);
    fs::write(gateway.data.join("black"), "44").unwrap();
    let files = [
        ("1", "To: Bob\n\nhello".to_owned(), "To: \"Bob\" is not a phone number"),
        ("2", "just words".to_owned(), "the file has no \"To:\" header"),
        (
            "3",
            format!("To: {PHONE}\n\n{}", "a".repeat(50_000)),
            "the text is too long: the limit is 255 parts",
        ),
        (
            "4",
            format!("To: {PHONE}\n\n{}", "a".repeat(2 << 20)),
            "the file cannot be read: it is larger than the limit of 1024 KB",
        ),
        ("5", "To: 447700900123\n\nhello".to_owned(), "447700900123 is on the blacklist"),
        ("6", format!("To: {PHONE}\n\nabc\0def"), "the text holds a NUL"),
    ];
    files.iter().for_each(|(name, content, _)| gateway.drop_file(name, content));
    fs::write(gateway.spool("outgoing/7"), format!("To: {PHONE}\n")).unwrap();
    let failed = wait_for_files(&gateway, "failed", 7);
    for ((name, content, reason), file) in files.iter().zip(&failed) {
        assert_eq!(&file.0, name);
        assert_has(&file.1, &format!("Fail_reason: {reason}"));
        assert!(
            header_names(&file.1).contains(&"Failed")
                && content.lines().all(|line| file.1.contains(line))
        );
    }
    assert_has(&failed[6].1, "Fail_reason: the file has no text");
    assert_has(&gateway.folder("failed")[0]["error"], "spool file 1: To:");
    assert_eq!((gateway.folder("failed").len(), gateway.heard().len()), (7, 0));
}

#[test]
fn a_link_is_not_followed() {
    let gateway = Gateway::ready("", &[]);
    let secret = gateway.dir.path().join("secret");
    fs::write(&secret, format!("To: {PHONE}\n\nsecret")).unwrap();
    std::os::unix::fs::symlink(secret, gateway.spool("outgoing/link")).unwrap();
    wait_for_files(&gateway, "failed", 1);
    assert_has(&gateway.folder("failed")[0]["error"], "it is a symbolic link");
    assert!(gateway.spool("failed/link").is_symlink());
}

#[test]
fn a_failed_message_can_be_moved_back_and_sent() {
    let gateway =
        Gateway::ready("engine.attempts = 1\nengine.errorsleeptime = 0", &[Fault::RefuseSends]);
    gateway.send_with("Ещё раз", json!({ "flash": true }));
    let (name, failed) = wait_for_files(&gateway, "failed", 1).remove(0);
    assert_has(failed, "Fail_reason: not sent after 1 attempt: +CMS ERROR: 500");
    gateway.set(Fault::RefuseSends, false);
    fs::rename(gateway.spool("failed").join(&name), gateway.spool("outgoing").join(&name)).unwrap();
    assert!(!wait_for_files(&gateway, "sent", 1)[0].1.contains("Fail"));
    assert_eq!(
        (gateway.texts_on_air(), &gateway.folder("sent")[0]["flash"]),
        (vec!["Ещё раз".into()], &json!(true))
    );
}

#[test]
fn a_received_message_becomes_a_file() {
    let gateway = Gateway::ready("", &[]);
    gateway.modem(|modem| modem.text_the_box("x\nTo: 666", "Perché 😁")).unwrap();
    let (name, file) = wait_for_files(&gateway, "incoming", 1).remove(0);
    assert_eq!(name, "GSM1.000001");
    let names =
        "From From_TOA From_SMSC Sent Received Subject Modem IMSI IMEI Report Alphabet Length";
    assert_eq!(header_names(&file).join(" "), names);
    assert!(
        file.starts_with("From: x To: 666\nFrom_TOA: D0 alphanumeric")
            && file.ends_with("Length: 8\n\nPerché 😁"),
        "{file}"
    );

    gateway.change_setting("spool.charset", "s", "iso");
    gateway.kill("queue");
    gateway.text_the_box("è");
    wait_for_files(&gateway, "incoming", 2);
    assert!(
        fs::read(gateway.spool("incoming/GSM1.000002"))
            .unwrap()
            .ends_with(b"Alphabet: ISO\nLength: 1\n\n\xE8")
    );
}

#[test]
fn old_files_are_pruned_and_their_messages_stay() {
    let gateway = Gateway::ready("spool.keep = 3", &[]);
    (1..=8).for_each(|index| gateway.text_the_box(&index.to_string()));
    assert_eq!(gateway.wait_for_inbox(8).len(), 8);
    let names =
        || gateway.spool_files("incoming").into_iter().map(|(name, _)| name).collect::<Vec<_>>();
    wait_until("the newest three", || names() == ["GSM1.000006", "GSM1.000007", "GSM1.000008"]);
}

#[test]
fn a_spool_that_was_removed_comes_back() {
    let gateway = Gateway::ready("", &[]);
    fs::rename(gateway.spool(""), gateway.data.join("old spool")).unwrap();
    fs::remove_dir_all(gateway.data.join("old spool")).unwrap();
    wait_until("a new spool", || gateway.spool("outgoing").exists());
    gateway.drop_file("after", format!("To: {PHONE}\n\nafter"));
    wait_until("its record", || gateway.spool("sent/after").exists());
    assert_eq!(gateway.texts_on_air(), ["after"]);
}
