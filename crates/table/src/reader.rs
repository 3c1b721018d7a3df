//! Rows, after the encoding, the separator and the header have been found.

use std::cell::Cell;
use std::io::{self, Read};
use std::rc::Rc;

use encoding_rs::Encoding;
use foxgate_sms::PhoneNumber;

use crate::columns::{Columns, is_phone_like};
use crate::{decode, writer};

const SEPARATORS: [u8; 4] = *b",;\t|";
/// How far down the header or the first number may be.
const HEAD_ROWS: usize = 30;
const MAX_ROW_BYTES: usize = 64 * 1024;
/// Put after the file. Only an open quote keeps it from being a row of its own.
const END: &str = "\u{4}";

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Row {
    /// As a spreadsheet counts.
    pub number: u64,
    pub cells: Vec<String>,
}

pub struct Table {
    pub columns: Columns,
    records: Records,
    first_row: u64,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn phone(&self, columns: &Columns) -> &str {
        let phone = columns
            .phones
            .iter()
            .map(|it| self.cell(*it))
            .find(|it| !it.is_empty())
            .unwrap_or_default();
        // Google puts all of a contact's numbers in one cell.
        let phone = phone.split(" ::: ").next().unwrap_or_default();
        // A spreadsheet may have taken it for a quantity.
        let is_quantity = |(whole, fraction): &(&str, &str)| {
            whole.trim_start_matches('+').bytes().all(|it| it.is_ascii_digit())
                && matches!(*fraction, "0" | "00")
        };
        phone.split_once(['.', ',']).filter(is_quantity).map_or(phone, |(whole, _)| whole)
    }

    pub fn name(&self, columns: &Columns) -> String {
        columns.name.iter().map(|it| self.cell(*it)).collect::<Vec<_>>().join(" ").trim().to_owned()
    }
}

impl Table {
    /// `open` gives the file from its start each time.
    pub fn read<R: Read + 'static>(open: impl Fn() -> R) -> Result<Self, String> {
        let encoding = decode::encoding_of(open())?;
        let guesses = SEPARATORS.map(|separator| {
            Some((find_columns(Records::new(open(), encoding, separator))?, separator))
        });
        // The first of equals wins.
        let best = guesses
            .into_iter()
            .flatten()
            .rev()
            .max_by_key(|((is_named, columns, _), _)| (*is_named, columns.names.len()));
        let ((_, columns, first_row), separator) =
            best.ok_or("no column of phone numbers was found; give it the header \"phone\"")?;
        Ok(Self { columns, records: Records::new(open(), encoding, separator), first_row })
    }
}

/// Empty rows, and a header that is repeated, are passed over. An error ends the file.
impl Iterator for Table {
    type Item = Result<Row, String>;

    fn next(&mut self) -> Option<Self::Item> {
        let is_data = |row: &Row| row.number >= self.first_row && (row.cells != self.columns.names);
        self.records.find(|row| row.as_ref().map_or(true, is_data))
    }
}

/// Whether a header named them, the columns, and the first row of data.
fn find_columns(records: Records) -> Option<(bool, Columns, u64)> {
    let head: Vec<Row> = records.take(HEAD_ROWS).map_while(Result::ok).collect();
    let data = head.iter().position(|row| row.cells.iter().any(|cell| is_phone_like(cell)));
    // A title may be "Phone" too, but it fills fewer cells.
    let headers = head.iter().rev().filter_map(|row| Some((row, Columns::of_header(&row.cells)?)));
    let filled = |row: &Row| row.cells.iter().filter(|cell| !cell.is_empty()).count();
    if let Some((row, columns)) = headers.max_by_key(|(row, _)| filled(row)) {
        return Some((true, columns, row.number + 1));
    }
    let (above, data) = (&head[..data?], &head[data?]);
    let top = above.iter().find(|row| filled(row) == data.cells.len()).unwrap_or(data);
    let has_number = top.cells.iter().any(|cell| cell.parse::<PhoneNumber>().is_ok());
    let header = Some(&top.cells[..]).filter(|it| !has_number && it.len() == data.cells.len());
    let header = header.filter(|_| top.number != data.number);
    let columns = Columns::of_data(&data.cells, header)?;
    Some((false, columns, top.number + u64::from(header.is_some())))
}

struct Records {
    reader: csv::Reader<Box<dyn Read>>,
    separator: char,
    bytes_of_row: Rc<Cell<usize>>,
    /// Line breaks inside cells so far, which a spreadsheet does not count as rows.
    inner_lines: u64,
    last_row: u64,
    has_ended: bool,
}

impl Records {
    fn new(source: impl Read + 'static, encoding: &'static Encoding, separator: u8) -> Self {
        let (bytes_of_row, end) = (Rc::default(), io::Cursor::new(format!("\n{END}\n")));
        let source = Bounded {
            source: decode::text(source, encoding).chain(end),
            used: Rc::clone(&bytes_of_row),
        };
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(separator).has_headers(false).flexible(true);
        Self {
            reader: builder.from_reader(Box::new(source)),
            separator: separator.into(),
            bytes_of_row,
            inner_lines: 0,
            last_row: 0,
            has_ended: false,
        }
    }
}

impl Records {
    fn has_swallowed_a_row(&self, record: &csv::StringRecord) -> bool {
        record.iter().flat_map(|cell| cell.lines().skip(1)).any(|line| {
            let cells = || line.split(self.separator);
            record.len() > 1 && cells().count() == record.len() && cells().any(is_phone_like)
        })
    }

    /// People type a space before a quote, which then means nothing to the parser.
    fn cells(&self, record: &csv::StringRecord) -> Vec<String> {
        let (raw, mut cells): (Vec<_>, _) = (record.iter().collect(), Vec::new());
        let mut rest = &raw[..];
        while let [first, ..] = rest {
            let is_opened = first.starts_with(' ') && first.trim_start().starts_with('"');
            let end = rest.iter().position(|it| it.trim_end().ends_with('"')).filter(|_| is_opened);
            let cell = rest[..=end.unwrap_or(0)].join(&self.separator.to_string());
            cells.push(clean(end.map_or(&cell, |_| cell.trim().trim_matches('"'))));
            rest = &rest[end.unwrap_or(0) + 1..];
        }
        cells
    }
}

impl Iterator for Records {
    type Item = Result<Row, String>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut record = csv::StringRecord::new();
        while !self.has_ended {
            self.bytes_of_row.set(0);
            let is_read = self.reader.read_record(&mut record).unwrap_or(false);
            self.has_ended = !is_read
                || record.as_slice().ends_with(&format!("{END}\n"))
                || record.as_slice() == END;
            if self.has_ended {
                let problem = format!(
                    "the row after row {} has a quote that is never closed, or is over 64 KB",
                    self.last_row
                );
                return (record.as_slice() != END).then_some(Err(problem));
            }
            self.inner_lines += record.as_slice().matches('\n').count() as u64;
            self.last_row = self.reader.position().line() - 1 - self.inner_lines;
            if self.has_swallowed_a_row(&record) {
                self.has_ended = true;
                return Some(Err(format!("row {} has a stray quote", self.last_row)));
            }
            let cells = self.cells(&record);
            if cells.iter().any(|cell| !cell.is_empty()) {
                return Some(Ok(Row { number: self.last_row, cells }));
            }
        }
        None
    }
}

/// Without the marks that keep a spreadsheet from changing a cell.
fn clean(cell: &str) -> String {
    let cell = cell.trim();
    let quoted = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    let bare = quoted.filter(|it| it.parse::<PhoneNumber>().is_ok());
    let escaped = cell.strip_prefix('\'').filter(|rest| {
        writer::needs_escape(rest) || rest.starts_with(|it: char| it.is_ascii_digit())
    });
    bare.or(escaped).unwrap_or(cell).replace('\0', "\u{FFFD}")
}

struct Bounded<R> {
    source: R,
    used: Rc<Cell<usize>>,
}

impl<R: Read> Read for Bounded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        // Empty lines take no memory.
        let filled = buffer[..count].iter().filter(|byte| **byte != b'\n').count();
        self.used.set(self.used.get() + filled);
        if self.used.get() > MAX_ROW_BYTES {
            Err(io::ErrorKind::FileTooLarge.into())
        } else {
            Ok(count)
        }
    }
}
