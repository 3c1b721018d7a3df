//! CSV files of phone numbers, as spreadsheets and people really save them. They are read as a
//! stream, so their size costs no memory.

mod columns;
mod decode;
mod reader;
mod writer;

pub use columns::Columns;
pub use reader::{Row, Table};
pub use writer::line;
