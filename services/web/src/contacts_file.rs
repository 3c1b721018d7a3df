//! The address book from a CSV file.

use foxgate_bus::contacts::Contact;
use foxgate_bus::{Error, blocking, patiently};
use foxgate_table::{Columns, Row, Table};
use schemars::JsonSchema;
use serde::Serialize;
use tokio::sync::mpsc;

use crate::refusal::Refusal;
use crate::transfer::Kept;
use crate::visit::Visit;

const MAX_ROWS: usize = 100_000;
const BATCH: usize = 200;
const MAX_REFUSALS_LISTED: usize = 100;

/// What became of a file's rows.
#[derive(Debug, Clone, Default, Serialize, JsonSchema)]
pub struct Report {
    pub imported: usize,
    pub refused: usize,
    /// The first hundred.
    pub errors: Vec<RowError>,
}

#[derive(Debug, Clone, Serialize, JsonSchema)]
pub struct RowError {
    pub row: u64,
    pub error: String,
}

impl Report {
    pub fn note(&mut self, row: u64, error: String) {
        if error.is_empty() {
            self.imported += 1;
        } else {
            self.refused += 1;
            self.errors
                .extend((self.refused <= MAX_REFUSALS_LISTED).then_some(RowError { row, error }));
        }
    }
}

/// A file's rows, a batch at a time.
pub struct Batches {
    pub columns: Columns,
    rows: mpsc::Receiver<Vec<Row>>,
}

impl Batches {
    /// Reads the file through first, so that one that is broken or too long changes nothing.
    pub async fn of(file: &Kept, max_rows: usize) -> Result<Self, Refusal> {
        let (first, second) = (file.clone(), file.clone());
        let columns = blocking(move || {
            let mut table = Table::read(|| first.clone()).map_err(Error::Invalid)?;
            let count =
                table.by_ref().take(max_rows + 1).try_fold(0, |count, row| row.map(|_| count + 1));
            match count.map_err(Error::Invalid)? {
                0 => Err(Error::invalid("the file has no rows")),
                count if count > max_rows => {
                    Err(Error::TooLarge(format!("the limit is {max_rows} rows")))
                }
                _ => Ok(table.columns),
            }
        });
        let (columns, (batches, rows)) = (columns.await?, mpsc::channel(1));
        tokio::task::spawn_blocking(move || {
            let mut rows =
                Table::read(|| second.clone()).into_iter().flatten().flatten().peekable();
            while rows.peek().is_some()
                && batches.blocking_send(rows.by_ref().take(BATCH).collect()).is_ok()
            {}
        });
        Ok(Self { columns, rows })
    }

    pub async fn next(&mut self) -> Option<Vec<Row>> {
        self.rows.recv().await
    }
}

/// A bad row is refused alone. Importing a file again adds nothing twice.
pub async fn import(visit: &Visit, file: &Kept) -> Result<Report, Refusal> {
    let (mut batches, mut report) = (Batches::of(file, MAX_ROWS).await?, Report::default());
    while let Some(rows) = batches.next().await {
        let contacts: Vec<_> = rows.iter().map(|row| contact(row, &batches.columns)).collect();
        let refusals = patiently(|| visit.app.contacts.import(&contacts)).await?;
        rows.iter().zip(refusals).for_each(|(row, error)| report.note(row.number, error));
    }
    match report.errors.first().filter(|_| report.imported == 0) {
        Some(RowError { row, error }) => Err(Refusal::bad_request(format!("row {row}: {error}"))),
        None => Ok(report),
    }
}

fn contact(row: &Row, columns: &Columns) -> Contact {
    let cell = |column: Option<usize>| column.map_or("", |column| row.cell(column));
    let times = Some(cell(columns.times)).filter(|times| !times.is_empty());
    // A spreadsheet may write 2 as 2.0 or 2,00.
    let whole =
        |times: &str| times.replace(',', ".").parse().ok().filter(|it: &f32| it.fract() == 0.0);
    Contact {
        id: 0,
        name: row.name(columns),
        phone: row.phone(columns).to_owned(),
        group: cell(columns.group).to_owned(),
        times: times.map_or(1, |times| whole(times).unwrap_or(0.0) as u32),
    }
}
