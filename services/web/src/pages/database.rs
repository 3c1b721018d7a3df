//! The database browser and its SQL console.

use maud::html;

use super::{Page, Ui};
use crate::fields::link;

const TABLES: &str = "SELECT name, sql LIKE '%WITHOUT ROWID' FROM sqlite_schema
    WHERE type = 'table' AND name NOT LIKE 'sqlite%' AND name NOT LIKE 'search%' ORDER BY name";

pub async fn show(ui: &Ui) -> Page {
    let ((_, tables, _), sql) = (ui.app.database.query(TABLES).await?, ui.get("sql"));
    let result = if sql.trim().is_empty() { None } else { Some(ui.app.database.query(sql).await) };
    let browse = |table: &[String]| {
        let order = if table[1] == "1" { "" } else { " ORDER BY rowid DESC" };
        link(ui.path, &[("sql", &format!("SELECT * FROM {}{order} LIMIT 50", table[0]))])
    };
    let content = html! {
        form.card {
            p.chips { @for table in &tables { a href=(browse(table)) { (table[0]) } } }
            (ui.field("sql", "SQL").hint("t-choose-a-table-above-or").value(sql).area(3, "code"))
            button { (ui.t("t-run")) }
        }
        @match result {
            None => {}
            Some(Err(error)) => { (ui.alert(&error.cause())) }
            Some(Ok((columns, rows, has_more))) => {
                section.card.flush.dense {
                    div.scroll { table {
                        thead { tr { @for name in &columns { th scope="col" { (name) } } } }
                        tbody { @for row in &rows { tr { @for cell in row { td.whole[cell.len() < 30] { (cell) } } } } }
                    } }
                    div.tools { (ui.count("t-rows-n", rows.len())) @if has_more { " " (ui.t("t-there-are-more")) } }
                }
            }
        }
    };
    ui.page("t-database", content).await
}
