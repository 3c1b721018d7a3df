//! Repeats and storms.

use foxgate_bus::queue::Alert;

use super::*;

impl Bench {
    fn alert(&mut self, to: &[&str], name: &str) -> (u32, u32, u32) {
        let alert = Alert {
            subject: name.trim_end_matches(" is over").into(),
            key: name.into(),
            text: format!("{name}!"),
            headline: name.into(),
            count: 1,
            is_critical: name == "fire",
        };
        let to: Vec<_> = to.iter().map(ToString::to_string).collect();
        self.engine.submit_alert(&to, &alert, SubmitOptions::default()).unwrap()
    }

    fn send_all(&mut self) -> Vec<String> {
        let before = self.search(Folder::Sent, "");
        while let Some(part) = self.claim("GSM1") {
            self.finish("GSM1", &part, Verdict::Sent, 0);
        }
        self.search(Folder::Sent, "").into_iter().filter(|text| !before.contains(text)).collect()
    }
}

#[test]
fn a_retry_is_dropped_and_a_reminder_is_sent() {
    let mut bench = Bench::new("");
    assert_eq!(bench.alert(&[ALICE], "a"), (1, 0, 0));
    let mut bench = bench.restart();
    bench.pass(600);
    assert_eq!([bench.alert(&[ALICE], "a"), bench.alert(&[BOB], "a")], [(0, 0, 1), (1, 0, 0)]);
    bench.pass(1);
    for name in ["a", "a is over", "a"] {
        assert_eq!(bench.alert(&[ALICE], name), (1, 0, 0));
    }
}

#[test]
fn a_storm_becomes_one_summary_a_minute_until_it_ends() {
    let mut bench = Bench::new("");
    (0..10).for_each(|number| _ = bench.alert(&[ALICE], &format!("a{number}")));
    assert_eq!(bench.send_all().len(), 8);
    let mut bench = bench.restart();
    assert_eq!(bench.alert(&[ALICE, BOB], "both"), (1, 1, 0));
    assert_eq!(bench.send_all(), ["both!"]);
    bench.pass(60);
    assert_eq!(bench.send_all(), ["3 more alerts: a8; a9; both"]);

    (0..200).for_each(|number| _ = bench.alert(&[ALICE], &format!("b{number}")));
    bench.alert(&[ALICE], "fire");
    bench.pass(60);
    let [summary] = &bench.send_all()[..] else { panic!("not one summary") };
    assert!(
        summary.starts_with("201 more alerts: fire; b0; b1;") && summary.len() <= 306,
        "{summary}"
    );
    bench.pass(61);
    assert_eq!(bench.alert(&[ALICE], "calm"), (1, 0, 0));
}
