//! How full the data partition is.

use foxgate_bus::panel::Key;

use super::{Facts, Next, Screen};
use crate::frame::Frame;

pub struct Disk;

impl Screen for Disk {
    fn draw(&self, facts: &Facts) -> Frame {
        let size = match facts.disk_megabytes {
            megabytes @ ..10_000 => format!("{megabytes} MB"),
            megabytes => format!("{} GB", megabytes / 1000),
        };
        let used = facts.disk_percent.map(|percent| format!("{percent}% of {size}"));
        Frame::new("Disk space", used.as_deref().unwrap_or("Not known"))
    }

    fn press(&mut self, _: Key, _: &Facts) -> Next {
        Next::Back
    }
}
