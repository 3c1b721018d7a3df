//! Mutation fuzzing of the parsers that are written here.

mod formats;
mod protocols;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use crate::harness::*;

const ODD_BYTES: &[u8] = b"\0\x01\x1A\x1B\x1F\x7F\x80\xFF\r\n\",.: -0";
const ODD_WORDS: [&str; 6] = ["4294967296", "-1", "99999999999999999999", "é", "🦊", "\r\n.\r\n"];

/// The short form makes `runs` tries.
fn fuzz(name: &str, runs: usize, seeds: &[Vec<u8>], mut parse: impl FnMut(&[u8])) {
    let (mut random, mut count) = (Random::seeded(), 0);
    let end = Instant::now() + Duration::from_secs(soak_setting("FUZZ_SECONDS", 0));
    seeds.iter().for_each(|seed| parse(seed));
    while count < runs || Instant::now() < end {
        let mut input = random.pick(seeds).clone();
        (0..=random.below(6)).for_each(|_| mutate(&mut input, seeds, &mut random));
        let outcome = catch_unwind(AssertUnwindSafe(|| parse(&input)));
        assert!(outcome.is_ok(), "{name} fails on {}", hex::encode(input));
        count += 1;
    }
    println!("{name}: {count} inputs, no finding");
}

fn mutate(input: &mut Vec<u8>, seeds: &[Vec<u8>], random: &mut Random) {
    let at = random.below(input.len() + 1);
    let (one, some) = (input.len().min(at + 1), input.len().min(at + random.below(16)));
    let (end, bytes) = match random.below(9) {
        0 => (one, vec![random.below(256) as u8]),
        1 => (one, vec![*random.pick(ODD_BYTES)]),
        2 => (one, input[at..one].iter().map(|byte| byte ^ 1 << random.below(8)).collect()),
        3 => (
            one,
            input[at..one].iter().map(|byte| byte.wrapping_add(*random.pick(&[1, 255]))).collect(),
        ),
        4 => (some, Vec::new()),
        5 => (input.len(), Vec::new()),
        6 => (at, input[at..some].repeat(random.below(40))),
        7 => (at, random.pick(&ODD_WORDS).as_bytes().to_vec()),
        _ => {
            let other = random.pick(seeds);
            (
                some,
                other
                    .iter()
                    .skip(random.below(other.len()))
                    .take(random.below(60))
                    .copied()
                    .collect(),
            )
        }
    };
    input.splice(at..end, bytes);
}
