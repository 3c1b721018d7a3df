//! Shortening a text that a program wrote: the start of an alarm is better than none of it.

use crate::user_data::MAX_SEPTETS;
use crate::{Content, Layout, split};

const MARK: &str = "...";

pub fn fits(text: &str, parts: usize) -> bool {
    text.chars().nth(parts * MAX_SEPTETS).is_none()
        && split(&Content::Text(text.to_owned()), &Layout::default())
            .is_ok_and(|it| it.parts.len() <= parts)
}

pub fn cut_to(text: &str, parts: usize) -> String {
    if text.is_empty() || fits(text, parts) {
        return text.to_owned();
    }
    let ends: Vec<_> = text.char_indices().map(|(end, _)| end).take(parts * MAX_SEPTETS).collect();
    let cut = |end: usize| format!("{}{MARK}", text[..end].trim_end());
    cut(ends[ends.partition_point(|end| fits(&cut(*end), parts)).saturating_sub(1)])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_text_is_cut_to_fill_its_parts() {
        assert_eq!(cut_to(&"a".repeat(306), 2), "a".repeat(306));
        assert_eq!(cut_to(&"a".repeat(307), 2), "a".repeat(303) + "...");
        assert_eq!(cut_to(&"ж".repeat(100_000), 1), "ж".repeat(67) + "...");
    }
}
