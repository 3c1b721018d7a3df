//! Turns a message into the fewest parts that lose no character.

use crate::gsm7::{Language, Tables};
use crate::user_data::{MAX_OCTETS, MAX_SEPTETS, septets_for};
use crate::{Alphabet, Class, Coding, Concat, Content, Header, UserData};

/// What the concatenation element can count.
pub const MAX_PARTS: usize = 255;

/// What to do with a text that is longer than one SMS. The value is the `autosplit` setting.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Autosplit {
    /// Send what fits in one.
    Cut = 0,
    /// Send separate messages.
    Pieces = 1,
    /// Send separate messages that start with `n/m `.
    Numbered = 2,
    /// Send parts that the phone joins.
    #[default]
    Concatenated = 3,
}

impl TryFrom<u8> for Autosplit {
    type Error = &'static str;

    fn try_from(number: u8) -> Result<Self, Self::Error> {
        let modes = [Self::Cut, Self::Pieces, Self::Numbered, Self::Concatenated];
        modes.get(usize::from(number)).copied().ok_or("must be 0, 1, 2 or 3")
    }
}

/// The choices that shape a message's parts.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Layout {
    pub autosplit: Autosplit,
    /// Shift tables that may be used. Phones from other markets may not have them.
    pub languages: Vec<Language>,
    /// Use UTF-16 even where the 7-bit alphabet would do. Data is then UTF-16 that is no text
    /// alone, because its sender has split a character.
    pub unicode: bool,
    pub class: Option<Class>,
    /// Elements that go into every part.
    pub header: Header,
    /// Tells this message's parts from another's. Above 255 it takes the 16-bit element.
    pub reference: u16,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Split {
    pub parts: Vec<UserData>,
    /// Characters that [`Autosplit::Cut`] left out.
    pub cut: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum SplitError {
    #[error("the text is empty")]
    Empty,
    #[error("the text is too long: the limit is {MAX_PARTS} parts a message")]
    TooLong,
    #[error("the user data header leaves no room for the content")]
    NoRoom,
    #[error("the user data header marks this as one part, but the content does not fit in one")]
    PartTooLong,
}

pub fn split(content: &Content, layout: &Layout) -> Result<Split, SplitError> {
    let text = match content {
        Content::Text(text) if text.is_empty() => return Err(SplitError::Empty),
        Content::Text(text) => text,
        Content::Binary(data) => return split_binary(data, layout),
    };
    if text.chars().nth(MAX_PARTS * MAX_SEPTETS).is_some() {
        return Err(SplitError::TooLong);
    }
    let plan = |script| Encoded::new(text, script).map(|encoded| encoded.split(layout));
    let plans = scripts(layout).into_iter().filter_map(plan);
    // The first of equals wins, and scripts come in order of preference.
    let cost = |plan: &Result<Split, SplitError>| match plan {
        Ok(split) => (split.parts.len(), split.cut),
        Err(_) => (usize::MAX, 0),
    };
    plans.min_by_key(cost).unwrap_or(Err(SplitError::Empty))
}

/// Data is useless when cut or numbered, so it is always concatenated.
fn split_binary(data: &[u8], layout: &Layout) -> Result<Split, SplitError> {
    if data.is_empty() && layout.header.is_empty() {
        return Err(SplitError::Empty);
    }
    if data.len() > MAX_PARTS * MAX_OCTETS {
        return Err(SplitError::TooLong);
    }
    let is_utf16 = layout.unicode && data.len().is_multiple_of(2);
    let (script, step) = if is_utf16 { (Script::Utf16, 2) } else { (Script::Octets, 1) };
    let ends = (step..=data.len()).step_by(step).collect();
    let encoded = Encoded { script, units: data.to_vec(), ends };
    encoded.split(&Layout { autosplit: Autosplit::Concatenated, ..layout.clone() })
}

#[derive(Clone, Copy)]
enum Script {
    Gsm7(Tables),
    Utf16,
    Octets,
}

fn scripts(layout: &Layout) -> Vec<Script> {
    // A caller's header may name tables itself, and then the text must be written in those.
    let given = layout.header.tables();
    let mut tables = if layout.unicode { vec![] } else { vec![given] };
    if !layout.unicode && given == Tables::default() {
        for &language in &layout.languages {
            let shift = Some(language);
            tables.push(Tables { locking: None, single: shift });
            if language.has_locking_table() {
                tables.extend([None, shift].map(|single| Tables { locking: shift, single }));
            }
        }
    }
    tables.into_iter().map(Script::Gsm7).chain([Script::Utf16]).collect()
}

/// A whole message in one script.
struct Encoded {
    script: Script,
    /// Septets or octets.
    units: Vec<u8>,
    /// Where each character ends: the only places to split.
    ends: Vec<usize>,
}

impl Encoded {
    fn new(text: &str, script: Script) -> Option<Self> {
        let (mut units, mut ends) = (Vec::new(), Vec::new());
        for character in text.chars() {
            if let Script::Gsm7(tables) = script {
                tables.encode_char(character, &mut units).then_some(())?;
            } else {
                let mut pair = [0; 2];
                units
                    .extend(character.encode_utf16(&mut pair).iter().flat_map(|u| u.to_be_bytes()));
            }
            ends.push(units.len());
        }
        Some(Self { script, units, ends })
    }

    fn split(&self, layout: &Layout) -> Result<Split, SplitError> {
        let (alphabet, header) = match self.script {
            Script::Gsm7(tables) if tables != layout.header.tables() => {
                (Alphabet::Gsm7, layout.header.clone().with_tables(tables))
            }
            Script::Gsm7(_) => (Alphabet::Gsm7, layout.header.clone()),
            Script::Utf16 => (Alphabet::Ucs2, layout.header.clone()),
            Script::Octets => (Alphabet::Octets, layout.header.clone()),
        };
        let coding = Coding::new(alphabet, layout.class);
        let room = self.room(&header)?;
        let plain = |body: &[u8]| UserData { coding, header: header.clone(), body: body.to_vec() };
        if self.units.len() <= room {
            return Ok(Split { parts: vec![plain(&self.units)], cut: 0 });
        }
        if header.concat().is_some() {
            return Err(SplitError::PartTooLong);
        }
        let parts = match layout.autosplit {
            Autosplit::Cut => {
                let end = self.end_within(0, room)?;
                let cut = self.ends.iter().filter(|other| **other > end).count();
                return Ok(Split { parts: vec![plain(&self.units[..end])], cut });
            }
            Autosplit::Pieces => self.pieces(|_| room)?.into_iter().map(plain).collect(),
            Autosplit::Numbered => self.numbered(room)?.iter().map(|body| plain(body)).collect(),
            Autosplit::Concatenated => {
                let reference = layout.reference;
                let header_of = |total, sequence| {
                    header.clone().with_concat(Concat { reference, total, sequence })
                };
                let room = self.room(&header_of(1, 1))?;
                let pieces = self.pieces(|_| room)?;
                let part = |(index, body): (usize, &&[u8])| UserData {
                    header: header_of(pieces.len() as u8, index as u8 + 1),
                    ..plain(body)
                };
                pieces.iter().enumerate().map(part).collect()
            }
        };
        Ok(Split { parts, cut: 0 })
    }

    /// Units that fit beside `header`.
    fn room(&self, header: &Header) -> Result<usize, SplitError> {
        let room = match self.script {
            Script::Gsm7(_) => MAX_SEPTETS.checked_sub(septets_for(header.size())),
            Script::Utf16 | Script::Octets => MAX_OCTETS.checked_sub(header.size()),
        };
        room.ok_or(SplitError::NoRoom)
    }

    fn end_within(&self, start: usize, room: usize) -> Result<usize, SplitError> {
        let fitting = &self.ends[..self.ends.partition_point(|end| *end <= start + room)];
        fitting.last().copied().filter(|end| *end > start).ok_or(SplitError::NoRoom)
    }

    /// `room` gives the units for the part with that number, from 1.
    fn pieces(&self, room: impl Fn(usize) -> usize) -> Result<Vec<&[u8]>, SplitError> {
        let (mut pieces, mut start) = (Vec::new(), 0);
        while start < self.units.len() {
            if pieces.len() == MAX_PARTS {
                return Err(SplitError::TooLong);
            }
            let end = self.end_within(start, room(pieces.len() + 1))?;
            pieces.push(&self.units[start..end]);
            start = end;
        }
        Ok(pieces)
    }

    fn numbered(&self, room: usize) -> Result<Vec<Vec<u8>>, SplitError> {
        let label = |number: usize, total: usize| {
            Self::new(&format!("{number}/{total} "), self.script)
                .map_or(vec![], |label| label.units)
        };
        // The total's own digits take room, so try one digit, then two, then three.
        for most in [9, 99, 999] {
            let pieces = self.pieces(|number| room.saturating_sub(label(number, most).len()))?;
            if pieces.len() <= most {
                let body = |(index, piece): (usize, &&[u8])| {
                    [&label(index + 1, pieces.len()), *piece].concat()
                };
                return Ok(pieces.iter().enumerate().map(body).collect());
            }
        }
        Err(SplitError::TooLong)
    }
}
