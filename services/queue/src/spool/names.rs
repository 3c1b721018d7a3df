//! The names of spool files.

/// Leaves room in a 255-byte name for what staging puts around it.
const MAX_NAME: usize = 200;

/// Six letters and digits, which differ for any two numbers below two thousand million.
pub fn suffix(number: i64) -> String {
    let digit =
        |place: u32| char::from_digit((number.unsigned_abs() / 36u64.pow(place) % 36) as u32, 36);
    (0..6).rev().filter_map(digit).collect()
}

pub fn shortened(name: &str) -> &str {
    let end = (0..=MAX_NAME.min(name.len())).rev().find(|end| name.is_char_boundary(*end));
    &name[..end.unwrap_or(0)]
}

/// `name`, or if that is taken, `name` with a suffix: no record replaces another.
pub fn free(name: &str, number: i64, is_taken: impl Fn(&str) -> bool) -> String {
    let suffixed = (number..).map(|number| format!("{name}.{}", suffix(number)));
    [name.to_owned()].into_iter().chain(suffixed).find(|name| !is_taken(name)).unwrap_or_default()
}
