use std::io::Cursor;

use foxgate_table::{Table, line};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// Each row as `NUMBER: name | phone | group`.
fn read(content: impl AsRef<[u8]>) -> Result<Vec<String>, String> {
    let content = content.as_ref().to_vec();
    let table = Table::read(|| Cursor::new(content.clone()))?;
    let columns = table.columns.clone();
    let show = |row: foxgate_table::Row| {
        let group = columns.group.map_or("", |it| row.cell(it));
        format!("{}: {} | {} | {group}", row.number, row.name(&columns), row.phone(&columns))
    };
    table.map(|row| row.map(show)).collect()
}

fn without_numbers(rows: Vec<String>) -> Vec<String> {
    rows.iter().map(|row| row.split_once(": ").unwrap().1.to_owned()).collect()
}

#[test]
fn files_as_people_save_them_read_like_a_clean_one() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    for content in [
        "name,phone,group\nZoë €,12025550123,a\n".as_bytes().to_vec(),
        "\u{FEFF}NAME ; Phone Number ; Group/Notes\r\nZoë € ; 12025550123 ; a".into(),
        "Phone list, 2040;;\r\n;;\r\nNome;Cellulare;Gruppo\r\n\r\nZoë €;12025550123;a\r\n;;\r\n"
            .into(),
        "sep=;\nid;First name;Last name;Phone;Mobile;Labels\r7;Zoë;€;;=\"12025550123\";a\r".into(),
        "Zoë €|12025550123.0|a\n".into(),
        "Zoë €;12025550123.00;a\n".into(),
        "Tel\nName,First Name,Last Name,Home Phone,Labels\nZoë €,Zoë,€,12025550123 ::: 1,a".into(),
        "Tax number;Name;Telefono 2;Group\n01234567890;Zoë €;12025550123;a".into(),
        "phone, name, group\n12025550123, \"Zoë €\", a".into(),
        "Wer,Handy,Gruppe,group\nZoë €,'12025550123,x,a\n".into(),
        b"name;phone;group\r\nZo\xEB \x80;12025550123;a\r\n".to_vec(),
        utf16("\u{FEFF}name\tphone\tgroup\r\nZoë €\t12025550123\ta\r\n"),
        utf16("name\tphone\tgroup\r\nZoë €\t12025550123\ta\r\nname\tphone\tgroup\r\n"),
    ] {
        let shown = String::from_utf8_lossy(&content).into_owned();
        assert_eq!(without_numbers(read(content).unwrap()), ["Zoë € | 12025550123 | a"], "{shown}");
    }
}

#[test]
fn rows_are_numbered_as_a_spreadsheet_does() {
    let rows = read("phone,notes\r\n\r\n111,\"two\r\nlines\"\r\n3.93E+11,\r\n").unwrap();
    assert_eq!(rows, ["3:  | 111 | two\nlines", "4:  | 3.93E+11 | "]);
}

#[test]
fn what_cannot_be_read_is_named() {
    for (content, problem) in [
        (
            "name,phone\nA,111\n\"B,222\nC,333\n".to_owned(),
            "after row 2 has a quote that is never closed",
        ),
        (format!("name,phone\n{}", "x".repeat(100_000)), "over 64 KB"),
        ("name,mail\nA,a@example.org\n".to_owned(), "no column of phone numbers"),
        ("A,01234567890,3331234567\n".to_owned(), "give it the header"),
        ("name,phone,x\nA,111,\"a\nB,12025550123,b\nC,333,\"c\"\n".to_owned(), "row 2 has a stray"),
        ("PK\u{3}\u{4}".to_owned(), "save it as CSV"),
    ] {
        let error = read(content).unwrap_err();
        assert!(error.contains(problem), "{error}");
    }
    assert!(read(b"name,phone\nZo\xC3\xAB,111\n\xFF,222").unwrap_err().contains("line 3 is not"));
}

#[test]
fn no_row_above_the_first_long_number_is_dropped() {
    assert_eq!(read("A,48123,a\nB,+12025550123,b").unwrap()[0], "1: A | 48123 | a");
    let rows = read("Name;Handy;Group\nA;n/a;a\nB;+12025550123;b").unwrap();
    assert_eq!(rows, ["2: A | n/a | a", "3: B | +12025550123 | b"]);
}

#[test]
fn only_a_header_makes_a_column_the_times() {
    assert_eq!(Table::read(|| Cursor::new("A,+12025550123,a,42")).unwrap().columns.times, None);
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_cell_is_never_a_formula_and_reads_back_unchanged(cell in "[-=+@'\",;\t a1é]{1,6}") {
        let (cell, row) = (cell.trim(), line([cell.trim(), "+12025550123"]));
        prop_assert!(!row[1..].starts_with(['=', '+', '-', '@', '\t']));
        prop_assert_eq!(read(line(["name", "phone"]) + &row).unwrap(), [format!("2: {cell} | +12025550123 | ")]);
    }

    #[test]
    fn no_bytes_panic_the_reader(bytes: Vec<u8>) {
        let _ = read([b"phone,name\n", &bytes[..]].concat());
        let _ = read(bytes);
    }
}
