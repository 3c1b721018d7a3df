//! The log of every service: lines on standard error, at the level that `engine.loglevel` sets.

use std::io::Write;

use foxgate_files::{DataDir, LogFile};
use log::{Level, LevelFilter, Log, Metadata, Record};

struct Logger {
    service: String,
    /// The journal adds the service's name itself, and reads a level from `<N>`.
    to_journal: bool,
    file: Option<LogFile>,
}

/// With `data`, the lines are kept there too, for the GUI.
pub fn start(service: &str, data: Option<&DataDir>) {
    let file = data.map(|data| LogFile::of(data, service));
    let to_journal = std::env::var_os("JOURNAL_STREAM").is_some();
    let logger = Box::leak(Box::new(Logger { service: service.to_owned(), to_journal, file }));
    if log::set_logger(logger).is_ok() {
        log::set_max_level(LevelFilter::Info);
    }
}

pub(crate) fn set_level(loglevel: u32) {
    log::set_max_level(match loglevel {
        0..=3 => LevelFilter::Error,
        4 => LevelFilter::Warn,
        5 => LevelFilter::Info,
        6 => LevelFilter::Debug,
        _ => LevelFilter::Trace,
    });
}

/// A number with all but its last three digits hidden.
pub fn masked(number: &str) -> String {
    let shown = number.chars().skip(number.chars().count().saturating_sub(3));
    "…".chars().chain(shown).collect()
}

impl Log for Logger {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.target().starts_with("foxgate")
    }

    fn log(&self, record: &Record) {
        if !self.enabled(record.metadata()) {
            return;
        }
        let (priority, word) = match record.level() {
            Level::Error => (3, "error: "),
            Level::Warn => (4, "warning: "),
            Level::Info => (5, ""),
            Level::Debug => (6, ""),
            Level::Trace => (7, ""),
        };
        // One record is one line, whatever a sender's name or a file's name holds.
        let text = record.args().to_string().replace(char::is_control, " ");
        let line = match self.to_journal {
            true => format!("<{priority}>{text}\n"),
            false => format!("{}: {word}{text}\n", self.service),
        };
        // A closed log is no reason to stop sending alarms.
        let _ = std::io::stderr().write_all(line.as_bytes());
        let _ = self.file.as_ref().map(|file| file.append(crate::clock::now(), priority, &text));
    }

    fn flush(&self) {}
}
