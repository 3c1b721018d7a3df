//! A command line, and how its answer is to be read.

use std::time::Duration;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Command {
    pub(crate) line: String,
    pub(crate) timeout: Duration,
    pub(crate) kind: Kind,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Kind {
    Plain,
    /// Writes `payload` at the prompt, and then waits up to `timeout` more.
    Send {
        payload: String,
        timeout: Duration,
    },
    Resync,
    Escape,
    Console,
}

impl Command {
    pub fn new(line: impl Into<String>, timeout: Duration) -> Self {
        Self { line: line.into(), timeout, kind: Kind::Plain }
    }

    /// `AT+CMGS`, with a time limit for the prompt and another for the network.
    pub fn send(length: usize, hex: String, prompt: Duration, network: Duration) -> Self {
        let kind = Kind::Send { payload: hex, timeout: network };
        Self { kind, ..Self::new(format!("AT+CMGS={length}"), prompt) }
    }

    /// Leaves any prompt that the modem is at, and ends only once answers have stopped coming, so
    /// that none is left over for the next command.
    pub fn resync(line: impl Into<String>, timeout: Duration) -> Self {
        Self { kind: Kind::Resync, ..Self::new(line, timeout) }
    }

    /// Leaves data mode, if a second of silence comes before and after it (V.250's `+++`).
    pub fn escape(timeout: Duration) -> Self {
        Self { kind: Kind::Escape, ..Self::new("+++", timeout) }
    }

    /// A user's own command: every line of the answer is kept, and a prompt is declined.
    pub fn console(line: impl Into<String>, timeout: Duration) -> Self {
        Self { kind: Kind::Console, ..Self::new(line, timeout) }
    }

    pub fn line(&self) -> &str {
        &self.line
    }

    /// The line up to its arguments, which is safe to log.
    pub fn name(&self) -> &str {
        let end = if self.is_call() { Some(3) } else { self.line.find(['=', '?']) };
        self.line.get(..end.unwrap_or(self.line.len())).unwrap_or_default()
    }

    /// Whether `line` starts as this command's answers do: `+CSQ:` for `AT+CSQ`.
    pub(crate) fn is_answered_by(&self, line: &str) -> bool {
        let name = self.name().get(2..).unwrap_or_default();
        line.split_once(':').is_some_and(|(prefix, _)| prefix.eq_ignore_ascii_case(name))
    }

    pub(crate) fn is_call(&self) -> bool {
        let start = self.line.get(..3).unwrap_or_default();
        start.eq_ignore_ascii_case("ATD") || start.eq_ignore_ascii_case("ATA")
    }
}
