//! How makers' modems differ. A refused command is no error, so one row serves a maker's range.

pub struct Quirks {
    /// Found in the answer to `AT+CGMI`, in lower case.
    maker: &'static str,
    /// Run at each set-up, before the SIM is touched.
    pub init: &'static [&'static str],
    pub reset: &'static str,
    /// Switches it off so that only its pins can switch it on.
    pub shut_down: Option<&'static str>,
    pub pin_tries: Option<PinTries>,
    /// USSD goes to the network untouched, so it must be packed septets in hex.
    pub packed_ussd: bool,
}

/// How to ask for the PIN tries that are left.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PinTries {
    pub command: &'static str,
    pub answer: &'static str,
    pub field: usize,
}

pub const STANDARD: Quirks = Quirks {
    maker: "",
    init: &[],
    reset: "AT+CFUN=1,1",
    shut_down: None,
    pin_tries: None,
    packed_ussd: false,
};

const MAKERS: &[Quirks] = &[
    Quirks {
        maker: "telit",
        // Without these, the GM862 speaks an older dialect.
        init: &["AT#SELINT=2", "AT#SMSMODE=1"],
        reset: "AT#REBOOT",
        shut_down: Some("AT#SHDN"),
        pin_tries: Some(PinTries { command: "AT#PCT", answer: "#PCT", field: 0 }),
        ..STANDARD
    },
    Quirks {
        maker: "quectel",
        // The 4G modules send notices to only one of their AT ports, which may not be this one.
        init: &["AT+QURCCFG=\"urcport\",\"all\""],
        shut_down: Some("AT+QPOWD=1"),
        pin_tries: Some(PinTries { command: "AT+QPINC=\"SC\"", answer: "+QPINC", field: 1 }),
        ..STANDARD
    },
    Quirks {
        maker: "simcom",
        pin_tries: Some(PinTries { command: "AT+SPIC", answer: "+SPIC", field: 0 }),
        ..STANDARD
    },
    Quirks {
        maker: "huawei",
        // Older sticks have only the packed form, so the newer ones are put into it too.
        init: &["AT^USSDMODE=1"],
        pin_tries: Some(PinTries { command: "AT^CPIN?", answer: "^CPIN", field: 3 }),
        packed_ussd: true,
        ..STANDARD
    },
    Quirks { maker: "wavecom", reset: "AT+CFUN=1", ..STANDARD },
];

pub fn of(maker: &str) -> &'static Quirks {
    let maker = maker.to_ascii_lowercase();
    MAKERS.iter().find(|quirks| maker.contains(quirks.maker)).unwrap_or(&STANDARD)
}
