//! Seeded property tests, and PDUs put together by hand from the specifications.

use foxgate_mms::*;
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

fn config() -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(230);
    ProptestConfig { cases: 3000, rng_seed, failure_persistence: None, ..Default::default() }
}

fn words() -> impl Strategy<Value = Option<String>> {
    option::of("[ -~é€🦊]{0,60}")
}

const STARTS: &[&[u8]] = &[b"", b"\x8C\x84", b"\x8C\x84\x84\xA3", b"\x01\x06"];

prop_compose! {
    fn part()(
        media_type in select(&["image/jpeg", "text/plain", "audio/amr", "video/mp4", "application/pdf"][..]),
        name in words(),
        data in vec(any::<u8>(), 0..300),
    ) -> Part<Vec<u8>> {
        Part::new(media_type, name, data)
    }
}

prop_compose! {
    fn pdu()(
        kind in 0x80..=0x86u8,
        texts in [words(), words(), words(), words(), words()],
        to in vec("\\+[0-9]{5,14}/TYPE=PLMN", 0..3),
        numbers in any::<[Option<u64>; 3]>(),
        wants_report in any::<Option<bool>>(),
        status in option::of(0x80..=0xFFu8),
        parts in vec(part(), 0..4),
    ) -> Pdu<Vec<u8>> {
        let [transaction_id, from, subject, content_location, response_text] = texts;
        let [date, message_size, expiry] = numbers;
        Pdu {
            from, to, subject, content_location, response_text, date, message_size, wants_report,
            expiry: expiry.map(|it| if it % 2 == 0 { Expiry::At(it) } else { Expiry::After(it) }),
            status: status.map(Status),
            response_status: status.map(ResponseStatus),
            retrieve_status: status.map(RetrieveStatus),
            parts: if parts.is_empty() { parts } else { arrange(parts) },
            ..Pdu::new(Kind(kind), transaction_id)
        }
    }
}

/// All that the queue does with a PDU.
fn digest(bytes: &[u8]) {
    push::mms_in(bytes);
    if let Ok(pdu) = Pdu::decode(bytes) {
        pdu.status.map(Status::is_delivered);
        pdu.response_status.map(ResponseStatus::name);
        for part in in_order_shown(pdu.parts) {
            assert_eq!(media_type::essence(&part.media_type).as_ref(), Some(&part.media_type));
            assert!(!part.text().unwrap_or_default().contains('\0'));
        }
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn decoding_undoes_encoding(pdu in pdu()) {
        let push = push::wrap(1, &pdu.encode());
        let decoded = Pdu::decode(push::mms_in(&push).unwrap()).unwrap();
        prop_assert_eq!(format!("{decoded:?}"), format!("{pdu:?}"));
    }

    #[test]
    fn no_bytes_panic(start in select(STARTS), rest in vec(any::<u8>(), 0..200)) {
        digest(&[start, &rest].concat());
    }

    #[test]
    fn no_damage_panics(pdu in pdu(), hits in vec(any::<(Index, u8)>(), 1..8), end in any::<Index>()) {
        let mut bytes = pdu.encode();
        hits.iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = *byte);
        digest(&bytes);
        digest(&bytes[..end.index(bytes.len())]);
    }
}

fn retrieved(rest: &[u8]) -> Vec<u8> {
    [b"\x8C\x84\x8D\x93", rest].concat()
}

#[test]
fn subjects_are_read_in_their_character_sets() {
    for (field, subject) in [
        (&b"\x96\x06\x84caf\xE9\0"[..], "café"),
        (b"\x96\x05\x91\x7F\x82\xA0\0", "あ"),
        (b"\x96\x08\x02\x03\xE8\x04\x2F\x4E\x00\0", "Я一"),
        (b"\x96\x09\x02\x03\xF7\xFF\xFEa\0\0\0", "a"),
        (b"\x96\xC3\xA9t\xC3\xA9\0", "été"),
        (b"\x96caf\xE9\0\0\0", "café"),
    ] {
        assert_eq!(Pdu::decode(&retrieved(field)).unwrap().subject.unwrap(), subject);
    }
}

#[test]
fn nested_parts_are_flattened_in_the_order_shown() {
    let entry = |headers: &[u8], data: &[u8]| {
        [&[headers.len() as u8, data.len() as u8], headers, data].concat()
    };
    let inner = [vec![1], entry(b"\x83\xC0\"<b>\0", b"first")].concat();
    let body = [
        b"\x84\xB3\x04".to_vec(),
        entry(b"\x9E\xAE\x08\x81\x86x.jpg\0", b"unlisted"),
        entry(b"\x83Content-Location\0a.txt\0", b"second"),
        entry(b"\xA6", &inner),
        entry(b"application/smil\0", b"<text src = 'cid:b'/><text src=\"a.txt\"/>"),
    ];
    let bytes = retrieved(&body.concat());
    let parts = in_order_shown(Pdu::decode(&bytes).unwrap().parts);
    let shown: Vec<_> = parts.iter().map(|it| (it.data, it.file_name())).collect();
    assert_eq!(
        shown,
        [(&b"first"[..], None), (b"second", Some("a.txt")), (b"unlisted", Some("x.jpg"))]
    );
}

#[test]
fn an_error_names_its_place() {
    let error = |rest: &[u8]| Pdu::decode(&retrieved(rest)).unwrap_err().to_string();
    assert_eq!(error(b"\x84\xA3\x01\x01\x8F\xFF\xFF\xFF\x7F\x83"), "it ends early at byte 14");
    assert_eq!(error(b"\x96endless"), "a text has no end at byte 5");
    assert!(
        error(&[&b"\x84\xA3\0"[..], &b"\x01\0\x83".repeat(101)].concat())
            .contains("over 100 parts")
    );
}

#[test]
fn names_are_plain_and_differ() {
    let named = |name: &str| Part::new("image/png", Some(name.to_owned()), String::new());
    let parts = arrange(vec![
        named("a\"><b.png"),
        named("a___b.png"),
        named("Я.png"),
        Part::of_text("hi".into()),
    ]);
    let names: Vec<_> = parts.iter().filter_map(Part::file_name).collect();
    assert_eq!(names, ["show.smil", "a___b.png", "2-a___b.png", "part3.png", "part4.txt"]);
    assert!(
        parts[0]
            .data
            .contains(r#"src="part3.png"/><text region="Text" src="part4.txt"/></par></body>"#)
    );
}

#[test]
fn megabytes_of_zeros_between_fields_are_passed_over() {
    let bytes = [&[0x8C, 0x84][..], &vec![0; 2 << 20], b"\x96end\0\0\0"].concat();
    assert_eq!(Pdu::decode(&bytes).unwrap().subject.as_deref(), Some("end"));
}
