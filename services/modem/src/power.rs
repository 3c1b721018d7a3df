//! The pins that power a modem.

use std::sync::mpsc;
use std::thread::{self, sleep};
use std::time::Duration;

use foxgate_pins::Output;
use foxgate_settings::Modem;

/// The Telit GM862 and the Quectel M95 both want at least a second for each of their steps.
const STEP: Duration = Duration::from_millis(1100);

/// Holds the pins on a thread of their own.
pub struct Power {
    cycles: mpsc::SyncSender<()>,
    thread: thread::JoinHandle<Option<Output>>,
}

impl Power {
    /// `None` for a modem that has no pins.
    pub fn start(modem: &Modem) -> Option<Self> {
        let (mut supply, mut key) =
            (modem.power_supply().map(Output::new), modem.power_key().map(Output::new));
        supply.as_ref().or(key.as_ref())?;
        let (cycles, requests) = mpsc::sync_channel(1);
        let thread = thread::spawn(move || {
            // Until it is driven, a pull-up may be holding the key down.
            key.iter_mut().for_each(|key| set(key, false));
            supply.iter_mut().for_each(|supply| set(supply, true));
            for () in requests {
                if let Some(supply) = &mut supply {
                    for is_on in [false, true] {
                        set(supply, is_on);
                        sleep(STEP);
                    }
                }
                if let Some(key) = &mut key {
                    set(key, true);
                    sleep(STEP);
                    set(key, false);
                }
            }
            supply
        });
        Some(Self { cycles, thread })
    }

    /// Returns once the pins are free, but for the supply, which is the caller's to hold.
    pub async fn release(self) -> Option<Output> {
        drop(self.cycles);
        tokio::task::spawn_blocking(|| self.thread.join().ok()).await.ok()??
    }

    pub fn cycle(&self) {
        // One that is waiting already will do.
        let _ = self.cycles.try_send(());
    }
}

pub fn set(pin: &mut Output, is_high: bool) {
    if let Err(cause) = pin.set(is_high) {
        log::error!("cannot work a power pin: {cause}");
    }
}
