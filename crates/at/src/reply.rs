//! The answer to one command.

use crate::{Fields, ModemError};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum End {
    Ok,
    Error(ModemError),
    /// How a call ended or began: `BUSY`, `NO CARRIER`, `CONNECT`.
    Call(String),
    /// No final result came in time.
    Timeout,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Reply {
    /// Without echoes, notices and the final result.
    pub lines: Vec<String>,
    pub end: End,
    /// The modem gave its prompt, so a send's PDU was written.
    pub prompted: bool,
}

/// One entry of `+CMGL`, or the answer to `+CMGR`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct StoredPdu {
    /// Only a listing gives it.
    pub index: Option<u32>,
    /// Received, as opposed to a draft or a copy of something sent.
    pub is_incoming: bool,
    /// Hex as a rule, but whatever the modem printed.
    pub pdu: String,
    /// The PDU is as long as the modem announced.
    pub is_whole: bool,
}

impl Reply {
    pub fn is_ok(&self) -> bool {
        self.end == End::Ok
    }

    pub fn error(&self) -> Option<&ModemError> {
        match &self.end {
            End::Error(error) => Some(error),
            _ => None,
        }
    }

    /// Each line named `name`.
    pub fn all<'a>(&'a self, name: &str) -> impl Iterator<Item = Fields<'a>> {
        self.lines.iter().filter_map(move |line| Fields::of(line, name))
    }

    pub fn fields(&self, name: &str) -> Option<Fields<'_>> {
        self.all(name).last()
    }

    /// A value that some modems print bare and others behind `name`.
    pub fn value(&self, name: &str) -> Option<&str> {
        let named = self.fields(name).and_then(|fields| fields.text(0));
        named.or(self.lines.first().map(String::as_str)).filter(|_| self.is_ok())
    }

    pub fn stored_pdus(&self) -> Vec<StoredPdu> {
        let is_header = |line: &str| line.starts_with("+CMGL:") || line.starts_with("+CMGR:");
        let entries = self.lines.chunk_by(|_, next| !is_header(next));
        entries.filter_map(|entry| stored_pdu(&entry[0], &entry[1..])).collect()
    }
}

fn stored_pdu(header: &str, body: &[String]) -> Option<StoredPdu> {
    let (fields, index, status) = match Fields::of(header, "+CMGL") {
        Some(fields) => (fields.clone(), Some(fields.number(0)?), fields.number::<u8>(1)?),
        None => {
            let fields = Fields::of(header, "+CMGR")?;
            (fields.clone(), None, fields.number(0)?)
        }
    };
    // Noise can cut a PDU's line in two.
    let hex: String = body.iter().filter(|line| is_hex(line)).map(String::as_str).collect();
    let pdu = if hex.is_empty() { body.join(" ") } else { hex };
    let length = usize::from(fields.number::<u16>(fields.count() - 1).unwrap_or(0));
    // Some modems print a header of length 0 for an empty slot.
    if pdu.is_empty() || (length == 0 && pdu.bytes().all(|digit| digit == b'0')) {
        return None;
    }
    let pdu = with_smsc(pdu, length);
    let is_whole = is_hex(&pdu) && smsc_octets(&pdu).is_some_and(|n| pdu.len() / 2 >= n + length);
    Some(StoredPdu { index, is_incoming: status < 2, pdu, is_whole })
}

pub(crate) fn is_hex(line: &str) -> bool {
    line.bytes().all(|byte| byte.is_ascii_hexdigit())
}

fn smsc_octets(pdu: &str) -> Option<usize> {
    Some(1 + usize::from(u8::from_str_radix(pdu.get(..2)?, 16).ok()?))
}

/// Some modems leave the service centre off a status report, which shows in the length.
pub(crate) fn with_smsc(pdu: String, tpdu_length: usize) -> String {
    let first_octet = smsc_octets(&pdu).map(|octets| octets - 1);
    let is_report = first_octet.is_some_and(|octet| octet & 3 == 2);
    if is_report && pdu.len() / 2 == tpdu_length { format!("00{pdu}") } else { pdu }
}
