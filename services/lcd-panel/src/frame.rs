//! What the LCD shows.

pub const COLUMNS: usize = 16;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Frame {
    pub rows: [[u8; COLUMNS]; 2],
    /// The column of the second row that is being edited.
    pub cursor: Option<usize>,
}

impl Frame {
    pub const BLANK: Self = Self { rows: [[b' '; COLUMNS]; 2], cursor: None };

    /// The title leaves the corners free for the tags.
    pub fn new(title: &str, text: &str) -> Self {
        let mut frame = Self::BLANK;
        centre(&mut frame.rows[0][1..COLUMNS - 1], title);
        centre(&mut frame.rows[1], text);
        frame
    }

    pub fn with_tags(mut self, left: u8, right: u8) -> Self {
        (self.rows[0][0], self.rows[0][COLUMNS - 1]) = (left, right);
        self
    }

    pub fn lines(&self) -> [String; 2] {
        self.rows.map(|row| row.iter().map(|cell| char::from(*cell)).collect())
    }
}

fn centre(cells: &mut [u8], text: &str) {
    let margin = cells.len().saturating_sub(text.chars().count()) / 2;
    for (cell, character) in cells[margin..].iter_mut().zip(text.chars()) {
        // The controllers' character sets agree with ASCII only this far, and have ¥ for \.
        *cell = if (' '..='}').contains(&character) && character != '\\' {
            character as u8
        } else {
            b'?'
        };
    }
}
