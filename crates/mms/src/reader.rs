//! WSP's basic values (8.4.2.1), read from bytes that anybody may have sent.

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{problem} at byte {offset}")]
pub struct DecodeError {
    pub problem: &'static str,
    pub offset: usize,
}

pub type Result<T> = std::result::Result<T, DecodeError>;

pub const LENGTH_QUOTE: u8 = 31;
pub const QUOTE: u8 = 0x7F;
pub const HIGH_BIT: u8 = 0x80;

#[derive(Debug, Clone, Copy)]
pub struct Reader<'a> {
    rest: &'a [u8],
    offset: usize,
}

/// A value's first byte says which of these it is, so an unknown field can be passed over (8.4.1.2).
#[derive(Debug, Clone, Copy)]
pub enum Value<'a> {
    /// Without its high bit.
    Short(u8),
    Text(&'a [u8]),
    Counted(Reader<'a>),
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, offset: 0 }
    }

    pub fn rest(self) -> &'a [u8] {
        self.rest
    }

    pub fn peek(&self) -> Option<u8> {
        self.rest.first().copied()
    }

    pub fn error(&self, problem: &'static str) -> DecodeError {
        DecodeError { problem, offset: self.offset }
    }

    pub fn take(&mut self, count: usize) -> Result<Self> {
        let (taken, rest) = self.rest.split_at_checked(count).ok_or(self.error("it ends early"))?;
        let offset = self.offset;
        *self = Self { rest, offset: offset + count };
        Ok(Self { rest: taken, offset })
    }

    pub fn byte(&mut self) -> Result<u8> {
        Ok(self.take(1)?.rest[0])
    }

    /// Seven bits to a byte (8.1.2).
    pub fn uintvar(&mut self) -> Result<usize> {
        let mut number = 0u64;
        for _ in 0..5 {
            let byte = self.byte()?;
            number = number << 7 | u64::from(byte & !HIGH_BIT);
            if byte < HIGH_BIT {
                return Ok(usize::try_from(number).unwrap_or(usize::MAX));
            }
        }
        Err(self.error("a length is too long"))
    }

    pub fn text(&mut self) -> Result<&'a [u8]> {
        let end = self.rest.iter().position(|byte| *byte == 0);
        let end = end.ok_or(self.error("a text has no end"))?;
        let text = &self.take(end + 1)?.rest[..end];
        Ok(text.strip_prefix(&[QUOTE]).unwrap_or(text))
    }

    pub fn value(&mut self) -> Result<Value<'a>> {
        if matches!(self.peek(), Some(b' '..HIGH_BIT)) {
            return self.text().map(Value::Text);
        }
        let length = match self.byte()? {
            short @ HIGH_BIT.. => return Ok(Value::Short(short & !HIGH_BIT)),
            LENGTH_QUOTE => self.uintvar()?,
            length => length.into(),
        };
        self.take(length).map(Value::Counted)
    }

    /// For a field that is always text, whose writer may have left out the quote.
    pub fn textual(&mut self) -> Result<Value<'a>> {
        if self.peek() >= Some(HIGH_BIT) { self.text().map(Value::Text) } else { self.value() }
    }
}

impl Value<'_> {
    pub fn number(self) -> Option<u64> {
        match self {
            Self::Short(number) => Some(number.into()),
            Self::Counted(Reader { rest, .. }) if (1..=8).contains(&rest.len()) => {
                Some(rest.iter().fold(0, |number, byte| number << 8 | u64::from(*byte)))
            }
            _ => None,
        }
    }

    /// A token, as the specifications' tables give it.
    pub fn token(self) -> Option<u8> {
        if let Self::Short(token) = self { Some(token | HIGH_BIT) } else { None }
    }

    /// An Encoded-string-value (MMS-ENC 7.3.19).
    pub fn string(self) -> Option<String> {
        match self {
            Self::Short(_) => None,
            Self::Text(text) => Some(crate::charset::decode(text, None)),
            Self::Counted(Reader { rest: [], .. }) => Some(String::new()),
            Self::Counted(mut inner) => {
                let charset = crate::charset::of(inner.value().ok()?);
                let text = match inner.rest {
                    [QUOTE, text @ ..] if text.first() >= Some(&HIGH_BIT) => text,
                    text => text,
                };
                // One NUL ends it, even where a character has two bytes.
                let is_wide = charset.is_some_and(|it| !it.is_ascii_compatible());
                let has_end = !is_wide || text.len() % 2 == 1;
                let text = text.strip_suffix(&[0]).filter(|_| has_end).unwrap_or(text);
                Some(crate::charset::decode(text, charset))
            }
        }
    }

    /// The same, less the marks that names and ids come in.
    pub fn name(self) -> Option<String> {
        let name = self.string()?.trim_matches(['"', '<', '>', ' ']).to_owned();
        Some(name).filter(|name| !name.is_empty())
    }
}
