//! A mistake in the settings, and where it is.

use std::fmt;

use toml::de::DeTable;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SettingsError {
    /// Counted from 1.
    pub line: Option<usize>,
    /// Dotted, as in `engine.autosplit`.
    pub key: Option<String>,
    pub problem: String,
}

impl SettingsError {
    pub(crate) fn of_value(
        text: &str,
        error: &serde_path_to_error::Error<toml::de::Error>,
    ) -> Self {
        let problem = error.inner().message().replace("unknown field", "there is no setting");
        let problem = problem.replace("unknown variant", "there is no choice");
        Self { line: line_of(text, error.inner()), key: Some(error.path().to_string()), problem }
    }

    pub(crate) fn of_conflict(text: &str, key: &str, problem: String) -> Self {
        let start = || {
            let (table, name) = key.split_once('.')?;
            let document = DeTable::parse(text).ok()?.into_inner();
            Some(document.get(table)?.get_ref().as_table()?.get(name)?.span().start)
        };
        Self { line: start().and_then(|at| line_at(text, at)), key: Some(key.to_owned()), problem }
    }

    /// The file did not parse, so the key is read off the faulty line.
    pub(crate) fn of_syntax(text: &str, error: &toml::de::Error) -> Self {
        let line = line_of(text, error);
        let mut upwards: Vec<&str> = text.lines().take(line.unwrap_or(0)).map(str::trim).collect();
        upwards.reverse();
        let name = upwards.first().and_then(|line| Some(line.split_once('=')?.0.trim()));
        let table = upwards.iter().find_map(|line| line.strip_prefix('[')?.split(']').next());
        let key = name.map(|name| match table {
            Some(table) => format!("{}.{name}", table.trim_start_matches('[')),
            None => name.to_owned(),
        });
        let hint = match upwards.first() {
            Some(line) if line.contains('\u{A0}') => "; the line holds a no-break space",
            _ if name == Some("pin") => "; write it in quotes, as in pin = \"0000\"",
            _ => "",
        };
        Self { line, key, problem: format!("{}{hint}", error.message()) }
    }
}

fn line_of(text: &str, error: &toml::de::Error) -> Option<usize> {
    line_at(text, error.span()?.start)
}

fn line_at(text: &str, offset: usize) -> Option<usize> {
    let before = text.as_bytes().get(..offset)?;
    Some(1 + before.iter().filter(|byte| **byte == b'\n').count())
}

impl fmt::Display for SettingsError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if let Some(line) = self.line {
            write!(formatter, "line {line}: ")?;
        }
        if let Some(key) = &self.key {
            write!(formatter, "{key}: ")?;
        }
        formatter.write_str(&self.problem)
    }
}

impl std::error::Error for SettingsError {}
