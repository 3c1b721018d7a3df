//! The SQL console: it only reads, within limits, and never shows a secret.

use std::time::{Duration, Instant};

use foxgate_bus::storage::Table;
use foxgate_bus::{Error, without_nul};
use rusqlite::hooks::{AuthAction, AuthContext, Authorization};
use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, ErrorCode};

const TIME_LIMIT: Duration = Duration::from_secs(5);
const MAX_ROWS: usize = 200;
const MAX_CELL: usize = 300;
const MAX_BYTES: usize = 60_000;
const MAX_VALUE: i32 = 100_000;

pub fn query(reader: &mut Connection, sql: &str) -> foxgate_bus::Result<Table> {
    run(reader, sql).map_err(|error| match error.sqlite_error_code() {
        Some(ErrorCode::OperationInterrupted) => {
            Error::TooLarge(format!("the limit for a query is {} seconds", TIME_LIMIT.as_secs()))
        }
        Some(ErrorCode::AuthorizationForStatementDenied) => {
            Error::invalid("only SELECT is allowed")
        }
        _ => Error::Invalid(without_nul(error.to_string())),
    })
}

fn run(reader: &mut Connection, sql: &str) -> rusqlite::Result<Table> {
    // The search index reads its own settings when it is first used, which the rules would refuse.
    reader.execute_batch("SELECT 1 FROM search LIMIT 0; PRAGMA temp_store = FILE")?;
    reader.set_limit(Limit::SQLITE_LIMIT_LENGTH, MAX_VALUE)?;
    reader.set_limit(Limit::SQLITE_LIMIT_SQL_LENGTH, 10_000)?;
    reader.set_limit(Limit::SQLITE_LIMIT_COLUMN, 50)?;
    reader.authorizer(Some(authorize))?;
    let deadline = Instant::now() + TIME_LIMIT;
    reader.progress_handler(1000, Some(move || Instant::now() > deadline))?;

    let mut statement = reader.prepare(sql)?;
    let columns: Vec<String> = statement.column_names().map(str::to_owned).collect();
    let (mut rows, mut table, mut bytes) = (statement.query([])?, Vec::new(), 0);
    while let Some(row) = rows.next()? {
        if table.len() == MAX_ROWS || bytes > MAX_BYTES {
            return Ok((columns, table, true));
        }
        let cells = (0..columns.len()).map(|column| row.get_ref(column).map(cell));
        let cells = cells.collect::<rusqlite::Result<Vec<_>>>()?;
        bytes += cells.iter().map(|cell| cell.len() + 10).sum::<usize>();
        table.push(cells);
    }
    Ok((columns, table, false))
}

fn authorize(context: AuthContext) -> Authorization {
    match context.action {
        AuthAction::Read { column_name: "password" | "digest", .. } => Authorization::Ignore,
        AuthAction::Select
        | AuthAction::Read { .. }
        | AuthAction::Function { .. }
        | AuthAction::Recursive
        | AuthAction::Pragma { pragma_name: "data_version", .. } => Authorization::Allow,
        _ => Authorization::Deny,
    }
}

fn cell(value: ValueRef) -> String {
    let text = match value {
        ValueRef::Null => String::new(),
        ValueRef::Integer(number) => number.to_string(),
        ValueRef::Real(number) => number.to_string(),
        ValueRef::Text(text) => String::from_utf8_lossy(text).into_owned(),
        ValueRef::Blob(bytes) => hex::encode_upper(&bytes[..bytes.len().min(MAX_CELL)]),
    };
    let cut = text.char_indices().nth(MAX_CELL).map(|(end, _)| format!("{}…", &text[..end]));
    without_nul(cut.unwrap_or(text))
}
