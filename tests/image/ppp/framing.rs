//! PPP's frames on a serial line (RFC 1662).

const FLAG: u8 = 0x7E;
const ESCAPE: u8 = 0x7D;
const HEADER: [u8; 2] = [0xFF, 0x03];
const GOOD_SUM: u16 = 0xF0B8;

fn checksum(bytes: &[u8]) -> u16 {
    let shift = |sum: u16, _| (sum >> 1) ^ (0x8408 * (sum & 1));
    bytes.iter().fold(0xFFFF, |sum, byte| (0..8).fold(sum ^ u16::from(*byte), shift))
}

pub fn frame(protocol: u16, packet: &[u8]) -> Vec<u8> {
    let mut content = [&HEADER, &protocol.to_be_bytes(), packet].concat();
    content.extend((!checksum(&content)).to_le_bytes());
    let escape = |byte| {
        if matches!(byte, ..0x20 | FLAG | ESCAPE) { vec![ESCAPE, byte ^ 0x20] } else { vec![byte] }
    };
    [vec![FLAG], content.into_iter().flat_map(escape).collect(), vec![FLAG]].concat()
}

#[derive(Default)]
pub struct Deframer {
    content: Vec<u8>,
    is_escaped: bool,
}

impl Deframer {
    /// Each whole packet with its protocol.
    pub fn take(&mut self, bytes: &[u8]) -> Vec<(u16, Vec<u8>)> {
        let mut packets = Vec::new();
        for &byte in bytes {
            assert_ne!(byte, b'\r', "in command mode, the modem would run what came before this");
            match byte {
                FLAG => packets.extend(unwrap(&std::mem::take(&mut self.content))),
                ESCAPE => self.is_escaped = true,
                _ => self
                    .content
                    .push(byte ^ (u8::from(std::mem::take(&mut self.is_escaped)) * 0x20)),
            }
        }
        packets
    }
}

fn unwrap(content: &[u8]) -> Option<(u16, Vec<u8>)> {
    let content = content.split_last_chunk::<2>().filter(|_| checksum(content) == GOOD_SUM)?.0;
    let (protocol, packet) = content.strip_prefix(&HEADER)?.split_first_chunk()?;
    Some((u16::from_be_bytes(*protocol), packet.to_vec()))
}
