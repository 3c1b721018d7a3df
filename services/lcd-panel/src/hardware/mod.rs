//! The thread that works the panel, since I2C transfers block.

mod board;
mod keypad;
mod lcd;
#[cfg(test)]
mod tests;

use std::os::fd::{AsFd, OwnedFd};
use std::path::Path;
use std::sync::{Arc, mpsc as blocking};
use std::time::Instant;
use std::{io, thread};

use embedded_hal::i2c::I2c;
use foxgate_bus::panel::{Key, PanelView};
use foxgate_settings::{Panel, Ranged};
use linux_embedded_hal::{Delay, I2cdev};
use rustix::event::{EventfdFlags, PollFd, PollFlags, eventfd, poll};
use tokio::sync::{mpsc, oneshot, watch};

use crate::frame::Frame;
use board::Board;

type Order = (Frame, bool, oneshot::Sender<()>);

pub struct Hardware {
    orders: blocking::Sender<Order>,
    bell: Arc<OwnedFd>,
    thread: thread::JoinHandle<()>,
}

#[derive(Clone)]
pub struct Reports {
    pub keys: mpsc::UnboundedSender<Key>,
    pub view: watch::Sender<PanelView>,
}

impl Hardware {
    /// With no bus in the settings, the driver works an emulated panel, and the view is read back
    /// from that.
    pub fn start(mut settings: Panel, reports: Reports) -> io::Result<Self> {
        let (orders, inbox) = blocking::channel();
        let bell = Arc::new(eventfd(0, EventfdFlags::NONBLOCK | EventfdFlags::CLOEXEC)?);
        let (ear, now) = (bell.clone(), Instant::now());
        let thread =
            thread::Builder::new().name("panel".to_owned()).spawn(move || {
                match settings.i2c.clone() {
                    Some(path) => {
                        let board = Board::new(settings, Box::new(move || open(&path)), Delay, now);
                        work(board, &inbox, &ear, &reports, None);
                    }
                    None => {
                        let emulated = foxgate_sim::Panel::default();
                        settings.expander_addresses =
                            vec![Ranged(foxgate_sim::Panel::EXPANDER_ADDRESS.into())];
                        let bus = emulated.clone();
                        let board =
                            Board::new(settings, Box::new(move || Ok(bus.clone())), Delay, now);
                        work(board, &inbox, &ear, &reports, Some(&emulated));
                    }
                }
            })?;
        Ok(Self { orders, bell, thread })
    }

    /// Returns once the pins are free again.
    pub async fn stop(self) {
        drop(self.orders);
        ring(&self.bell);
        let _ = tokio::task::spawn_blocking(|| self.thread.join()).await;
    }

    /// Returns once it is on the LCD, or has failed to get there.
    pub async fn show(&self, frame: Frame, backlight: bool) {
        let (done, shown) = oneshot::channel();
        let _ = self.orders.send((frame, backlight, done));
        ring(&self.bell);
        let _ = shown.await;
    }
}

fn ring(bell: &OwnedFd) {
    let _ = rustix::io::write(bell, &1u64.to_ne_bytes());
}

/// For the times when no service runs.
pub fn write_once(settings: &Panel, title: &str, text: &str) -> Result<(), String> {
    let Some(path) = settings.i2c.clone() else { return Ok(()) };
    let (settings, now) = (Panel { keys: Default::default(), ..settings.clone() }, Instant::now());
    let mut board = Board::new(settings, Box::new(move || open(&path)), Delay, now);
    board.step(&Frame::new(title, text).with_tags(b'!', b'N'), true, now);
    board.problem().map_or(Ok(()), Err)
}

fn open(path: &Path) -> Result<I2cdev, String> {
    I2cdev::new(path).map_err(|error| format!("{}: {error}", path.display()))
}

fn work<B: I2c>(
    mut board: Board<B, Delay>,
    orders: &blocking::Receiver<Order>,
    bell: &OwnedFd,
    reports: &Reports,
    emulated: Option<&foxgate_sim::Panel>,
) {
    let (mut frame, mut backlight) = (Frame::BLANK, true);
    loop {
        let done = match orders.try_recv() {
            Ok(order) => {
                (frame, backlight) = (order.0, order.1);
                Some(order.2)
            }
            Err(blocking::TryRecvError::Empty) => None,
            Err(blocking::TryRecvError::Disconnected) => return,
        };
        if let Some(key) = board.step(&frame, backlight, Instant::now()) {
            let _ = reports.keys.send(key);
        }
        let (lines, cursor, backlight) = match emulated {
            Some(panel) => (panel.lines(), panel.cursor(), panel.backlight()),
            None => (frame.lines(), frame.cursor, backlight),
        };
        let (cursor, problem) =
            (cursor.map_or(-1, |at| at as i32), board.problem().unwrap_or_default());
        let view = PanelView { lines: lines.into(), cursor, backlight, problem };
        reports.view.send_if_modified(|shown| std::mem::replace(shown, view) != *shown);
        if done.is_some_and(|done| done.send(()).is_ok()) {
            continue;
        }

        let sources = board.inputs().map(AsFd::as_fd).chain([bell.as_fd()]);
        let mut sources: Vec<_> =
            sources.map(|it| PollFd::from_borrowed_fd(it, PollFlags::IN)).collect();
        let _ = poll(&mut sources, board.rest().and_then(|time| time.try_into().ok()).as_ref());
        let _ = rustix::io::read(bell, &mut [0; 8]);
    }
}
