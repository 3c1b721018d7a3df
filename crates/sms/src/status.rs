//! What a status report says (TS 23.040, 9.2.3.15).

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DeliveryState {
    Delivered,
    StillTrying,
    Undelivered,
}

/// The TP-ST octet.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct DeliveryStatus(pub u8);

impl DeliveryStatus {
    pub fn state(self) -> DeliveryState {
        match self.0 {
            0x00..=0x1F => DeliveryState::Delivered,
            0x20..=0x3F => DeliveryState::StillTrying,
            _ => DeliveryState::Undelivered,
        }
    }

    pub fn meaning(self) -> &'static str {
        match self.0 {
            0x00 => "the phone received it",
            0x01 => "it was forwarded but delivery cannot be confirmed",
            0x02 => "a newer message replaced it",
            0x20 | 0x60 => "the network is congested",
            0x21 | 0x61 => "the phone is busy",
            0x22 | 0x62 => "the phone does not answer",
            0x23 | 0x63 => "the service was rejected",
            0x24 | 0x44 | 0x64 => "the quality of service is not available",
            0x25 | 0x65 => "the phone reported an error",
            0x40 => "a remote procedure failed",
            0x41 => "the destination cannot take this message",
            0x42 => "the phone rejected the connection",
            0x43 => "the number cannot be reached",
            0x45 => "there is no route to that network",
            0x46 => "its validity ran out",
            0x47 => "the sender deleted it",
            0x48 => "the carrier deleted it",
            0x49 => "the service centre does not know it",
            _ => "a code of the carrier's own",
        }
    }
}
