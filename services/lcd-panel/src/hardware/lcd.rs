//! The ST7032, which is an HD44780 with an I2C port and a few more instructions.

use embedded_hal::delay::DelayNs;
use embedded_hal::i2c::I2c;

use crate::frame::{COLUMNS, Frame};

const INSTRUCTION: u8 = 0x00;
const DATA: u8 = 0x40;

const CLEAR: u8 = 0x01;
const MOVE_RIGHT: u8 = 0x06;
const DISPLAY_ON: u8 = 0x0C;
const BLINKING_CURSOR: u8 = 0x03;
const TWO_ROWS: u8 = 0x38;
const EXTENDED: u8 = 0x01;
const SET_ADDRESS: u8 = 0x80;
const ROW_STARTS: [u8; 2] = [0x00, 0x40];

const OSCILLATOR: u8 = 0x14;
const BOOSTER_AND_HIGH_CONTRAST: u8 = 0x54;
const FOLLOWER: u8 = 0x6F;
const LOW_CONTRAST: u8 = 0x70;

const POWER_SETTLING_MS: u32 = 200;
const CLEARING_MS: u32 = 2;

pub struct Lcd {
    address: u8,
    shown: Frame,
}

impl Lcd {
    pub fn start<B: I2c>(
        bus: &mut B,
        delay: &mut impl DelayNs,
        address: u8,
        contrast: u8,
    ) -> Result<Self, B::Error> {
        let lcd = Self { address, shown: Frame::BLANK };
        let (high, low) =
            (BOOSTER_AND_HIGH_CONTRAST | contrast >> 4, LOW_CONTRAST | contrast & 0x0F);
        lcd.instruct(bus, &[TWO_ROWS, TWO_ROWS | EXTENDED, OSCILLATOR, low, high, FOLLOWER])?;
        delay.delay_ms(POWER_SETTLING_MS);
        lcd.instruct(bus, &[TWO_ROWS, DISPLAY_ON, MOVE_RIGHT, CLEAR])?;
        delay.delay_ms(CLEARING_MS);
        Ok(lcd)
    }

    /// Writes only the cells that differ. After an error, start again.
    pub fn show<B: I2c>(&mut self, bus: &mut B, frame: &Frame) -> Result<(), B::Error> {
        if *frame == self.shown {
            return Ok(());
        }
        for ((new, old), start) in frame.rows.iter().zip(&self.shown.rows).zip(ROW_STARTS) {
            let changed: Vec<usize> = (0..COLUMNS).filter(|at| new[*at] != old[*at]).collect();
            for run in changed.chunk_by(|left, right| left + 1 == *right) {
                self.instruct(bus, &[SET_ADDRESS | (start + run[0] as u8)])?;
                bus.write(self.address, &[&[DATA], &new[run[0]..][..run.len()]].concat())?;
            }
        }
        if let Some(column) = frame.cursor {
            self.instruct(bus, &[SET_ADDRESS | (ROW_STARTS[1] + column as u8)])?;
        }
        if frame.cursor.is_some() != self.shown.cursor.is_some() {
            self.instruct(bus, &[DISPLAY_ON | frame.cursor.map_or(0, |_| BLINKING_CURSOR)])?;
        }
        self.shown = *frame;
        Ok(())
    }

    /// Each takes 27 µs, which is less than the next one's transfer.
    fn instruct<B: I2c>(&self, bus: &mut B, instructions: &[u8]) -> Result<(), B::Error> {
        instructions.iter().try_for_each(|it| bus.write(self.address, &[INSTRUCTION, *it]))
    }
}
