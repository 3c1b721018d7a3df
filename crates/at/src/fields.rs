//! The comma-separated values of a line such as `+CPMS: "SM",3,30`.

use std::str::FromStr;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fields<'a>(Vec<&'a str>);

impl<'a> Fields<'a> {
    /// The values of `line`, if it starts with `name` and a colon.
    pub fn of(line: &'a str, name: &str) -> Option<Self> {
        Some(Self::split(line.strip_prefix(name)?.strip_prefix(':')?))
    }

    /// Commas inside quotes or brackets do not separate.
    fn split(values: &'a str) -> Self {
        let (mut quoted, mut depth) = (false, 0);
        let separates = |character: char| {
            match character {
                '"' => quoted = !quoted,
                '(' if !quoted => depth += 1,
                ')' if !quoted => depth -= 1,
                _ => {}
            }
            character == ',' && !quoted && depth <= 0
        };
        Self(values.split(separates).map(str::trim).collect())
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// A value without its quotes. An empty one counts as absent.
    pub fn text(&self, index: usize) -> Option<&'a str> {
        Some(self.0.get(index)?.trim_matches('"')).filter(|text| !text.is_empty())
    }

    pub fn number<T: FromStr>(&self, index: usize) -> Option<T> {
        self.text(index)?.parse().ok()
    }

    /// The choices in an answer to `=?`, such as `("SM","ME")`.
    pub fn choices(&self, index: usize) -> Vec<&'a str> {
        let list = Self::split(self.0.get(index).unwrap_or(&"").trim_matches(['(', ')']));
        (0..list.count()).filter_map(|index| list.text(index)).collect()
    }

    /// Whether choices such as `(0-2,4)` include `wanted`.
    pub fn offers(&self, index: usize, wanted: u8) -> bool {
        self.choices(index).into_iter().any(|choice| {
            let (low, high) = choice.split_once('-').unwrap_or((choice, choice));
            low.parse().is_ok_and(|low| wanted >= low) && high.parse().is_ok_and(|h| wanted <= h)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_and_brackets_hold_their_commas() {
        let fields = Fields::of("+X:\"a,(b\", ,(0-2,4),(\"SM\",\"ME\"),7", "+X").unwrap();
        assert_eq!(
            (fields.text(0), fields.text(1), fields.number(4)),
            (Some("a,(b"), None, Some(7))
        );
        assert_eq!([1, 3, 4].map(|wanted| fields.offers(2, wanted)), [true, false, true]);
        assert_eq!(fields.choices(3), ["SM", "ME"]);
    }
}
