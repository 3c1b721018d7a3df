//! Which pattern plays when. It does no I/O.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use foxgate_bus::indicator::Pattern;

/// A burst is over after this much quiet. It is longer than a slow radio takes over one part.
const BURST_GAP: Duration = Duration::from_secs(8);

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Levels {
    pub led: bool,
    pub buzzer: bool,
}

const DARK: Levels = Levels { led: false, buzzer: false };
const LIT: Levels = Levels { led: true, buzzer: false };
const LOUD: Levels = Levels { led: true, buzzer: true };

/// Each with its milliseconds.
fn steps(pattern: Pattern) -> &'static [(Levels, u64)] {
    match pattern {
        Pattern::Received => &[(LOUD, 150), (DARK, 150), (LIT, 150), (DARK, 300)],
        Pattern::Sent | Pattern::Blink => &[(LIT, 300), (DARK, 300)],
        Pattern::Failed => {
            &[(LIT, 700), (DARK, 150), (LIT, 700), (DARK, 150), (LIT, 700), (DARK, 300)]
        }
        Pattern::NoNetwork => &[(LIT, 1000), (DARK, 1000)],
        Pattern::Beep => &[(LOUD, 300), (DARK, 300)],
    }
}

#[derive(Default)]
pub struct Player {
    pub has_network: bool,
    waiting: VecDeque<Pattern>,
    /// The pattern, its step, and when that ends.
    playing: Option<(Pattern, usize, Instant)>,
    last_asked: Vec<(Pattern, Instant)>,
}

impl Player {
    /// Of a burst, only the first counts.
    pub fn ask(&mut self, pattern: Pattern, now: Instant) {
        self.last_asked.retain(|(_, at)| *at + BURST_GAP > now);
        match self.last_asked.iter_mut().find(|(asked, _)| *asked == pattern) {
            Some((_, at)) => *at = now,
            None => {
                self.last_asked.push((pattern, now));
                self.waiting.push_back(pattern);
            }
        }
    }

    /// Moves on to `now`, and says when to do so again.
    pub fn advance(&mut self, now: Instant) -> Option<Instant> {
        let is_over = self.has_network || !self.waiting.is_empty();
        self.playing.take_if(|(pattern, ..)| *pattern == Pattern::NoNetwork && is_over);
        let next = match self.playing {
            Some((.., until)) if until > now => return Some(until),
            Some((pattern, step, _)) if step + 1 < steps(pattern).len() => {
                Some((pattern, step + 1))
            }
            _ => self
                .waiting
                .pop_front()
                .or((!self.has_network).then_some(Pattern::NoNetwork))
                .map(|it| (it, 0)),
        };
        self.playing = next.map(|(pattern, step)| {
            (pattern, step, now + Duration::from_millis(steps(pattern)[step].1))
        });
        self.playing.map(|(.., until)| until)
    }

    pub fn pattern(&self) -> Option<Pattern> {
        self.playing.map(|(pattern, ..)| pattern)
    }

    pub fn levels(&self) -> Levels {
        self.playing.map_or(DARK, |(pattern, step, _)| steps(pattern)[step].0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A character for each 50 ms: `!` is loud, `#` lit and `.` dark.
    fn play(has_network: bool, asks: &[(u32, Pattern)], ticks: u32) -> String {
        let (mut player, start) = (Player { has_network, ..Player::default() }, Instant::now());
        let tick = |tick| {
            let now = start + tick * Duration::from_millis(50);
            asks.iter().filter(|(at, _)| *at == tick).for_each(|(_, it)| player.ask(*it, now));
            player.advance(now);
            match player.levels() {
                LOUD => '!',
                LIT => '#',
                _ => '.',
            }
        };
        (0..ticks).map(tick).collect()
    }

    #[test]
    fn a_burst_of_a_hundred_is_one_signal_however_slowly_it_comes() {
        for spacing in [0, 1, 60] {
            let burst: Vec<_> =
                (0..100).map(|index| (index * spacing, Pattern::Received)).collect();
            assert_eq!(play(true, &burst, 7000).trim_end_matches('.'), "!!!...###");
        }
        let apart = [(0, Pattern::Received), (200, Pattern::Received)];
        assert_eq!(play(true, &apart, 300).matches("!!!").count(), 2);
    }

    #[test]
    fn different_news_plays_in_turn() {
        let played = play(true, &[(0, Pattern::Sent), (1, Pattern::Failed)], 100);
        assert_eq!(
            played.split('.').map(str::len).filter(|it| *it > 0).collect::<Vec<_>>(),
            [6, 14, 14, 14]
        );
    }

    #[test]
    fn no_network_blinks_on_and_gives_way() {
        let slow = "#".repeat(20) + &".".repeat(20);
        assert_eq!(play(false, &[], 80), slow.repeat(2));
        assert_eq!(play(false, &[(2, Pattern::Beep)], 54), format!("##!!!!!!......{slow}"));
    }
}
