//! The far end of the simulated modem's data call: PPP (RFC 1661, 1662, 1332 and 1334), and behind
//! it the carrier's network.

mod framing;
mod network;

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Duration;

use foxgate_sim::Simulator;

use framing::{Deframer, frame};
use network::Network;
pub use network::{HOST, PORT};

pub const APN: &str = "mms.example";
pub const LOGIN: [&str; 2] = ["mms user", "p\"w #\\é"];
/// The address that the box has on its LAN, which a carrier is free to give it too.
const BOX: [u8; 4] = [192, 168, 0, 98];
const CARRIER: [u8; 4] = [192, 168, 0, 1];

const IP: u16 = 0x0021;
const IPCP: u16 = 0x8021;
const LCP: u16 = 0xC021;
const PAP: u16 = 0xC023;
const REQUEST: u8 = 1;
const ACK: u8 = 2;
const NAK: u8 = 3;
const TERMINATE: u8 = 5;
const WITH_PAP: [u8; 4] = [3, 4, 0xC0, 0x23];

#[derive(Default)]
pub struct Switches {
    /// The call stays up, and carries nothing.
    pub is_hung: AtomicBool,
    pub has_carried_ip: AtomicBool,
    is_stopping: AtomicBool,
}

/// Stops the peer, even in a panic.
pub struct Stop<'a>(pub &'a Switches);

impl Drop for Stop<'_> {
    fn drop(&mut self) {
        self.0.is_stopping.store(true, SeqCst);
    }
}

/// Connections to [`HOST`] lead to `mmsc`.
pub fn serve(modem: &Simulator, mmsc: &str, switches: &Switches) {
    let mut call = None;
    while !switches.is_stopping.load(SeqCst) {
        std::thread::sleep(Duration::from_millis(2));
        let (is_up, bytes) = modem.with(|modem| (modem.call() == Some(APN), modem.take_uplink()));
        if !is_up || switches.is_hung.load(SeqCst) {
            call = None;
            continue;
        }
        let (deframer, network) =
            call.get_or_insert_with(|| (Deframer::default(), Network::new(mmsc)));
        let (mut answers, mut has_ended) = (Vec::new(), false);
        for (protocol, packet) in deframer.take(&bytes) {
            has_ended |= protocol == LCP && packet[0] == TERMINATE;
            match protocol {
                IP => network.take(packet),
                _ => answers.extend(
                    negotiate(protocol, &packet).into_iter().map(|it| frame(protocol, &it)),
                ),
            }
        }
        for packet in network.poll() {
            switches.has_carried_ip.store(true, SeqCst);
            answers.push(frame(IP, &packet));
        }
        modem.with(|modem| {
            modem.give_downlink(&answers.concat());
            has_ended.then(|| modem.drop_call())
        });
    }
}

fn negotiate(protocol: u16, packet: &[u8]) -> Vec<Vec<u8>> {
    let (code, id, data) = (packet[0], packet[1], &packet[4..]);
    let reply = |code: u8, data: &[u8]| {
        [&[code, id], &(data.len() as u16 + 4).to_be_bytes(), data].concat()
    };
    match (protocol, code) {
        // It asks for PAP, and that no character be escaped.
        (LCP, REQUEST) => {
            vec![reply(REQUEST, &[&[2, 6, 0, 0, 0, 0], &WITH_PAP[..]].concat()), reply(ACK, data)]
        }
        (LCP, NAK) => vec![reply(REQUEST, &[data, &WITH_PAP].concat())],
        (LCP, TERMINATE) => vec![reply(TERMINATE + 1, &[])],
        (PAP, REQUEST) => {
            let login = LOGIN.map(|it| [&[it.len() as u8], it.as_bytes()].concat()).concat();
            vec![reply(if data == login { ACK } else { NAK }, &[0])]
        }
        (IPCP, REQUEST) => {
            let right = |option: &[u8]| {
                [&option[..2], if option[0] == 3 { &BOX } else { &CARRIER }].concat()
            };
            match data.chunks(6).flat_map(right).collect::<Vec<_>>() {
                right if right == data => {
                    vec![reply(REQUEST, &[&[3, 6], &CARRIER[..]].concat()), reply(ACK, data)]
                }
                right => vec![reply(NAK, &right)],
            }
        }
        _ => Vec::new(),
    }
}
