//! The front panel on its I2C bus: an ST7032 LCD controller, and a PCF8574 with the keys and the
//! backlight. Like the real controller, it shows nothing until it has been set up.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use embedded_hal::i2c::{ErrorKind, ErrorType, I2c, NoAcknowledgeSource, Operation};

const COLUMNS: usize = 16;
const ROW_STARTS: [usize; 2] = [0x00, 0x40];
const BACKLIGHT: u8 = 1 << 4;

/// Clones are the same panel.
#[derive(Clone, Default)]
pub struct Panel(Arc<Mutex<Chips>>);

struct Chips {
    memory: [u8; 0x80],
    address: usize,
    has_two_rows: bool,
    is_extended: bool,
    has_booster: bool,
    has_follower: bool,
    display_control: u8,
    characters_written: usize,
    outputs: u8,
    held_keys: u8,
    is_unplugged: bool,
}

impl Default for Chips {
    fn default() -> Self {
        Self {
            // Whatever the memory holds after power-on.
            memory: [b'#'; 0x80],
            address: 0,
            has_two_rows: false,
            is_extended: false,
            has_booster: false,
            has_follower: false,
            display_control: 0,
            characters_written: 0,
            outputs: 0xFF,
            held_keys: 0,
            is_unplugged: false,
        }
    }
}

impl Panel {
    pub const LCD_ADDRESS: u8 = 0x3E;
    pub const EXPANDER_ADDRESS: u8 = 0x27;

    pub fn lines(&self) -> [String; 2] {
        let chips = self.chips();
        let is_lit = chips.has_booster && chips.has_follower && chips.display_control & 0b100 != 0;
        ROW_STARTS.map(|start| match is_lit && (start == 0 || chips.has_two_rows) {
            true => chips.memory[start..start + COLUMNS].iter().map(|it| char::from(*it)).collect(),
            false => " ".repeat(COLUMNS),
        })
    }

    /// Its column, while it shows in the second row.
    pub fn cursor(&self) -> Option<usize> {
        let chips = self.chips();
        chips.address.checked_sub(ROW_STARTS[1]).filter(|_| chips.display_control & 0b11 != 0)
    }

    pub fn backlight(&self) -> bool {
        self.chips().outputs & BACKLIGHT != 0
    }

    pub fn characters_written(&self) -> usize {
        self.chips().characters_written
    }

    /// Holds down the keys on these bits of the expander, and no others.
    pub fn hold_keys(&self, bits: u8) {
        self.chips().held_keys = bits;
    }

    /// Either way it loses power, and all that it was told.
    pub fn set_unplugged(&self, is_unplugged: bool) {
        *self.chips() = Chips { is_unplugged, ..Chips::default() };
    }

    fn chips(&self) -> MutexGuard<'_, Chips> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Chips {
    /// A control byte's bit 6 selects data, and its bit 7 says that another follows the next byte.
    fn take(&mut self, mut bytes: &[u8]) {
        while let [control, rest @ ..] = bytes {
            let payload;
            (payload, bytes) =
                rest.split_at(if control & 0x80 == 0 { rest.len() } else { rest.len().min(1) });
            for byte in payload {
                if control & 0x40 == 0 { self.obey(*byte) } else { self.store(*byte) }
            }
        }
    }

    fn obey(&mut self, instruction: u8) {
        match instruction {
            0x01 => (self.memory, self.address) = ([b' '; 0x80], 0),
            0x02..=0x03 => self.address = 0,
            0x08..=0x0F => self.display_control = instruction,
            0x20..=0x3F => {
                (self.has_two_rows, self.is_extended) =
                    (instruction & 0x08 != 0, instruction & 1 != 0);
            }
            0x50..=0x5F if self.is_extended => self.has_booster = instruction & 0x04 != 0,
            0x60..=0x6F if self.is_extended => self.has_follower = instruction & 0x08 != 0,
            0x80.. => self.address = usize::from(instruction & 0x7F),
            _ => {}
        }
    }

    fn store(&mut self, character: u8) {
        self.memory[self.address] = character;
        self.address = (self.address + 1) % self.memory.len();
        self.characters_written += 1;
    }
}

impl ErrorType for Panel {
    type Error = ErrorKind;
}

impl I2c for Panel {
    fn transaction(&mut self, address: u8, operations: &mut [Operation]) -> Result<(), ErrorKind> {
        let mut chips = self.chips();
        let address = Some(address).filter(|_| !chips.is_unplugged);
        for operation in operations {
            match (address, operation) {
                (Some(Self::LCD_ADDRESS), Operation::Write(bytes)) => chips.take(bytes),
                (Some(Self::EXPANDER_ADDRESS), Operation::Write(bytes)) => {
                    chips.outputs = bytes.last().copied().unwrap_or(chips.outputs);
                }
                // A pin reads low if it is driven low, or if its key is down.
                (Some(Self::EXPANDER_ADDRESS), Operation::Read(levels)) => {
                    levels.fill(chips.outputs & !chips.held_keys);
                }
                _ => return Err(ErrorKind::NoAcknowledge(NoAcknowledgeSource::Address)),
            }
        }
        Ok(())
    }
}
