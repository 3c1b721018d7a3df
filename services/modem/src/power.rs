//! The pins that power a modem.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::sync::mpsc;
use std::thread::{self, sleep};
use std::time::Duration;

use foxgate_settings::{Modem, Parsed, Pin};
use gpio_cdev::{Chip, LineHandle, LineRequestFlags};

/// The Telit GM862 and the Quectel M95 both want at least a second for each of their steps.
const STEP: Duration = Duration::from_millis(1100);

/// Holds the pins on a thread of their own, until it is dropped.
pub struct Power {
    cycles: mpsc::SyncSender<()>,
}

impl Power {
    /// `None` for a modem that has no pins.
    pub fn start(modem: &Modem) -> Option<Self> {
        let output = |pin: &Option<Parsed<Pin>>| {
            pin.as_ref().map(|pin| Output { pin: pin.value.clone(), line: None })
        };
        let (mut supply, mut key) = (output(&modem.power_supply), output(&modem.power_key));
        supply.as_ref().or(key.as_ref())?;
        let (cycles, requests) = mpsc::sync_channel(1);
        thread::spawn(move || {
            supply.iter_mut().for_each(|supply| supply.set(true));
            for () in requests {
                if let Some(supply) = &mut supply {
                    for is_on in [false, true] {
                        supply.set(is_on);
                        sleep(STEP);
                    }
                }
                if let Some(key) = &mut key {
                    key.set(true);
                    sleep(STEP);
                    key.set(false);
                }
            }
        });
        Some(Self { cycles })
    }

    pub fn cycle(&self) {
        // One that is waiting already will do.
        let _ = self.cycles.try_send(());
    }
}

struct Output {
    pin: Pin,
    line: Option<LineHandle>,
}

impl Output {
    fn set(&mut self, is_high: bool) {
        let (path, result) = match self.pin.clone() {
            Pin::File(path) => {
                let file = fs::OpenOptions::new().write(true).open(&path);
                let level: &[u8] = if is_high { b"1\n" } else { b"0\n" };
                let written = file.and_then(|mut file| file.write_all(level));
                (path, written.map_err(|error| error.to_string()))
            }
            Pin::Gpio { chip, line } => {
                let result = self.set_line(&chip, line, is_high.into());
                (chip, result.map_err(|error| error.to_string()))
            }
        };
        if let Err(error) = result {
            log::error!("cannot work the power pin on {}: {error}", path.display());
        }
    }

    fn set_line(&mut self, chip: &Path, line: u32, level: u8) -> Result<(), gpio_cdev::Error> {
        match &self.line {
            Some(held) => held.set_value(level)?,
            None => {
                let line = Chip::new(chip)?.get_line(line)?;
                self.line = Some(line.request(LineRequestFlags::OUTPUT, level, "foxgate")?);
            }
        }
        Ok(())
    }
}
