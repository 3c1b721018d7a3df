//! The network and the phones on it.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};

use foxgate_mms::push;
use foxgate_sms::{
    Address, Concat, Content, Deliver, DeliveryStatus, Header, Layout, Pdu, PhoneNumber, Ports,
    StatusReport, Submit, Timestamp, Tpdu, UserData, join, split,
};
use jiff::tz::Offset;

use crate::Fault;

/// The numbers 555-0100 to 555-0199 are reserved for fiction.
pub(crate) const SMSC: &str = "+12025550199";
pub(crate) const OWN_NUMBER: &str = "+12025550100";
/// What is remembered of the traffic.
const KEPT: usize = 20_000;

/// A part that reached the air.
#[derive(Debug, Clone, PartialEq)]
pub struct Heard {
    pub smsc: Option<Address>,
    pub submit: Submit,
}

/// A whole message between the box and a phone.
#[derive(Debug, Clone, PartialEq)]
pub struct Exchange {
    pub at: i64,
    pub from_box: bool,
    pub number: String,
    pub text: String,
}

#[derive(Default)]
pub struct Carrier {
    pub heard: VecDeque<Heard>,
    pub exchanges: VecDeque<Exchange>,
    /// PDUs in hex that the modem has not taken yet.
    pub(crate) waiting: VecDeque<String>,
    /// What the phones have of long messages, by recipient, reference and total.
    partial: HashMap<(String, u16, u8), BTreeMap<u8, UserData>>,
    last_stamp: i64,
    next_concat: u8,
}

impl Carrier {
    /// The whole messages that phones have got, in order.
    pub fn texts_from_box(&self) -> Vec<String> {
        self.exchanges.iter().filter(|exchange| exchange.from_box).map(|e| e.text.clone()).collect()
    }

    pub(crate) fn text_the_box(
        &mut self,
        from: &str,
        text: &str,
        faults: &HashSet<Fault>,
    ) -> Result<(), String> {
        let number = from.parse::<PhoneNumber>().map(|number| number.to_address());
        let name = Address::alphanumeric(from).filter(|_| from.contains(char::is_alphabetic));
        let sender = number.or_else(|error| name.ok_or(error.to_string()))?;
        self.deliver(&sender, &Content::Text(text.to_owned()), Header::default(), faults)?;
        self.log(false, sender.as_str(), text.to_owned());
        Ok(())
    }

    pub(crate) fn push(&mut self, pdu: &[u8], faults: &HashSet<Fault>) -> Result<(), String> {
        let sender = SMSC.parse::<PhoneNumber>().map_err(|error| error.to_string())?.to_address();
        let header = Header::default()
            .with_ports(Ports { source: push::SOURCE_PORT, destination: push::PORT });
        self.deliver(&sender, &Content::Binary(push::wrap(self.next_concat, pdu)), header, faults)
    }

    fn deliver(
        &mut self,
        sender: &Address,
        content: &Content,
        header: Header,
        faults: &HashSet<Fault>,
    ) -> Result<(), String> {
        self.next_concat = self.next_concat.wrapping_add(1);
        let layout = Layout { reference: self.next_concat.into(), header, ..Layout::default() };
        let mut parts = split(content, &layout).map_err(|error| error.to_string())?.parts;
        if faults.contains(&Fault::SplitCharacter) && layout.header.is_empty() {
            parts = cut_after_every_unit(&parts, layout.reference);
        }
        if faults.contains(&Fault::LostPart) && parts.len() > 1 {
            parts.remove(1);
        }
        if faults.contains(&Fault::ScrambledParts) {
            parts = parts.into_iter().rev().flat_map(|part| [part.clone(), part]).collect();
        }
        // TS 23.040, 9.2.3.11: no two messages to one phone have the same time stamp.
        self.last_stamp = jiff::Timestamp::now().as_second().max(self.last_stamp + 1);
        let timestamp = stamp(self.last_stamp);
        self.waiting.extend(parts.into_iter().map(|user_data| {
            let sender = sender.clone();
            from_centre(Tpdu::Deliver(Deliver {
                sender,
                protocol: 0,
                report: false,
                timestamp,
                user_data,
            }))
        }));
        Ok(())
    }

    /// Takes a part from the modem, and returns its status report if it asks for one.
    pub(crate) fn take(&mut self, heard: Heard, status: DeliveryStatus) -> Option<String> {
        let Submit { reference, recipient, report, user_data, .. } = heard.submit.clone();
        remember(&mut self.heard, heard);
        let whole = Concat { reference: 0, total: 1, sequence: 1 };
        let concat = user_data.header.concat().unwrap_or(whole);
        let key = (recipient.to_string(), concat.reference, concat.total);
        let parts = self.partial.entry(key.clone()).or_default();
        parts.insert(concat.sequence, user_data);
        if parts.len() == usize::from(concat.total) {
            let text = match join(&parts.values().map(Some).collect::<Vec<_>>()) {
                Content::Text(text) => text,
                Content::Binary(data) => hex::encode_upper(data),
            };
            self.partial.remove(&key);
            self.log(true, recipient.as_str(), text);
        }
        let timestamp = stamp(jiff::Timestamp::now().as_second());
        let status =
            StatusReport { reference, recipient, timestamp, discharged: timestamp, status };
        report.then(|| from_centre(Tpdu::StatusReport(status)))
    }

    pub(crate) fn log(&mut self, from_box: bool, number: &str, text: String) {
        let at = jiff::Timestamp::now().as_second();
        remember(&mut self.exchanges, Exchange { at, from_box, number: number.to_owned(), text });
    }
}

pub(crate) fn remember<T>(log: &mut VecDeque<T>, entry: T) {
    if log.len() == KEPT {
        log.pop_front();
    }
    log.push_back(entry);
}

fn stamp(second: i64) -> Timestamp {
    Timestamp::new(jiff::Timestamp::from_second(second).unwrap_or_default(), Offset::UTC)
}

fn from_centre(tpdu: Tpdu) -> String {
    Pdu { smsc: SMSC.parse::<PhoneNumber>().ok().map(|smsc| smsc.to_address()), tpdu }.to_hex()
}

/// One septet or one UTF-16 unit a part, which halves every escape and every surrogate pair.
fn cut_after_every_unit(parts: &[UserData], reference: u16) -> Vec<UserData> {
    let coding = parts[0].coding;
    let unit = if coding.alphabet() == foxgate_sms::Alphabet::Ucs2 { 2 } else { 1 };
    let body: Vec<u8> = parts.iter().flat_map(|part| part.body.clone()).collect();
    let Ok(total) = u8::try_from(body.len() / unit) else { return parts.to_vec() };
    let part = |(sequence, body): (u8, &[u8])| {
        let header = Header::default().with_concat(Concat { reference, total, sequence });
        UserData { coding, header, body: body.to_vec() }
    };
    (1..=total).zip(body.chunks(unit)).map(part).collect()
}
