//! Each limit, just under it and ten times over, with the memory of each process capped.

use std::io::{Read, Write};
use std::net::TcpStream;

use foxgate_sim::Fault;
use serde_json::json;

use crate::harness::*;

const MEGABYTE: usize = 1 << 20;
/// On a 64-bit machine, with the threads' stacks.
const CAP: &str = "--data=50331648";

fn capped(settings: &str, work: impl FnOnce(&Gateway)) {
    let wrapper = ["env", "MALLOC_ARENA_MAX=1", "prlimit", CAP].map(String::from).into();
    let gateway = Setup { wrapper, ..Setup::new(settings, &[Fault::NoNetwork]) }.start();
    work(&gateway);
    assert!(!gateway.log().contains("is started again"));
}

#[test]
fn parts_recipients_and_bodies() {
    capped("", |gateway| {
        let post = |to: usize, characters| {
            gateway.post(
                "/api/v1/messages",
                json!({ "to": vec![PHONE; to], "text": "a".repeat(characters) }),
            )
        };
        assert_eq!([post(1, 255 * 153).status, post(10_000, 160).status], [202; 2]);
        post(1, 2550 * 153).assert_refused(413, "255 parts");
        post(60_000, 1).assert_refused(413, "10000");
        post(100_000, 1).assert_refused(413, "1 MB");
        let padded = |size| {
            gateway.post(
                "/api/v1/messages",
                format!("{{\"to\": \"4242\", \"text\": \"a\"}}{}", " ".repeat(size)),
            )
        };
        assert_eq!(padded(MEGABYTE - 100).status, 202);
        padded(10 * MEGABYTE).assert_refused(413, "1 MB");
    });
}

#[test]
fn spool_files() {
    capped("", |gateway| {
        let file = |size| format!("To: {PHONE}\nX-Note: {}\n\na", "x".repeat(size));
        gateway.drop_file("under", file(MEGABYTE - 100));
        gateway.drop_file("over", file(10 * MEGABYTE));
        wait_until("both", || {
            gateway.texts("outgoing") == ["a"] && gateway.texts("failed").len() == 1
        });
        assert_has(&gateway.folder("failed")[0]["error"], "1024 KB");
    });
}

#[test]
fn mms() {
    capped("[mms]\nmmsc = 'http://mmsc.invalid/'", |gateway| {
        let post = |size| {
            gateway.post(
                "/api/v1/messages",
                json!({ "to": PHONE, "attachments": [attachment("image/png", &noise(size))] }),
            )
        };
        assert_eq!(post(2 * MEGABYTE).status, 202);
        post(20 * MEGABYTE).assert_refused(413, "2 MB");
    });
}

#[test]
fn mail() {
    let address = own_address();
    capped(&format!("[mail.listener]\nlisten = '{address}'\nallow = ['127.0.0.0/8']"), |gateway| {
        let send = |size: usize| {
            let (mut stream, mut replies) =
                (eventually("the port", || TcpStream::connect(&address).ok()), Vec::new());
            let body = format!("{}\r\n", "a".repeat(1022)).repeat(size / 1024);
            let session = format!(
                "HELO a\r\nMAIL FROM:<a@b>\r\nRCPT TO:<4242@b>\r\nDATA\r\n\r\n{body}.\r\nQUIT\r\n"
            );
            let mut writer = stream.try_clone().unwrap();
            std::thread::spawn(move || writer.write_all(session.as_bytes()));
            let _ = stream.read_to_end(&mut replies);
        };
        send(10 * MEGABYTE - 1024);
        send(100 * MEGABYTE);
        assert_eq!(gateway.texts("outgoing").len(), 1);
        assert_has(&gateway.channel("listener")["error"], "10 MB");
    });
}

#[test]
#[ignore = "it takes a minute; ci/soak runs it"]
fn csv_rows() {
    capped("", |gateway| {
        let import = |rows| {
            gateway.post(
                "/api/v1/contacts/import",
                String::from_iter((0..rows).map(|it| format!("P,+39340{it:07}\n"))),
            )
        };
        import(1_000_000).assert_refused(413, "100000 rows");
        assert_eq!(import(100_000).status, 200);
    });
}
