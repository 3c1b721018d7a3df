//! Chance that a seed decides. `ci/soak` sets the sizes; without it, each test takes its short form.

use std::str::FromStr;

pub fn soak_setting<T: FromStr<Err: std::fmt::Debug>>(name: &str, short: T) -> T {
    std::env::var(format!("FOXGATE_SOAK_{name}")).map_or(short, |it| it.parse().unwrap())
}

pub struct Random(u64);

impl Random {
    pub fn seeded() -> Self {
        Self(soak_setting("SEED", 1))
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit
    }

    pub fn pick<'a, T>(&mut self, choices: &'a [T]) -> &'a T {
        &choices[self.below(choices.len())]
    }
}
