//! Septets packed into octets, low bits first (TS 23.038, 6.1.2.1.1).

pub fn pack(septets: &[u8]) -> Vec<u8> {
    let mut octets = vec![0; (septets.len() * 7).div_ceil(8)];
    for (index, septet) in septets.iter().enumerate() {
        let (octet, shift) = (index * 7 / 8, index * 7 % 8);
        let [low, high] = (u16::from(septet & 0x7F) << shift).to_le_bytes();
        octets[octet] |= low;
        if shift > 1 {
            octets[octet + 1] |= high;
        }
    }
    octets
}

/// Every whole septet in `octets`. Seven spare bits at the end come out as one septet more.
pub fn unpack(octets: &[u8]) -> Vec<u8> {
    let septet = |index: usize| {
        let (octet, shift) = (index * 7 / 8, index * 7 % 8);
        let pair = [octets[octet], octets.get(octet + 1).copied().unwrap_or(0)];
        (u16::from_le_bytes(pair) >> shift) as u8 & 0x7F
    };
    (0..octets.len() * 8 / 7).map(septet).collect()
}
