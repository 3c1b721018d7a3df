//! The engine on a real database and a made-up clock, for what takes long or needs an exact order
//! of events. The rest is in the whole-system tests.

use foxgate_bus::queue::{Folder, ListOptions, Message, MessageId, Status, SubmitOptions};
use foxgate_bus::radio::{Outcome, Part, Presence, Verdict};
use foxgate_sms::{
    Address, Concat, Content, Deliver, DeliveryStatus, Header, Layout, Pdu, PhoneNumber,
    StatusReport, Timestamp, Tpdu, split,
};
use jiff::tz::Offset;

use super::*;

mod alerts;

const ALICE: &str = "447700900123";
const BOB: &str = "12025550124";

struct Bench {
    engine: Engine,
    dir: tempfile::TempDir,
}

fn modem(name: &str) -> Presence {
    Presence { modem: name.into(), run: 1, ..Presence::default() }
}

fn address(name: &str) -> Address {
    name.parse::<PhoneNumber>()
        .map_or_else(|_| Address::alphanumeric(name).unwrap(), |number| number.to_address())
}

fn sequence(part: &Part) -> u8 {
    let Tpdu::Submit(submit) = Pdu::decode(&part.pdu).unwrap().tpdu else { panic!("not a submit") };
    submit.user_data.header.concat().unwrap().sequence
}

impl Bench {
    fn new(settings: &str) -> Self {
        let dir = tempfile::tempdir().unwrap();
        let now = Now { wall: "2040-01-01T00:00:00Z".parse().unwrap(), steady: Instant::now() };
        Self {
            engine: Engine::open(
                &DataDir::new(dir.path()),
                Arc::new(settings.parse().unwrap()),
                now,
            )
            .unwrap(),
            dir,
        }
    }

    fn restart(self) -> Self {
        let Self { engine, dir } = self;
        let (settings, now) = (engine.settings.clone(), engine.now);
        drop(engine);
        Self { engine: Engine::open(&DataDir::new(dir.path()), settings, now).unwrap(), dir }
    }

    fn pass(&mut self, seconds: u64) {
        self.engine.now.steady += Duration::from_secs(seconds);
        self.engine.now.wall += Duration::from_secs(seconds);
        self.engine.tick().unwrap();
    }

    fn submit(&mut self, to: &str, text: &str, options: SubmitOptions) -> MessageId {
        let draft = self.engine.draft(&[to.into()], text.into(), options).unwrap();
        self.engine.submit(&draft, None).unwrap()[0].id
    }

    fn submit_with_report(&mut self, to: &str, text: &str) -> MessageId {
        self.submit(to, text, SubmitOptions { report: Some(true), ..SubmitOptions::default() })
    }

    fn claim(&mut self, name: &str) -> Option<Part> {
        self.engine.claim(&modem(name)).unwrap()
    }

    fn finish(&mut self, name: &str, part: &Part, verdict: Verdict, reference: u8) {
        let outcome = Outcome {
            claim: part.claim,
            verdict,
            reference: Some(reference),
            reason: Some("because".into()),
        };
        self.engine.finish(&modem(name), &outcome).unwrap();
    }

    fn carry(&mut self, name: &str, verdict: Verdict, reference: u8) -> Part {
        let part = self.claim(name).expect("a part");
        self.finish(name, &part, verdict, reference);
        part
    }

    fn stamp(&self) -> Timestamp {
        Timestamp::new(self.engine.now.wall, Offset::UTC)
    }

    fn hear(&mut self, tpdu: Tpdu) {
        self.engine.receive(&modem("GSM1"), &Pdu { smsc: None, tpdu }.to_hex()).unwrap();
    }

    fn report(&mut self, reference: u8, recipient: &str, status: u8, timestamp: Timestamp) {
        let (recipient, status) = (address(recipient), DeliveryStatus(status));
        self.hear(Tpdu::StatusReport(StatusReport {
            reference,
            recipient,
            timestamp,
            discharged: self.stamp(),
            status,
        }));
    }

    fn receive(&mut self, from: &str, text: &str, place: Option<(u8, u8)>) {
        let concat = place.map(|(sequence, total)| Concat { reference: 7, total, sequence });
        let header =
            concat.map_or(Header::default(), |concat| Header::default().with_concat(concat));
        let user_data = split(&Content::Text(text.into()), &Layout { header, ..Layout::default() })
            .unwrap()
            .parts
            .remove(0);
        self.pass(1);
        self.hear(Tpdu::Deliver(Deliver {
            sender: address(from),
            protocol: 0,
            report: false,
            timestamp: self.stamp(),
            user_data,
        }));
    }

    fn message(&self, id: MessageId) -> Message {
        self.engine.get(id).unwrap()
    }

    /// Oldest first.
    fn search(&self, folder: Folder, search: &str) -> Vec<String> {
        let options = ListOptions {
            search: Some(search.into()),
            limit: Some(500),
            cursor: None,
            ..ListOptions::default()
        };
        self.engine
            .list(folder, &options)
            .unwrap()
            .0
            .into_iter()
            .rev()
            .map(|message| message.text)
            .collect()
    }

    fn inbox(&self) -> Vec<String> {
        self.search(Folder::Inbox, "")
    }
}

#[test]
fn a_claim_or_an_outcome_may_be_repeated_across_a_restart() {
    let mut bench = Bench::new("");
    let id = bench.submit(ALICE, &"a".repeat(200), SubmitOptions::default());
    let first = bench.claim("GSM1").unwrap();
    let mut bench = bench.restart();
    bench.engine.depart_all_but(&["GSM1".into()]).unwrap();
    assert_eq!((bench.claim("GSM2"), bench.claim("GSM1")), (None, Some(first.clone())));
    bench.finish("GSM1", &first, Verdict::Sent, 1);
    bench.finish("GSM1", &first, Verdict::Sent, 1);
    assert_eq!(sequence(&bench.carry("GSM1", Verdict::Sent, 2)), 2);
    assert_eq!((bench.message(id).status, bench.message(id).history), (Status::Sent, vec![]));
}

#[test]
fn a_claim_is_freed_if_its_modem_went_while_the_queue_was_down() {
    let mut bench = Bench::new("");
    let id = bench.submit(ALICE, "x", SubmitOptions::default());
    bench.claim("GSM1").unwrap();
    let mut bench = bench.restart();
    bench.engine.depart_all_but(&[]).unwrap();
    bench.carry("GSM2", Verdict::Sent, 1);
    assert!(bench.message(id).history[0].text.contains("may arrive twice"));
}

#[test]
fn waiting_uses_no_attempts_and_each_part_has_its_own() {
    let mut bench = Bench::new("");
    let id = bench.submit(ALICE, &"a".repeat(200), SubmitOptions::default());
    let verdicts = [
        &[Verdict::Deferred; 10][..],
        &[Verdict::Refused; 2],
        &[Verdict::Sent],
        &[Verdict::Refused; 3],
    ];
    for verdict in verdicts.concat() {
        assert_eq!(bench.message(id).status, Status::Queued);
        bench.carry("GSM1", verdict, 0);
        assert!(verdict == Verdict::Sent || bench.claim("GSM1").is_none());
        bench.pass(10);
    }
    assert_eq!(bench.message(id).error.unwrap(), "not sent after 3 attempts: because");
}

#[test]
fn a_half_sent_message_waits_for_its_modem_and_then_starts_again_on_another() {
    let mut bench = Bench::new("");
    let id = bench.submit_with_report(ALICE, &"a".repeat(200));
    bench.carry("GSM1", Verdict::Sent, 1);
    bench.report(1, ALICE, 0, bench.stamp());
    bench.engine.depart("GSM1").unwrap();
    bench.pass(29);
    assert_eq!(bench.claim("GSM2"), None);
    assert_eq!(bench.message(id).waiting.unwrap(), "GSM1: its service is not running");
    bench.engine.take_news();
    bench.pass(1);
    assert!(bench.engine.take_news().work);
    assert_eq!(
        [1, 2].map(|reference| sequence(&bench.carry("GSM2", Verdict::Sent, reference))),
        [1, 2]
    );
    assert_eq!(bench.message(id).status, Status::Sent);
}

#[test]
fn a_long_data_call_is_no_reason_to_start_a_message_again() {
    let mut bench = Bench::new("");
    bench.submit(ALICE, &"a".repeat(200), SubmitOptions::default());
    bench.carry("GSM1", Verdict::Sent, 1);
    let fault = Some(foxgate_bus::radio::IN_CALL.to_owned());
    bench.engine.announce(&Presence { fault, ..modem("GSM1") }).unwrap();
    bench.pass(300);
    assert_eq!(bench.claim("GSM2"), None);
    assert_eq!(sequence(&bench.carry("GSM1", Verdict::Sent, 2)), 2);
}

#[test]
fn parts_that_the_caller_made_leave_by_one_modem() {
    let mut bench = Bench::new("");
    assert_eq!((bench.claim("GSM1"), bench.claim("GSM2")), (None, None));
    for sequence in [1, 2] {
        let header = Some(vec![5, 0, 3, 7, 2, sequence]);
        bench.submit(ALICE, " ", SubmitOptions { header, ..SubmitOptions::default() });
    }
    for expected in [1, 2] {
        assert_eq!(bench.claim("GSM1"), None);
        assert_eq!(sequence(&bench.carry("GSM2", Verdict::Sent, expected)), expected);
    }
}

#[test]
fn a_box_can_send_while_a_modem_works_or_has_just_started() {
    let mut bench = Bench::new("");
    let with = |bench: &mut Bench, fault: Option<&str>| {
        let fault = fault.map(str::to_owned);
        bench.engine.announce(&Presence { fault, ..modem("GSM1") }).unwrap();
        bench.engine.summary().unwrap().can_send
    };
    use foxgate_bus::radio::{IN_CALL, STARTING};
    let faults = [Some(STARTING), Some("no SIM"), Some(IN_CALL), None];
    assert_eq!(faults.map(|fault| with(&mut bench, fault)), [true, false, true, true]);
    bench.pass(60);
    assert!(!with(&mut bench, Some(STARTING)));
}

#[test]
fn a_modem_that_keeps_failing_is_blocked_only_while_another_works() {
    let mut bench = Bench::new("engine.blocktime = 600");
    bench.engine.announce(&modem("GSM2")).unwrap();
    (0..5).for_each(|_| _ = bench.submit(ALICE, "x", SubmitOptions::default()));
    for _ in 0..3 {
        bench.carry("GSM1", Verdict::Refused, 0);
        bench.pass(10);
    }
    assert_eq!(bench.claim("GSM1"), None);
    bench.pass(590);
    bench.carry("GSM1", Verdict::Refused, 0);
    bench.pass(10);
    assert_eq!(bench.claim("GSM1"), None);
    bench.engine.depart("GSM2").unwrap();
    assert!(bench.claim("GSM1").is_some());
}

#[test]
fn the_rate_limit_slides_and_ignores_the_wall_clock() {
    let mut bench = Bench::new("modem.GSM1.rate_limit = 2");
    (0..4).for_each(|_| _ = bench.submit(ALICE, "x", SubmitOptions::default()));
    bench.carry("GSM1", Verdict::Sent, 0);
    bench.pass(20);
    bench.carry("GSM1", Verdict::Sent, 0);
    bench.engine.now.wall += Duration::from_secs(86_400);
    assert_eq!(bench.claim("GSM1"), None);
    assert_eq!(bench.engine.tick().unwrap(), Some(Duration::from_secs(40)));
    bench.pass(40);
    bench.carry("GSM1", Verdict::Sent, 0);
    assert_eq!(bench.claim("GSM1"), None);
}

#[test]
fn a_clock_that_is_set_at_last_expires_nothing() {
    let mut bench = Bench::new("");
    let real_time = std::mem::replace(&mut bench.engine.now.wall, jiff::Timestamp::UNIX_EPOCH);
    bench.submit(ALICE, "x", SubmitOptions { validity: Some(300), ..SubmitOptions::default() });
    bench.engine.now.wall = real_time;
    bench.pass(1);
    assert!(bench.claim("GSM1").is_some());
}

#[test]
fn a_report_finds_its_part_by_reference_recipient_and_time() {
    let mut bench = Bench::new("");
    let sent = [ALICE, BOB, ALICE].map(|to| {
        bench.pass(3600);
        let id = bench.submit_with_report(to, "x");
        bench.carry("GSM1", Verdict::Sent, 9);
        (id, bench.stamp())
    });
    let statuses = |bench: &Bench| sent.map(|(id, _)| bench.message(id).status);
    bench.report(8, ALICE, 0, sent[2].1);
    bench.report(9, "12025550125", 0, sent[2].1);
    bench.report(9, BOB, 0x30, sent[1].1);
    assert_eq!(statuses(&bench), [Status::Sent; 3]);
    bench.report(9, "07700900123", 0, sent[2].1);
    bench.report(9, BOB, 0x46, sent[1].1);
    assert_eq!(statuses(&bench), [Status::Sent, Status::Undelivered, Status::Delivered]);
}

#[test]
fn a_long_message_is_delivered_when_all_of_its_parts_are() {
    let mut bench = Bench::new("");
    let id = bench.submit_with_report(ALICE, &"a".repeat(200));
    let first = bench.claim("GSM1").unwrap();
    bench.report(1, ALICE, 0, bench.stamp());
    bench.finish("GSM1", &first, Verdict::Sent, 1);
    bench.carry("GSM1", Verdict::Sent, 2);
    bench.report(1, ALICE, 0, bench.stamp());
    assert_eq!(bench.message(id).status, Status::Sent);
    bench.report(2, ALICE, 0, bench.stamp());
    assert_eq!(bench.message(id).status, Status::Delivered);
}

#[test]
fn parts_join_by_sender_reference_and_total() {
    let mut bench = Bench::new("");
    for (from, text, place) in [
        (ALICE, "b", (2, 2)),
        (BOB, "c", (1, 2)),
        (ALICE, "e", (1, 3)),
        (ALICE, "b", (2, 2)),
        (ALICE, "a", (1, 2)),
        (ALICE, "g", (3, 3)),
        (BOB, "d", (2, 2)),
        (ALICE, "f", (2, 3)),
    ] {
        bench.receive(from, text, Some(place));
    }
    bench.pass(3600);
    assert_eq!(bench.inbox(), ["ab", "cd", "efg"]);
}

#[test]
fn a_reference_that_is_used_again_mixes_no_messages() {
    let mut bench = Bench::new("");
    for (text, sequence) in [("old", 1), ("new", 1), ("er", 2)] {
        bench.receive(ALICE, text, Some((sequence, 2)));
    }
    assert_eq!(bench.inbox(), ["old[…]", "newer"]);
}

#[test]
fn time_switched_off_does_not_count_against_a_missing_part() {
    let mut bench = Bench::new("");
    bench.receive(ALICE, "a", Some((1, 2)));
    bench.engine.now.steady += Duration::from_secs(86_400);
    let mut bench = bench.restart();
    bench.pass(599);
    assert_eq!(bench.inbox(), [""; 0]);
    bench.pass(1);
    assert_eq!(bench.inbox(), ["a[…]"]);
}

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

fn inbox_texts(bench: &Bench) -> Vec<String> {
    let page = bench.engine.list(Folder::Inbox, &ListOptions::default()).unwrap().0;
    page.into_iter().rev().map(|message| message.text).collect()
}

#[test]
fn a_late_repeat_of_a_part_joins_no_other_message() {
    let mut bench = Bench::new("");
    for (text, sequence) in [
        ("Pay Al ", 1),
        ("10", 2),
        ("10", 2),
        ("Pay Bo ", 1),
        ("999", 2),
        ("Pay Cy ", 1),
        ("10", 2),
        ("10", 2),
    ] {
        bench.receive(ALICE, text, Some((sequence, 2)));
    }
    bench.pass(601);
    assert_eq!(inbox_texts(&bench), ["Pay Al 10", "Pay Bo 999", "Pay Cy 10"]);
}

#[test]
fn a_message_is_not_given_up_while_its_other_part_is_refused() {
    let mut bench = Bench::new("");
    bench.receive(ALICE, "first ", Some((1, 2)));
    bench.engine.apply(Arc::new("storage.reserve_mb = 1000000000".parse().unwrap()));
    bench.pass(601);
    bench.engine.apply(Arc::default());
    bench.receive(ALICE, "second", Some((2, 2)));
    assert_eq!(inbox_texts(&bench), ["first second"]);
}

#[test]
fn a_report_that_is_read_again_settles_no_newer_message() {
    let mut bench = Bench::new("");
    let statuses = ["old", "new"].map(|text| {
        let id = bench.submit_with_report(ALICE, text);
        bench.carry("GSM1", Verdict::Sent, 9);
        bench.report(9, ALICE, 0, bench.stamp());
        bench.engine.get(id).unwrap().status
    });
    assert_eq!(statuses, [Status::Delivered, Status::Sent]);
}

#[test]
fn a_whitelist_that_is_being_rewritten_fails_nothing() {
    let mut bench = Bench::new("engine.whitelist = 'white'");
    let path = bench.dir.path().join("white");
    std::fs::write(&path, "1\n44").unwrap();
    let id = bench.submit(ALICE, "alarm", SubmitOptions::default());
    for content in ["", "1\n", "1\n44\n"] {
        std::fs::write(&path, content).unwrap();
        assert_eq!(bench.claim("GSM1"), None);
    }
    bench.pass(2);
    bench.carry("GSM1", Verdict::Sent, 0);
    assert_eq!(bench.engine.get(id).unwrap().status, Status::Sent);
}

#[test]
fn pieces_that_stand_alone_are_not_repeated_by_another_modem() {
    let mut bench = Bench::new("engine.autosplit = 2");
    let id = bench.submit(ALICE, &"x".repeat(200), SubmitOptions::default());
    bench.carry("GSM1", Verdict::Sent, 0);
    bench.engine.depart("GSM1").unwrap();
    bench.pass(31);
    bench.carry("GSM2", Verdict::Sent, 0);
    assert_eq!(bench.engine.get(id).unwrap().status, Status::Sent);
}

#[test]
fn settings_that_do_nothing_are_pointed_out() {
    let mut bench = Bench::new("engine.blacklist = 'typo'\n[modem.gsm1]");
    bench.claim("GSM1");
    bench.pass(60);
    let problems = bench.engine.summary().unwrap().problems.join("\n");
    assert!(
        problems.contains("typo does not exist") && problems.contains("a modem gsm1"),
        "{problems}"
    );
}

const DAY: u64 = 86_400;

#[test]
fn a_date_filter_finds_its_days_across_a_clock_jump() {
    let mut bench = Bench::new("");
    let start = bench.engine.now;
    for (day, text) in
        [(0, "first"), (1, "second"), (9, "jumped"), (1, "second again"), (2, "third")]
    {
        bench.engine.now.wall = start.wall + Duration::from_secs(day * DAY + text.len() as u64);
        bench.receive(ALICE, text, None);
    }
    let [since, until] = [1, 2].map(|day| Some(start.seconds() + day * DAY as i64));
    let (mut options, mut texts) =
        (ListOptions { since, until, limit: Some(1), ..ListOptions::default() }, vec![]);
    while texts.is_empty() || options.cursor.is_some() {
        let page;
        (page, options.cursor) = bench.engine.list(Folder::Inbox, &options).unwrap();
        texts.extend(page.into_iter().map(|message| message.text));
    }
    assert_eq!(texts, ["second again", "second"]);
}

#[test]
fn retention_by_age_spares_what_is_queued_or_not_yet_forwarded() {
    let mut bench = Bench::new("retention.days = 30");
    bench.receive(ALICE, "old", None);
    let queued = bench.submit(BOB, "waits", SubmitOptions::default());
    bench.engine.mark_spooled(i64::MAX, &[], &[]).unwrap();
    bench.engine.read_events("mail", 1).unwrap();
    bench.receive(ALICE, "old, but the mail server is down", None);
    bench.pass(29 * DAY);
    bench.receive(ALICE, "new", None);
    bench.engine.mark_spooled(i64::MAX, &[], &[]).unwrap();
    bench.pass(2 * DAY);
    assert_eq!(inbox_texts(&bench), ["old, but the mail server is down", "new"]);
    bench.engine.acknowledge("mail", i64::MAX).unwrap();
    bench.pass(3600);
    assert_eq!(inbox_texts(&bench), ["new"]);

    bench.engine.now.wall += Duration::from_secs(3650 * DAY);
    bench.pass(3600);
    assert_eq!(inbox_texts(&bench), ["new"], "a clock that jumps gets an hour to be put right");
    assert!(bench.engine.get(queued).is_ok());
}

#[test]
fn retention_by_size_deletes_the_oldest() {
    let mut bench = Bench::new("");
    let texts: Vec<_> =
        (0..300).map(|index| (BOB.to_owned(), format!("{index} {}", "x ".repeat(3000)))).collect();
    let ids: Vec<_> = bench
        .engine
        .submit_each(&texts, &SubmitOptions { validity: Some(1), ..SubmitOptions::default() })
        .unwrap();
    bench.pass(5);
    bench.engine.mark_spooled(i64::MAX, &[], &[]).unwrap();
    bench.engine.apply(Arc::new("retention.megabytes = 1".parse().unwrap()));
    (0..5).for_each(|_| bench.pass(1));
    assert!(bench.engine.store.size().unwrap() <= 1_000_000);
    assert!(bench.engine.get(ids[0].id).is_err() && bench.engine.get(ids[299].id).is_ok());
}
