//! Filters and retention by date and size.

use super::*;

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
