//! The search index.

use super::*;

#[test]
fn search_ignores_case_and_accents_and_treats_syntax_as_text() {
    let mut bench = Bench::new("");
    let texts = [
        "Perché è CITTÀ",
        "Straße Øl İzmir",
        "ТРЕВОГА в серверной",
        "服务器温度过高 🔥",
        "50% \"OR\" NEAR(a*)",
    ];
    texts.iter().for_each(|text| bench.receive(ALICE, text, None));
    bench.receive("Bänk", "code 900123", None);
    let all = [&texts[..], &["code 900123"]].concat();
    for (search, found) in [
        ("citta PERCHE", &all[..1]),
        ("perch", &all[..1]),
        ("strasse ol izmir", &all[1..2]),
        ("тревога", &all[2..3]),
        ("温度", &all[3..4]),
        ("🔥", &all[3..4]),
        ("\"or", &all[4..5]),
        ("near( *", &all[4..5]),
        ("%", &all[4..5]),
        ("bank", &all[5..]),
        ("900123", &all),
        ("+44 7700 900123", &all[..5]),
        ("07700 900123", &all[..5]),
        ("004477", &all[..5]),
        ("度温", &[]),
        ("citta strasse", &[]),
        ("erche", &[]),
        ("'; DROP TABLE message; --", &[]),
    ] {
        assert_eq!(bench.search(Folder::Inbox, search), found, "{search}");
    }
}

#[test]
fn a_word_too_long_for_the_index_is_not_taken_for_damage() {
    let mut bench = Bench::new("");
    bench.submit(ALICE, &format!("z{}", "ж".repeat(17_000)), SubmitOptions::default());
    (0..254).for_each(|_| drop(bench.carry("GSM1", Verdict::Sent, 0)));
    bench.submit(ALICE, "zoo", SubmitOptions::default());
    bench.carry("GSM1", Verdict::Sent, 0);
    assert_eq!(bench.search(Folder::Sent, "zo"), ["zoo"]);
}

#[test]
fn a_prefix_too_broad_for_the_index_still_finds_everything() {
    let mut bench = Bench::new("");
    (0..100).for_each(|index| {
        bench.receive(&format!("120255501{index:02}"), &format!("host{index}"), None)
    });
    bench.receive(ALICE, "other", None);
    assert_eq!(
        ["host", "host7", "1202"].map(|search| bench.search(Folder::Inbox, search).len()),
        [100, 11, 100]
    );
}

#[test]
fn the_index_and_the_counters_follow_a_message_to_its_end() {
    let mut bench = Bench::new("engine.attempts = 1");
    let ids = ["pump one", "pump two", "pump three"]
        .map(|text| bench.submit(ALICE, text, SubmitOptions::default()));
    bench.carry("GSM1", Verdict::Sent, 0);
    bench.carry("GSM1", Verdict::Refused, 0);
    let found = |bench: &Bench| {
        [Folder::Inbox, Folder::Sent, Folder::Failed, Folder::Outgoing]
            .map(|folder| bench.search(folder, "pump").concat())
    };
    let counts =
        |bench: &mut Bench| bench.engine.summary().map(|s| [s.sent, s.failed, s.outgoing]).unwrap();
    assert_eq!(
        (found(&bench), counts(&mut bench)),
        (["", "pump one", "pump two", "pump three"].map(String::from), [1; 3])
    );

    assert_eq!(bench.engine.delete(&ids, "").unwrap(), 3);
    assert_eq!((found(&bench).concat(), counts(&mut bench)), (String::new(), [0; 3]));
    let left: Option<i64> =
        bench.engine.store.read().value("SELECT count(*) FROM search_term", []).unwrap();
    assert_eq!(left, Some(0));
    assert!(bench.submit(ALICE, "next", SubmitOptions::default()) > ids[2]);
}
