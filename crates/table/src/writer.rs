//! Rows that a spreadsheet opens safely, and that read back unchanged.

/// One row, with its line end. Every cell is quoted, so no other separator can split one.
pub fn line<'a>(cells: impl IntoIterator<Item = &'a str>) -> String {
    let quote = |cell: &str| {
        let mark = if needs_escape(cell) { "'" } else { "" };
        format!("\"{mark}{}\"", cell.replace('"', "\"\""))
    };
    cells.into_iter().map(quote).collect::<Vec<_>>().join(",") + "\r\n"
}

/// Whether a spreadsheet could take it for a formula, or the reader for an escaped cell.
pub fn needs_escape(cell: &str) -> bool {
    cell.starts_with(['\t', '\r', '\n', '\''])
        || cell.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}
