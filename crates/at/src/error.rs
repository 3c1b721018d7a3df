//! A modem's refusals and what they mean (TS 27.005, 3.2.5; TS 27.007, 9.2; TS 24.011, E.2).

use std::fmt;

/// What stands in the way of a send.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Blame {
    /// This message, or something unknown: the attempt counts.
    Message,
    /// The network, the SIM or the modem is not ready, so any message would have failed.
    Readiness,
    /// The network did not answer, and may have taken the message all the same.
    Silence,
}

use Blame::{Message, Readiness, Silence};

const CMS: &[(u16, Blame, &str)] = &[
    (1, Message, "the number is not assigned"),
    (8, Message, "the operator bars this SIM from sending"),
    (10, Message, "sending is barred"),
    (17, Message, "network failure"),
    (21, Message, "the network rejected the message; the credit may have run out"),
    (22, Message, "the network is congested"),
    (27, Message, "the destination is out of service"),
    (28, Message, "the network does not know this subscriber"),
    (29, Message, "the network rejected the service"),
    (30, Message, "unknown subscriber"),
    (38, Message, "the network is out of order"),
    (41, Message, "temporary network failure"),
    (42, Message, "the network is congested"),
    (47, Message, "the network has no resources"),
    (50, Message, "the SIM's plan does not include SMS"),
    (69, Message, "the network does not offer this service"),
    (96, Message, "the network found the message invalid"),
    (111, Message, "protocol error"),
    (127, Message, "there is no route to that network"),
    (192, Message, "the service centre is busy"),
    (193, Message, "the SIM has no subscription at this service centre"),
    (194, Message, "the service centre failed"),
    (195, Message, "the service centre found the number invalid"),
    (196, Message, "the destination is barred"),
    (197, Message, "the service centre took it for a duplicate"),
    (300, Message, "modem failure"),
    (301, Readiness, "the modem's SMS service is busy"),
    (302, Message, "operation not allowed"),
    (303, Message, "operation not supported"),
    (304, Message, "invalid PDU mode parameter"),
    (305, Message, "invalid text mode parameter"),
    (310, Readiness, "SIM not inserted"),
    (311, Readiness, "SIM PIN required"),
    (312, Readiness, "PH-SIM PIN required"),
    (313, Readiness, "SIM failure"),
    (314, Readiness, "SIM busy"),
    (315, Readiness, "SIM wrong"),
    (316, Readiness, "SIM PUK required"),
    (320, Message, "memory failure"),
    (321, Message, "invalid memory index"),
    (322, Message, "memory full"),
    (330, Message, "the service centre's number is unknown; set smsc for this modem"),
    (331, Readiness, "no network service"),
    (332, Silence, "network timeout"),
    (500, Message, "unknown error, often a weak signal, no credit or a wrong service centre"),
    (515, Readiness, "the modem is still starting"),
];

const CME: &[(u16, Blame, &str)] = &[
    (0, Message, "modem failure"),
    (3, Message, "operation not allowed"),
    (4, Message, "operation not supported"),
    (5, Readiness, "PH-SIM PIN required"),
    (10, Readiness, "SIM not inserted"),
    (11, Readiness, "SIM PIN required"),
    (12, Readiness, "SIM PUK required"),
    (13, Readiness, "SIM failure"),
    (14, Readiness, "SIM busy"),
    (15, Readiness, "SIM wrong"),
    (16, Message, "incorrect password"),
    (30, Readiness, "no network service"),
    (31, Silence, "network timeout"),
    (32, Readiness, "network not allowed - emergency calls only"),
    (100, Message, "unknown error"),
    (515, Readiness, "the modem is still starting"),
];

/// A final result that refuses a command.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ModemError {
    line: String,
    known: Option<(Blame, &'static str)>,
}

impl ModemError {
    pub fn parse(line: &str) -> Option<Self> {
        let (table, detail) = match line.split_once(':') {
            Some(("+CMS ERROR", detail)) => (CMS, detail.trim()),
            Some(("+CME ERROR", detail)) => (CME, detail.trim()),
            // The last two are Huawei's.
            _ if ["ERROR", "COMMAND NOT SUPPORT", "TOO MANY PARAMETERS"].contains(&line) => {
                (CME, "")
            }
            _ => return None,
        };
        // A modem gives the code or, after AT+CMEE=2, its words.
        let known = table.iter().find(|(code, _, meaning)| {
            detail.parse() == Ok(*code) || detail.eq_ignore_ascii_case(meaning)
        });
        Some(Self { line: line.to_owned(), known: known.map(|entry| (entry.1, entry.2)) })
    }

    pub fn line(&self) -> &str {
        &self.line
    }

    pub fn meaning(&self) -> Option<&'static str> {
        self.known.map(|(_, meaning)| meaning)
    }

    pub fn blame(&self) -> Blame {
        self.known.map_or(Message, |(blame, _)| blame)
    }

    pub fn is_sim_missing(&self) -> bool {
        self.meaning() == Some("SIM not inserted")
    }

    pub fn is_sim_busy(&self) -> bool {
        self.meaning() == Some("SIM busy")
    }
}

impl fmt::Display for ModemError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.meaning() {
            Some(meaning) if !self.line.ends_with(meaning) => {
                write!(formatter, "{} ({meaning})", self.line)
            }
            _ => formatter.write_str(&self.line),
        }
    }
}
