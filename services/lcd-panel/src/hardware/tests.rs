//! The drivers against the emulated chips, on a made-up clock.

use std::time::Duration;

use embedded_hal::delay::DelayNs;
use foxgate_settings::Settings;
use foxgate_sim::Panel as Chips;

use super::*;

const LEFT: u8 = 1 << 0;
const UP: u8 = 1 << 1;
const RIGHT: u8 = 1 << 3;

struct NoDelay;

impl DelayNs for NoDelay {
    fn delay_ns(&mut self, _: u32) {}
}

struct Bench {
    board: Board<Chips, NoDelay>,
    chips: Chips,
    frame: Frame,
    now: Instant,
}

impl Bench {
    fn new(overrides: &str) -> Self {
        let g20 = include_str!("../../../../board/g20/board.toml").parse().unwrap();
        let settings = Settings::layered(&g20, overrides).unwrap().panel;
        let (chips, now) = (Chips::default(), Instant::now());
        let bus = chips.clone();
        let board = Board::new(settings, Box::new(move || Ok(bus.clone())), NoDelay, now);
        Self { board, chips, frame: Frame::new("Title", "text"), now }
    }

    /// The keys that come of holding these bits for so long, with the board resting as it asks.
    fn hold(&mut self, bits: u8, milliseconds: u64) -> String {
        self.chips.hold_keys(bits);
        let (end, mut keys) = (self.now + Duration::from_millis(milliseconds), String::new());
        while self.now < end {
            keys.extend(self.board.step(&self.frame, true, self.now).map(Key::word));
            self.now = end.min(self.now + self.board.rest().unwrap());
        }
        keys
    }
}

#[test]
fn only_the_cells_that_changed_are_written() {
    let mut bench = Bench::new("");
    bench.hold(0, 1);
    assert_eq!(bench.chips.lines(), ["     Title      ", "      text      "]);
    let before = bench.chips.characters_written();
    bench.frame = Frame { cursor: Some(7), ..Frame::new("Title", "next").with_tags(b'4', b'N') };
    bench.hold(0, 1000);
    assert_eq!(bench.chips.lines(), ["4    Title     N", "      next      "]);
    assert_eq!((bench.chips.characters_written() - before, bench.chips.cursor()), (3, Some(7)));
}

#[test]
fn a_bouncing_key_is_one_press_and_a_spike_is_none() {
    let mut bench = Bench::new("");
    let levels = [(LEFT, 4), (0, 3), (LEFT, 5), (0, 2), (LEFT, 150), (0, 4), (LEFT, 3), (0, 200)];
    assert_eq!(levels.map(|(bits, time)| bench.hold(bits, time)).concat(), "L");
    assert_eq!(bench.hold(UP, 10) + &bench.hold(0, 200), "");
    assert_eq!(bench.hold(UP | LEFT, 500), "");
}

#[test]
fn a_held_key_repeats() {
    let mut bench = Bench::new("");
    assert_eq!((bench.hold(UP, 500), bench.hold(UP, 600)), ("U".into(), "UUU".into()));
}

#[test]
fn with_four_keys_a_long_right_is_centre() {
    let mut bench = Bench::new("");
    assert_eq!(bench.hold(RIGHT, 300) + &bench.hold(0, 100), "R");
    assert_eq!(bench.hold(RIGHT, 3000) + &bench.hold(0, 100), "C");

    let mut bench = Bench::new("panel.keys.centre = 'bit5'");
    assert_eq!(bench.hold(RIGHT, 700) + &bench.hold(0, 100) + &bench.hold(1 << 5, 3000), "RRC");
}

#[test]
fn the_backlight_switches_and_the_keys_still_read() {
    let mut bench = Bench::new("panel.expander_addresses = [0x3F, 0x27]");
    bench.board.step(&bench.frame, false, bench.now);
    assert!(!bench.chips.backlight());
    assert_eq!(bench.hold(LEFT, 100), "L");
    assert!(bench.chips.backlight());
}

#[test]
fn a_panel_that_comes_back_is_set_up_and_drawn_again() {
    let mut bench = Bench::new("");
    bench.hold(0, 100);
    bench.chips.set_unplugged(true);
    assert_eq!(bench.hold(0, 20_000), "");
    assert!(bench.board.problem().unwrap().starts_with("the LCD does not work"));
    bench.chips.set_unplugged(false);
    bench.hold(0, 6000);
    assert_eq!((bench.chips.lines(), bench.board.problem()), (bench.frame.lines(), None));
}
