//! Whole conversations with a running gateway.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};

use serde_json::json;

use super::*;

const RUNS: usize = 60;
const MAILS: [&str; 2] = [
    "From: =?utf-8?b?w6k=?= <ups@example.org>|Subject: +12025550123|Content-Transfer-Encoding: quoted-printable||On batt=C3=A9ry|..|-- |UPS|",
    "From: a@example.org|Subject: TOsms|Content-Type: multipart/mixed; boundary=b||--b|Content-Type: text/html; charset=latin1|Content-Transfer-Encoding: base64||PHA+VG86IDQyNDI8YnI+SGkmZWFjdXRlOw==|--b--|",
];

/// Each ends when the gateway closes the connection.
fn talk(mut stream: TcpStream, input: &[u8]) {
    stream.set_read_timeout(Some(Duration::from_secs(240))).unwrap();
    let _ = stream.write_all(input).and_then(|()| stream.shutdown(Shutdown::Write));
    let ending = stream.read_to_end(&mut Vec::new()).err().map(|error| error.kind());
    assert_ne!(ending, Some(std::io::ErrorKind::WouldBlock), "it hangs");
}

fn against(settings: &str, work: impl FnOnce(&Gateway)) {
    let gateway = Gateway::ready(settings, &[]);
    let processes = || ["gateway", "queue"].map(|service| gateway.pid_of(service));
    let before = processes();
    work(&gateway);
    assert!(processes() == before && !gateway.log().contains("panicked"));
    wait_until("a seed gets through", || gateway.get("/api/v1/status")["sent"] != 0);
}

fn against_port(name: &str, settings: &str, seeds: &[Vec<u8>], session: impl Fn(&[u8]) -> Vec<u8>) {
    let address = own_address();
    against(&format!("{settings}\nlisten = '{address}'"), |_| {
        wait_until("the port", || TcpStream::connect(&address).is_ok());
        fuzz(name, RUNS, seeds, |input| {
            talk(TcpStream::connect(&address).unwrap(), &session(input))
        });
    });
}

fn lines(text: String) -> Vec<u8> {
    text.replace('|', "\r\n").into_bytes()
}

#[test]
fn smtp() {
    let session = |mail| {
        lines(format!(
            "EHLO a|AUTH LOGIN dQ==|cA==|MAIL FROM:<a@b> SIZE=9|RCPT TO:<4242@sms>|DATA|{mail}.|QUIT|"
        ))
    };
    against_port(
        "SMTP",
        "[mail.listener]\nuser = 'u'\npassword = 'p'\nallow = ['127.0.0.0/8']",
        &MAILS.map(session),
        <[u8]>::to_vec,
    );
}

/// The bind is not mutated, or five wrong passwords would end the test.
#[test]
fn smpp() {
    let pdu = |command: u32, body: &[u8]| {
        [[16 + body.len() as u32, command, 0, 1].map(u32::to_be_bytes).as_flattened(), body]
            .concat()
    };
    let seeds = [
        &b"\0\x01\x01shop\0\x01\x0112025550123\0\x40\0\x01\x00000001000000000R\0\x01\0\x08\0\x08\x05\0\x03\x07\x01\x01\x04/"[..],
        b"\0\0\0\0\0\x004242\0\0\0\x00200101000000004+\0\0\0\0\0\0\0\x04\x24\0\x02Hi\x02\x0C\0\x02\0\x07\x02\x0E\0\x01\x01\x02\x0F\0\x01\x01",
    ];
    // Once as a body, and once as a stream of its own.
    let session = |input: &[u8]| {
        [&pdu(9, b"a\0b\0\0\x34\0\0\0"), &pdu(4, input.get(16..).unwrap_or(input)), input].concat()
    };
    against_port(
        "SMPP",
        "[smpp]\naccount = [{ system_id = 'a', password = 'b' }]",
        &seeds.map(|body| pdu(4, body)),
        session,
    );
}

/// A change of the settings makes it connect at once, and to a mailbox that it has not seen.
#[test]
fn pop3() {
    let (address, mut user) = (own_address(), 0);
    let server = TcpListener::bind(&address).unwrap();
    let session = |mail| lines(format!("+OK|+OK|+OK|+OK|1 first|.|+OK 1 300|+OK|{mail}.|+OK|+OK|"));
    against("", |gateway| {
        fuzz("POP3", RUNS, &MAILS.map(session), |input| {
            user += 1;
            let fetch = json!({ "server": address, "protocol": "pop3", "tls": "none", "user": format!("u{user}") });
            gateway.set_up(json!({ "mail": { "fetch": fetch } }));
            talk(server.accept().unwrap().0, input);
        });
    });
}
