//! Those that do no I/O, in this process.

use foxgate_at::{Channel, Command, Event, Fields};
use foxgate_mms::{Kind, Part, arrange, in_order_shown, push};
use foxgate_sms::*;
use foxgate_spool::{NumberList, Outgoing, SpoolFile};

use super::*;

const RUNS: usize = 5000;

fn sms_pdus() -> Vec<Vec<u8>> {
    let timestamp = Timestamp::new(jiff::Timestamp::UNIX_EPOCH, jiff::tz::Offset::UTC);
    let (number, name) = (
        PHONE.parse::<PhoneNumber>().unwrap().to_address(),
        Address::alphanumeric("Bank").unwrap(),
    );
    let header = Header::default().with_ports(Ports { source: 1, destination: 2948 });
    let layout = Layout { languages: Language::ALL.into(), header, ..Layout::default() };
    let texts = ["5€ ğ ".repeat(40), "🦊".to_owned()].map(Content::Text);
    let contents = texts.into_iter().chain([Content::Binary(noise(150))]);
    let mut tpdus = Vec::new();
    for user_data in contents.flat_map(|it| split(&it, &layout).unwrap().parts) {
        let (recipient, validity) = (number.clone(), Some(Validity::Relative(9)));
        tpdus.push(Tpdu::Submit(Submit {
            reference: 1,
            recipient,
            protocol: 0,
            report: true,
            validity,
            user_data: user_data.clone(),
        }));
        tpdus.push(Tpdu::Deliver(Deliver {
            sender: name.clone(),
            protocol: 0,
            report: false,
            timestamp,
            user_data,
        }));
    }
    let (recipient, status) = (number.clone(), DeliveryStatus(0));
    tpdus.push(Tpdu::StatusReport(StatusReport {
        reference: 1,
        recipient,
        timestamp,
        discharged: timestamp,
        status,
    }));
    tpdus.into_iter().map(|tpdu| Pdu { smsc: Some(number.clone()), tpdu }.encode()).collect()
}

#[test]
fn pdu() {
    fuzz("PDU", RUNS, &sms_pdus(), |input| match Pdu::decode(input).map(|pdu| pdu.tpdu) {
        Ok(Tpdu::Deliver(it)) => {
            drop((it.user_data.content(), it.user_data.header.concat(), it.timestamp.instant()))
        }
        Ok(Tpdu::Submit(it)) => drop((it.user_data.content(), it.user_data.header.ports())),
        Ok(Tpdu::StatusReport(it)) => assert!(!it.status.meaning().is_empty()),
        Err(error) => assert!(!error.to_string().is_empty()),
    });
}

#[test]
fn at() {
    let pdu = hex::encode_upper(&sms_pdus()[1]);
    let seeds = [
        format!("AT+CMGL=4||+CMGL: 1,0,,40|{pdu}|+CMGL: 2,1,\"a,b\",40|{pdu}||OK|"),
        format!("|+CMTI: \"SM\",3||> |+CDS: 25|{pdu}|+CMGS: 7||OK||+CMT: ,40|{pdu}|"),
        "|+CUSD: 1,\"Choose:|1. Credit\",15||+CUSD: 0,\"004F004B\",72||+CMS ERROR: 500||RDY|".to_owned(),
        "|+CNMI: (0-2),(0,1,3),(0-1)||+CREG: 2,1,\"1A\",\"2B\"|^RSSI:3||+CME ERROR: SIM busy|CONNECT 9600|".to_owned(),
    ];
    fuzz("AT", RUNS, &seeds.map(|it| it.replace('|', "\r\n").into_bytes()), |input| {
        let (now, limit) = (Instant::now(), Duration::from_secs(1));
        for command in
            [Command::new("AT+CMGL=4", limit), Command::send(1, "00".to_owned(), limit, limit)]
        {
            let (mut channel, mut replies) = (Channel::default(), 0);
            channel.start(command, now);
            input.chunks(1 + input.len() % 50).for_each(|bytes| channel.receive(bytes, now));
            (1..4).for_each(|minutes| channel.tick(now + 60 * minutes * limit));
            while let Some(event) = channel.next_event() {
                if let Event::Reply(reply) = event {
                    replies += 1;
                    drop((
                        reply.stored_pdus(),
                        reply.fields("+CNMI").map(|it: Fields| it.offers(1, 1)),
                    ));
                }
            }
            assert_eq!(replies, 1);
        }
    });
}

#[test]
fn mms() {
    let pdu = foxgate_mms::Pdu {
        from: Some(format!("+{PHONE}/TYPE=PLMN")),
        subject: Some("Volpe é".to_owned()),
        content_location: Some("http://mmsc.invalid/1".to_owned()),
        expiry: Some(foxgate_mms::Expiry::After(9)),
        parts: arrange([picture(20), vec![Part::of_text("é".into())]].concat()),
        ..foxgate_mms::Pdu::new(Kind::RETRIEVE_CONF, Some("1".to_owned()))
    };
    let notification =
        foxgate_mms::Pdu { kind: Kind::NOTIFICATION, parts: Vec::new(), ..pdu.clone() };
    fuzz("MMS", RUNS, &[pdu.encode(), push::wrap(1, &notification.encode())], |input| {
        let Ok(pdu) = foxgate_mms::Pdu::decode(push::mms_in(input).unwrap_or(input)) else {
            return;
        };
        let parts = in_order_shown(pdu.parts);
        assert!(parts.iter().map(|part| part.data.len()).sum::<usize>() <= input.len());
        parts.iter().for_each(|part| drop((part.text(), part.file_name())));
    });
}

#[test]
fn spool() {
    let seeds = [
        "To: +1 (202) 555-0123\nValidity: 3 day\nAutosplit: 2\nPriority: high\nRetries: 2\nClass: 1\n\nPerché 5€",
        "\u{FEFF}To: s4242\r\nAlphabet: UCS\r\nTo_TOA: national\r\nUDH-DATA: 05 00 03 07 02 01\r\n\r\n\x04/",
        "To: 4242\nAlphabet: binary\nHex: yes\nUDH: true\nSMSC: 4242\n\n0605040B8423F0\nLENGTH\nSTRING:ab\nLENGTH\n",
        "To: 4242\nAlphabet: GSM\nFlash: yes\n\n\x1Be # list\n+39",
    ];
    fuzz("spool", RUNS, &seeds.map(Vec::from), |input| {
        let file = SpoolFile::parse(input);
        drop((NumberList::parse(input).has_prefix_of("39"), file.to_bytes()));
        match Outgoing::read(&file) {
            Ok(Outgoing { content, header, .. }) => {
                let parts =
                    split(&content, &Layout { header, ..Layout::default() }).map(|it| it.parts);
                assert!(parts.iter().flatten().all(|part| part.body.len() <= 160));
            }
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    });
}
