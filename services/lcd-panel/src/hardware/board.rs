//! The panel's parts together. Each fails alone, is reported once, and is tried again.

use std::time::{Duration, Instant};

use embedded_hal::delay::DelayNs;
use embedded_hal::i2c::{Error, I2c};
use foxgate_bus::panel::Key;
use foxgate_pins::{Complaint, Input};
use foxgate_settings::{KeyWire, Panel, Pin};

use super::keypad::Keypad;
use super::lcd::Lcd;
use crate::frame::Frame;

const RETRY: Duration = Duration::from_secs(5);
/// The expander's interrupt line is not wired, so it must be asked. A press lasts longer than this.
const IDLE_POLL: Duration = Duration::from_millis(70);
const BUSY_POLL: Duration = Duration::from_millis(10);

pub type Opener<B> = Box<dyn Fn() -> Result<B, String> + Send>;

pub struct Board<B, D> {
    settings: Panel,
    open_bus: Opener<B>,
    delay: D,
    bus: Option<B>,
    lcd: Option<Lcd>,
    /// Its address, and whether it has the backlight on.
    expander: Option<(u8, bool)>,
    bits: Vec<(Key, u8)>,
    lines: Vec<KeyLine>,
    keypad: Keypad,
    retry_at: Instant,
    lcd_complaint: Complaint,
    expander_complaint: Complaint,
}

struct KeyLine {
    key: Key,
    pin: Pin,
    is_active_low: bool,
    input: Option<Input>,
    complaint: Complaint,
}

impl<B: I2c, D: DelayNs> Board<B, D> {
    pub fn new(settings: Panel, open_bus: Opener<B>, delay: D, now: Instant) -> Self {
        let keys = &settings.keys;
        let wires = [&keys.left, &keys.right, &keys.up, &keys.down, &keys.centre];
        let (mut bits, mut lines, mut has_centre) = (Vec::new(), Vec::new(), false);
        for (key, wire) in Key::ALL.iter().copied().zip(wires) {
            match wire.as_ref().map(|wire| wire.value.clone()) {
                None | Some(KeyWire::Line { pin: Pin::Unset, .. }) => continue,
                Some(KeyWire::Bit(bit)) => bits.push((key, bit)),
                Some(KeyWire::Line { pin, is_active_low }) => {
                    let complaint = Complaint::about("a key");
                    lines.push(KeyLine { key, pin, is_active_low, input: None, complaint });
                }
            }
            has_centre |= key == Key::Centre;
        }
        Self {
            settings,
            open_bus,
            delay,
            bus: None,
            lcd: None,
            expander: None,
            bits,
            lines,
            keypad: Keypad::new(has_centre, now),
            retry_at: now,
            lcd_complaint: Complaint::about("the LCD"),
            expander_complaint: Complaint::about("the keys' expander"),
        }
    }

    /// Brings the panel up to date, and returns a key that was pressed.
    pub fn step(&mut self, frame: &Frame, backlight: bool, now: Instant) -> Option<Key> {
        if self.retry_at <= now {
            self.retry_at = now + RETRY;
            self.mend(backlight);
        }
        if let (Some(bus), Some(lcd)) = (&mut self.bus, &mut self.lcd) {
            let shown = self.lcd_complaint.note(lcd.show(bus, frame).map_err(cause));
            self.lcd.take_if(|_| shown.is_none());
        }
        let levels = self.exchange_with_expander(backlight).unwrap_or(0xFF);
        let on_bits = self.bits.iter().filter(|(_, bit)| levels >> bit & 1 == 0).map(|it| it.0);
        let down: Vec<Key> =
            on_bits.chain(self.lines.iter_mut().filter_map(KeyLine::key_if_down)).collect();
        self.keypad.read(down.first().copied().filter(|_| down.len() == 1), now)
    }

    /// How long it may be left alone, unless one of its inputs changes.
    pub fn rest(&self) -> Option<Duration> {
        let is_polled = self.expander.is_some() && !self.bits.is_empty();
        let needs = [
            (self.keypad.is_busy(), BUSY_POLL),
            (is_polled, IDLE_POLL),
            (self.problem().is_some(), RETRY),
        ];
        needs.into_iter().find_map(|(is_needed, time)| is_needed.then_some(time))
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Input> {
        self.lines.iter().filter_map(|line| line.input.as_ref())
    }

    pub fn problem(&self) -> Option<String> {
        let parts = [&self.lcd_complaint, &self.expander_complaint].into_iter();
        parts.chain(self.lines.iter().map(|line| &line.complaint)).find_map(Complaint::problem)
    }

    fn mend(&mut self, backlight: bool) {
        for line in self.lines.iter_mut().filter(|line| line.input.is_none()) {
            line.input = line.complaint.note(Input::open(&line.pin));
        }
        if self.bus.is_none() {
            match (self.open_bus)() {
                Ok(bus) => self.bus = Some(bus),
                Err(cause) => drop(self.lcd_complaint.note::<()>(Err(cause))),
            }
        }
        let outputs = self.outputs(backlight);
        let (Some(bus), settings) = (&mut self.bus, &self.settings) else { return };
        if self.lcd.is_none() {
            let (address, contrast) = (settings.lcd_address.0 as u8, settings.contrast.0 as u8);
            let started = Lcd::start(bus, &mut self.delay, address, contrast);
            self.lcd = self.lcd_complaint.note(started.map_err(cause));
        }
        if self.expander.is_none() && !settings.expander_addresses.is_empty() {
            let mut addresses = settings.expander_addresses.iter().map(|address| address.0 as u8);
            let found = addresses.find(|address| bus.write(*address, &[outputs]).is_ok());
            let found = found.ok_or_else(|| "none of its addresses answers".to_owned());
            self.expander = self.expander_complaint.note(found).map(|address| (address, backlight));
        }
    }

    fn exchange_with_expander(&mut self, backlight: bool) -> Option<u8> {
        let (outputs, mut levels) = (self.outputs(backlight), [0]);
        let (bus, (address, is_lit)) = self.bus.as_mut().zip(self.expander.take())?;
        let written = if is_lit == backlight { Ok(()) } else { bus.write(address, &[outputs]) };
        let read = written.and_then(|()| bus.read(address, &mut levels));
        // The LCD is on the same cable, and has forgotten its set-up if that was pulled.
        self.lcd.take_if(|_| read.is_err());
        self.expander_complaint.note(read.map_err(cause))?;
        self.expander = Some((address, backlight));
        Some(levels[0])
    }

    /// A pin of the PCF8574 is an input while it is written high.
    fn outputs(&self, backlight: bool) -> u8 {
        !(u8::from(!backlight) << self.settings.backlight_bit.0)
    }
}

impl KeyLine {
    fn key_if_down(&mut self) -> Option<Key> {
        let mut input = self.input.take()?;
        let is_high = self.complaint.note(input.is_high())?;
        self.input = Some(input);
        (is_high != self.is_active_low).then_some(self.key)
    }
}

fn cause(error: impl Error) -> String {
    error.kind().to_string().to_lowercase()
}
