//! Text as search, polls and keywords see it. Changing this changes the stored index, and needs a migration.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Without case and accents.
pub fn fold(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let mut folded = String::with_capacity(text.len());
    for letter in text.nfkd().filter(|c| !is_combining_mark(*c)).flat_map(char::to_lowercase) {
        // Letters whose accent Unicode does not treat as one.
        match letter {
            'ß' => folded.push_str("ss"),
            'æ' => folded.push_str("ae"),
            'œ' => folded.push_str("oe"),
            'ø' => folded.push('o'),
            'ł' => folded.push('l'),
            'đ' => folded.push('d'),
            'ı' => folded.push('i'),
            'ς' => folded.push('σ'),
            _ => folded.push(letter),
        }
    }
    folded
}

/// Runs of letters and digits, and single characters where a script has no spaces.
pub fn split(folded: &str) -> impl Iterator<Item = &str> {
    let joins = |character: char| character.is_alphanumeric() && !stands_alone(character);
    let mut rest = folded;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(|c: char| !joins(c) && !stands_alone(c));
        let first = rest.chars().next()?;
        let end = if joins(first) { rest.find(|c| !joins(c)) } else { Some(first.len_utf8()) };
        let word;
        (word, rest) = rest.split_at(end.unwrap_or(rest.len()));
        Some(word)
    })
}

/// Thai and Lao, Khmer, symbols, kana, Han and emoji.
pub fn stands_alone(character: char) -> bool {
    matches!(u32::from(character),
        0x0E00..=0x0EFF | 0x1780..=0x17FF | 0x2600..=0x27BF | 0x3040..=0x30FF | 0x3400..=0x9FFF
        | 0x1F000..=0x3FFFF)
}

/// Folded, with single spaces.
pub fn normal(text: &str) -> String {
    fold(text).split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Whether `phrase` is in `text`, and not just inside a longer word. Both are [`normal`].
pub fn holds(text: &str, phrase: &str) -> bool {
    let joins =
        |edge: Option<char>| edge.is_some_and(|it| it.is_alphanumeric() && !stands_alone(it));
    let (first, last) = (joins(phrase.chars().next()), joins(phrase.chars().next_back()));
    let is_cut = |at: usize| {
        (first && joins(text[..at].chars().next_back()))
            || (last && joins(text[at + phrase.len()..].chars().next()))
    };
    !phrase.is_empty() && text.match_indices(phrase).any(|(at, _)| !is_cut(at))
}
