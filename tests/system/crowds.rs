//! More connections than a port takes.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::thread;
use std::time::Duration;

use crate::harness::*;

/// Runs `work` while `count` connections each keep sending, too slowly ever to finish.
fn among_slow_ones(address: &str, start: &[u8], count: usize, work: impl FnOnce()) {
    let open = |_| {
        let mut stream = TcpStream::connect(address).unwrap();
        stream.write_all(start).unwrap();
        stream
    };
    let (mut streams, is_done): (Vec<_>, _) =
        ((0..count).map(open).collect(), AtomicBool::new(false));
    thread::scope(|scope| {
        scope.spawn(|| {
            while !is_done.load(SeqCst) {
                streams.iter_mut().for_each(|stream| drop(stream.write_all(b"a")));
                thread::sleep(Duration::from_millis(500));
            }
        });
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work));
        is_done.store(true, SeqCst);
        outcome.unwrap();
    });
}

#[test]
fn slow_clients_lock_nobody_out_of_the_gui() {
    let gateway = Gateway::ready("", &[]);
    for path in ["/login", "/source/send_sms.php"] {
        let start = format!(
            "POST {path} HTTP/1.1\r\nHost: box\r\nContent-Length: 900000\r\n\r\n{}",
            "a".repeat(40_000)
        );
        among_slow_ones(&gateway.address, start.as_bytes(), 200, || {
            assert_eq!(gateway.visitor("admin").get("/control").status, 200);
            gateway.assert_works();
        });
    }
}

#[test]
fn slow_clients_lock_nobody_out_of_the_mail_port() {
    let address = own_address();
    let _gateway = Gateway::ready(&format!("[mail.listener]\nlisten = '{address}'"), &[]);
    wait_until("the port", || TcpStream::connect(&address).is_ok());
    among_slow_ones(&address, b"NOOP ", 100, || {
        let greeting = BufReader::new(TcpStream::connect(&address).unwrap()).lines().next();
        assert_has(greeting.unwrap().unwrap(), "220 ");
    });
}

#[test]
fn a_download_outlasts_a_crowd() {
    let (gateway, _mmsc) = Gateway::with_mms("");
    (0..4)
        .for_each(|it| drop(gateway.wait_for(gateway.send_picture((2 << 20) - 100 - it), "sent")));
    let (mut stream, mut answer) = (TcpStream::connect(&gateway.address).unwrap(), vec![0; 1]);
    let token = gateway.token();
    write!(
        stream,
        "GET /api/v1/backup HTTP/1.1\r\nAuthorization: Bearer {token}\r\nConnection: close\r\n\r\n"
    )
    .unwrap();
    stream.read_exact(&mut answer).unwrap();
    among_slow_ones(&gateway.address, b"GET /", 200, || gateway.wait_for_health());
    stream.read_to_end(&mut answer).unwrap();
    assert!(answer.ends_with(b"\r\n0\r\n\r\n"));
}

#[test]
fn a_burst_of_honest_clients_loses_nothing() {
    let gateway = Gateway::ready("", &[]);
    thread::scope(|scope| (0..200).for_each(|_| drop(scope.spawn(|| gateway.api.send("alarm")))));
    assert_eq!(gateway.wait_for_air(200).len(), 200);
}
