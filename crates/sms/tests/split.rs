//! Part counts, alphabets and the four autosplit modes.

use foxgate_sms::*;

fn parts(text: &str, layout: &Layout) -> Vec<UserData> {
    split(&Content::Text(text.into()), layout).unwrap().parts
}

fn texts(text: &str, autosplit: Autosplit) -> Vec<String> {
    let text_of = |part: &UserData| match part.content() {
        Content::Text(text) => text,
        Content::Binary(_) => panic!("a text became data"),
    };
    parts(text, &Layout { autosplit, ..Layout::default() }).iter().map(text_of).collect()
}

#[test]
fn part_counts_change_at_the_standard_lengths() {
    for (unit, count, expected) in [
        ("a", 160, 1),
        ("a", 161, 2),
        ("a", 306, 2),
        ("a", 307, 3),
        ("a", 1836, 12),
        ("a", 255 * 153, 255),
        ("€", 80, 1),
        ("€", 81, 2),
        ("я", 70, 1),
        ("я", 71, 2),
        ("я", 135, 3),
        ("😁", 35, 1),
        ("😁", 66, 2),
        ("😁", 67, 3),
    ] {
        assert_eq!(
            parts(&unit.repeat(count), &Layout::default()).len(),
            expected,
            "{count} {unit}"
        );
    }
}

#[test]
fn a_wide_reference_costs_one_character_a_part() {
    let parts = parts(&"a".repeat(305), &Layout { reference: 0x1234, ..Layout::default() });
    assert_eq!(parts.iter().map(|part| part.body.len()).collect::<Vec<_>>(), [152, 152, 1]);
    assert_eq!(parts[2].header.to_octets(), [6, 8, 4, 0x12, 0x34, 3, 3]);
}

#[test]
fn refusals() {
    let refusal = |text: String| split(&Content::Text(text), &Layout::default()).unwrap_err();
    assert_eq!(refusal(String::new()), SplitError::Empty);
    assert_eq!(refusal("a".repeat(255 * 153 + 1)), SplitError::TooLong);
    assert_eq!(refusal("я".repeat(255 * 67 + 1)), SplitError::TooLong);
}

#[test]
fn no_character_is_split() {
    for (head, wide) in [("a".repeat(152), "€"), ("я".repeat(66), "😁")] {
        let tail = format!("{wide}{}", "b".repeat(20));
        assert_eq!(texts(&format!("{head}{tail}"), Autosplit::Concatenated), [head, tail]);
    }
}

#[test]
fn autosplit_0_cuts_and_says_how_much() {
    let layout = Layout { autosplit: Autosplit::Cut, ..Layout::default() };
    assert_eq!(split(&Content::Text("a".repeat(200)), &layout).unwrap().cut, 40);
    assert_eq!(texts(&"a".repeat(200), Autosplit::Cut), ["a".repeat(160)]);
}

#[test]
fn autosplit_1_sends_bare_pieces() {
    assert_eq!(texts(&"a".repeat(161), Autosplit::Pieces), ["a".repeat(160), "a".into()]);
}

#[test]
fn autosplit_2_numbers_the_pieces() {
    assert_eq!(texts("short", Autosplit::Numbered), ["short"]);
    let two = texts(&"a".repeat(161), Autosplit::Numbered);
    assert_eq!(two, [format!("1/2 {}", "a".repeat(156)), "2/2 aaaaa".into()]);
    let ten = texts(&"a".repeat(9 * 156 + 1), Autosplit::Numbered);
    assert_eq!(ten[0], format!("1/10 {}", "a".repeat(155)));
    assert_eq!(ten[9], format!("10/10 {}", "a".repeat(10)));
}

#[test]
fn shift_tables_are_written_only_when_allowed() {
    let text = "Sıcaklık çok yüksek, lütfen soğutmayı kontrol edin. ".repeat(2);
    let plain = parts(&text, &Layout::default());
    assert_eq!((plain.len(), plain[0].coding.alphabet()), (2, Alphabet::Ucs2));

    let turkish = Layout { languages: vec![Language::Turkish], ..Layout::default() };
    let shifted = parts(&text, &turkish);
    assert_eq!((shifted.len(), shifted[0].header.to_octets()), (1, vec![3, 0x24, 1, 1]));
    assert_eq!(parts(&"ş".repeat(155), &turkish)[0].header.to_octets(), [3, 0x25, 1, 1]);
    assert!(parts("plain", &turkish)[0].header.is_empty());
}

#[test]
fn every_part_of_long_data_has_its_ports() {
    let ports = Ports { source: 9200, destination: 2948 };
    let header = Header::default().with_ports(ports);
    let layout = Layout { header, autosplit: Autosplit::Cut, ..Layout::default() };
    let parts = split(&Content::Binary(vec![7; 200]), &layout).unwrap().parts;
    let shapes: Vec<_> = parts.iter().map(|part| (part.header.ports(), part.body.len())).collect();
    assert_eq!(shapes, [(Some(ports), 128), (Some(ports), 72)]);
}
