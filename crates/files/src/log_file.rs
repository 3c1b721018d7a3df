//! A service's log where there is no journal: two small files, the older of which is dropped.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::PathBuf;

use crate::DataDir;

const MAX_SIZE: u64 = 128 * 1024;

pub struct LogFile {
    newer: PathBuf,
    older: PathBuf,
}

/// The time, the syslog level and the text.
pub type LogEntry = (i64, u8, String);

impl LogFile {
    pub fn of(data: &DataDir, service: &str) -> Self {
        let newer = data.logs().join(service);
        Self { older: newer.with_extension("old"), newer }
    }

    pub fn append(&self, at: i64, level: u8, text: &str) -> io::Result<()> {
        let mut file = OpenOptions::new().create(true).append(true).open(&self.newer)?;
        file.write_all(format!("{at} {level} {text}\n").as_bytes())?;
        if file.metadata()?.len() > MAX_SIZE {
            fs::rename(&self.newer, &self.older)?;
        }
        Ok(())
    }

    /// Oldest first.
    pub fn read(&self) -> Vec<LogEntry> {
        let content = [&self.older, &self.newer].map(|path| fs::read(path).unwrap_or_default());
        let entry = |line: &str| {
            let mut words = line.splitn(3, ' ');
            Some((words.next()?.parse().ok()?, words.next()?.parse().ok()?, words.next()?.into()))
        };
        String::from_utf8_lossy(&content.concat()).lines().filter_map(entry).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_newest_lines_are_kept_and_the_size_is_capped() {
        let dir = tempfile::tempdir().unwrap();
        let data = DataDir::new(dir.path());
        fs::create_dir(data.logs()).unwrap();
        let (log, text) = (LogFile::of(&data, "queue"), "x ".repeat(500));
        (0..1000).for_each(|at| log.append(at, 5, &text).unwrap());
        let entries = log.read();
        assert!((130..=262).contains(&entries.len()), "{}", entries.len());
        assert_eq!(entries.last(), Some(&(999, 5, text)));
    }
}
