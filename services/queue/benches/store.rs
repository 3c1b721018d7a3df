//! Fills a store through the engine, one commit at a time, and prints its size and read times at
//! 40,000 messages and at the count given. It uses the folder for temporary files, and leaves a
//! copy of the database where `FOXGATE_BENCH_STORE` says.

use std::sync::Arc;
use std::time::{Duration, Instant};

use foxgate_bus::queue::{Folder, ListOptions, SubmitOptions};
use foxgate_bus::radio::{Outcome, Presence, Verdict};
use foxgate_files::DataDir;
use foxgate_queue::{Engine, Now};
use foxgate_sms::{Content, Deliver, Layout, Pdu, PhoneNumber, Timestamp, Tpdu, split};

const SMALL: u64 = 40_000;
const VOCABULARY: f64 = 50_000.0;
const CORRESPONDENTS: f64 = 100_000.0;
const RARE_WORD: &str = "zzyzx";
const GAP: Duration = Duration::from_secs(30);

struct Random(u64);

impl Random {
    fn below(&mut self, limit: u64) -> u64 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) % limit
    }

    /// Rank `n` comes with a frequency of `1/n`, as words do.
    fn rank(&mut self, most: f64) -> u64 {
        most.powf(self.below(1 << 30) as f64 / f64::from(1 << 30)) as u64
    }

    /// 78 characters on average. One word in twelve is a number that is hardly ever repeated.
    fn text(&mut self) -> String {
        let (length, mut text) = (12 + self.below(127) as usize, String::new());
        while text.len() < length {
            text += &if self.below(12) == 0 {
                self.below(1_000_000).to_string()
            } else {
                word(self.rank(VOCABULARY))
            };
            text.push(' ');
        }
        text
    }
}

/// Common words are short.
fn word(mut rank: u64) -> String {
    let mut word = String::new();
    while rank > 0 {
        word.extend(
            [b"bcdfglmnprst"[(rank % 12) as usize], b"aeiou"[(rank / 12 % 5) as usize]]
                .map(char::from),
        );
        rank /= 60;
    }
    word
}

fn number(rank: u64) -> String {
    format!("39{}", 3_000_000_000 + rank * 7919 % 1_000_000_000)
}

fn add(engine: &mut Engine, index: u64, number: String, text: String) {
    let modem = Presence { modem: "GSM1".into(), ..Presence::default() };
    if index.is_multiple_of(2) {
        let sender = number.parse::<PhoneNumber>().unwrap().to_address();
        let timestamp = Timestamp::new(engine.now.wall, jiff::tz::Offset::UTC);
        let user_data = split(&Content::Text(text), &Layout::default()).unwrap().parts.remove(0);
        let deliver = Deliver { sender, protocol: 0, report: false, timestamp, user_data };
        let smsc = Some("12025550199".parse::<PhoneNumber>().unwrap().to_address());
        engine.receive(&modem, &Pdu { smsc, tpdu: Tpdu::Deliver(deliver) }.to_hex()).unwrap();
    } else {
        let (author, idempotency_key) = (Some("admin".into()), Some(index.to_string()));
        let options = SubmitOptions { author, idempotency_key, ..SubmitOptions::default() };
        let draft = engine.draft(&[number], text, options).unwrap();
        engine.submit(&draft, None).unwrap();
        let claim = engine.claim(&modem).unwrap().unwrap().claim;
        engine.now.steady += Duration::from_secs(60);
        engine
            .finish(
                &modem,
                &Outcome { claim, verdict: Verdict::Sent, reference: None, reason: None },
            )
            .unwrap();
    }
    if index.is_multiple_of(100) {
        engine.mark_spooled(i64::MAX, &[], &[]).unwrap();
    }
}

/// The two stores take turns, so that a busy machine slows both alike.
fn medians_ms(mut work: impl FnMut(usize)) -> [f64; 2] {
    let mut time = |store| {
        let start = Instant::now();
        work(store);
        start.elapsed()
    };
    let mut rounds = [(); 51].map(|()| [0, 1].map(&mut time));
    [0, 1].map(|store| {
        rounds.sort_by_key(|round| round[store]);
        rounds[rounds.len() / 2][store].as_secs_f64() * 1000.0
    })
}

fn open(data: &DataDir) -> Engine {
    Engine::open(data, Arc::default(), Now::read()).unwrap()
}

fn pages() -> [(&'static str, ListOptions); 5] {
    [
        ("first page", String::new(), None),
        ("deep page", String::new(), Some("1000".to_owned())),
        ("rare word", RARE_WORD.to_owned(), None),
        ("common word", word(5), None),
        ("number", number(3), None),
    ]
    .map(|(name, search, cursor)| {
        (name, ListOptions { search: Some(search), cursor, ..ListOptions::default() })
    })
}

fn read(engine: &Engine, page: &ListOptions) {
    assert!(!engine.list(Folder::Inbox, page).unwrap().0.is_empty());
}

fn compare_reads(stores: &[DataDir; 2]) {
    let row = |name, [small, large]: [f64; 2]| {
        println!(
            "| With them: {name} | {large:.2} ms, {:.1} times that with 40,000 | 2 times |",
            large / small
        );
    };
    row("start-up", medians_ms(|store| drop(open(&stores[store]))));
    let mut engines = stores.each_ref().map(open);
    row("counters", medians_ms(|store| drop(engines[store].summary().unwrap())));
    for (name, page) in pages() {
        row(name, medians_ms(|store| read(&engines[store], &page)));
    }
}

/// Returns the mean length of its texts, and the peak of memory once it has been read.
fn fill(data: &DataDir, count: u64) -> (u64, f64) {
    let (mut engine, mut random, mut characters) = (open(data), Random(1), 0);
    let end = Now::read().wall;
    for index in 0..count {
        let text = if index == 1000 { RARE_WORD.to_owned() } else { random.text() };
        characters += text.len() as u64;
        engine.now.wall = end - GAP * (count - index) as u32;
        add(&mut engine, index, number(random.rank(CORRESPONDENTS)), text);
    }
    pages().iter().for_each(|(_, page)| read(&engine, page));
    (characters / count, peak_megabytes())
}

fn peak_megabytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let kilobytes = status.split_whitespace().skip_while(|word| *word != "VmHWM:").nth(1);
    kilobytes.unwrap().parse::<f64>().unwrap() / 1024.0
}

fn main() {
    let count = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(100 * SMALL);
    let dir = tempfile::tempdir().unwrap();
    let stores = ["small", "large"].map(|name| DataDir::new(dir.path().join(name)));
    let [(_, small_peak), (mean, large_peak)] = [fill(&stores[0], SMALL), fill(&stores[1], count)];
    let database = stores[1].store().join("messages.db");
    if let Some(copy) = std::env::var_os("FOXGATE_BENCH_STORE") {
        std::fs::copy(&database, copy).unwrap();
    }
    let bytes = std::fs::metadata(database).unwrap().len();
    let (megabytes, each) = (bytes / 1_000_000, bytes / count);
    println!(
        "| {count} messages of {mean} characters | {megabytes} MB, {each} bytes each | 935 MB for 4 million |"
    );
    compare_reads(&stores);
    println!(
        "| With them: peak memory | {large_peak:.1} MB, and {small_peak:.1} MB with 40,000 | no growth |"
    );
}
