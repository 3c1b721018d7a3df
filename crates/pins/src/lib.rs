//! A board's wires. An output is opened when it is first used, and again after an error.

use std::fs::OpenOptions;
use std::io::Write;
use std::os::fd::{AsFd, BorrowedFd};

use foxgate_settings::Pin;
use gpio_cdev::{Chip, EventRequestFlags, Line, LineEventHandle, LineHandle, LineRequestFlags};

/// What `gpioinfo` shows as a line's user.
const CONSUMER: &str = "foxgate";

pub struct Output {
    pin: Pin,
    held: Option<LineHandle>,
}

impl Output {
    pub fn new(pin: &Pin) -> Self {
        Self { pin: pin.clone(), held: None }
    }

    pub fn set(&mut self, is_high: bool) -> Result<(), String> {
        if let Pin::File(path) = &self.pin {
            let level: &[u8] = if is_high { b"1\n" } else { b"0\n" };
            let file = OpenOptions::new().write(true).open(path);
            return file.and_then(|mut file| file.write_all(level)).map_err(failure(&self.pin));
        }
        let held = match self.held.take() {
            Some(held) => held.set_value(is_high.into()).map(|()| held),
            None => line(&self.pin)?.request(LineRequestFlags::OUTPUT, is_high.into(), CONSUMER),
        };
        self.held = Some(held.map_err(failure(&self.pin))?);
        Ok(())
    }
}

/// Its descriptor becomes readable when the level changes.
pub struct Input {
    pin: Pin,
    held: LineEventHandle,
}

impl Input {
    pub fn open(pin: &Pin) -> Result<Self, String> {
        let edges = EventRequestFlags::BOTH_EDGES;
        let held = line(pin)?.events(LineRequestFlags::INPUT, edges, CONSUMER);
        let held = held.map_err(failure(pin))?;
        rustix::io::ioctl_fionbio(&held, true).map_err(failure(pin))?;
        Ok(Self { pin: pin.clone(), held })
    }

    pub fn is_high(&mut self) -> Result<bool, String> {
        while self.held.get_event().is_ok() {}
        self.held.get_value().map(|level| level != 0).map_err(failure(&self.pin))
    }
}

impl AsFd for Input {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.held.as_fd()
    }
}

/// Logs a part's fault when it starts and when it ends, and not at each retry.
pub struct Complaint {
    part: &'static str,
    cause: Option<String>,
}

impl Complaint {
    pub fn about(part: &'static str) -> Self {
        Self { part, cause: None }
    }

    pub fn note<T>(&mut self, result: Result<T, String>) -> Option<T> {
        match (&self.cause, &result) {
            (None, Err(cause)) => log::warn!("{} does not work: {cause}", self.part),
            (Some(_), Ok(_)) => log::info!("{} works again", self.part),
            _ => {}
        }
        self.cause = result.as_ref().err().cloned();
        result.ok()
    }

    pub fn problem(&self) -> Option<String> {
        self.cause.as_ref().map(|cause| format!("{} does not work: {cause}", self.part))
    }
}

fn line(pin: &Pin) -> Result<Line, String> {
    let is_it = |line: &Line, name: &str| line.info().is_ok_and(|info| info.name() == Some(name));
    match pin {
        Pin::Gpio { chip, line } => {
            Chip::new(chip).and_then(|mut chip| chip.get_line(*line)).map_err(failure(pin))
        }
        Pin::Named(name) => {
            let mut chips = gpio_cdev::chips().map_err(failure(pin))?.flatten();
            let found = chips.find_map(|chip| chip.lines().find(|line| is_it(line, name)));
            found.ok_or_else(|| format!("no GPIO line is named {name}"))
        }
        Pin::File(_) | Pin::Unset => Err(format!("{pin} is not a GPIO line")),
    }
}

fn failure<E: std::fmt::Display>(pin: &Pin) -> impl Fn(E) -> String {
    move |error| format!("{pin}: {error}")
}
