//! Debian's smstools drives the simulator too, and agrees with foxgate on what a spool file means.

use std::fs;
use std::path::Path;

use foxgate_sim::{Heard, Modem, Simulator};
use foxgate_sms::{Concat, Submit};

use crate::harness::*;

/// All but what each sender chooses for itself: references, and a default validity.
fn essence(Heard { submit, .. }: &Heard) -> impl PartialEq + std::fmt::Debug + use<> {
    let Submit { recipient, report, user_data, .. } = submit.clone();
    let place = user_data.header.concat().map(|concat| Concat { reference: 0, ..concat });
    let coding = (user_data.coding.alphabet(), user_data.coding.class());
    (recipient, report, coding, place, user_data.header.ports(), user_data.body)
}

#[test]
fn both_make_the_same_parts_and_the_same_incoming_file() {
    let gateway = Gateway::ready("", &[]);
    let dir = gateway.dir.path().join("smstools");
    let peer = Simulator::start(&gateway.dir.path().join("peer"), Modem::default(), || ()).unwrap();
    let _smsd = start_smsd(&dir, peer.port());

    let files = [
        format!("To: {PHONE}\nValidity: 3 day\n\nPerché 5€ {{x}}\n").into_bytes(),
        format!("To: s4242\nFlash: yes\n\n{}", "A long text. ".repeat(13) + "End").into_bytes(),
        format!("To: {PHONE}\nAutosplit: 1\nReport: no\n\n{}", "a".repeat(200)).into_bytes(),
        [b"To: 2025550123\nTo_TOA: national\nAlphabet: UCS\n\n", &b"\x04\x2F\x00\x21"[..]].concat(),
        format!(
            "To: {PHONE}\nAlphabet: binary\nHex: yes\n\n0605040B8423F0\nLENGTH\nSTRING:ab\nLENGTH\n"
        )
        .into_bytes(),
    ];
    for (index, file) in files.iter().enumerate() {
        gateway.drop_file(&index.to_string(), file);
        fs::write(dir.join("next"), file).unwrap();
        fs::rename(dir.join("next"), dir.join(format!("outgoing/{index}"))).unwrap();
        wait_until("both have sent it", || {
            [dir.join("sent"), gateway.spool("sent")]
                .iter()
                .all(|sent| sent.join(index.to_string()).exists())
        });
    }
    let (ours, theirs) =
        (gateway.heard(), peer.with(|modem| Vec::from(modem.carrier.heard.clone())));
    assert_eq!(
        ours.iter().map(essence).collect::<Vec<_>>(),
        theirs.iter().map(essence).collect::<Vec<_>>()
    );
    assert_eq!(ours[0].submit.validity, theirs[0].submit.validity);

    let text = "Perché 5€? ".repeat(20) + "End";
    gateway.text_the_box(&text);
    peer.with(|modem| modem.text_the_box(PHONE, &text)).unwrap();
    let file_in = |folder: &Path| {
        let whole = |entry: fs::DirEntry| {
            fs::read_to_string(entry.path()).ok().filter(|file| file.contains(&text))
        };
        let file = eventually("an incoming file", || {
            fs::read_dir(folder).unwrap().flatten().find_map(whole)
        });
        let timeless = file.lines().map(|line| {
            if line.starts_with("Sent") || line.starts_with("Received") {
                line.replace(char::is_numeric, "0")
            } else {
                line.into()
            }
        });
        timeless.collect::<Vec<String>>()
    };
    assert_eq!(file_in(&gateway.spool("incoming")), file_in(&dir.join("incoming")));
}
