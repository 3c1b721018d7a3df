//! The parts of a message's body (WSP 8.5).

use crate::charset::{self, Charset, UTF_8_NUMBER};
use crate::content_type::{self, CHARSET, ContentType, NAME};
use crate::media_type::TEXT;
use crate::reader::{HIGH_BIT, Reader, Result, Value};
use crate::writer::{field, text, uintvar};

const MAX_PARTS: usize = 100;
const MAX_DEPTH: u8 = 4;
// From table 39.
const CONTENT_LOCATION: u8 = 0x8E;
const CONTENT_ID: u8 = 0xC0;
const DISPOSITIONS: [u8; 2] = [0xAE, 0xC5];

/// `D` is its content, or something that stands for that.
#[derive(Debug, Clone, PartialEq)]
pub struct Part<D> {
    /// As [`crate::media_type::essence`] gives it.
    pub media_type: String,
    pub name: Option<String>,
    pub data: D,
    pub(crate) charset: Option<Charset>,
    pub(crate) id: Option<String>,
    pub(crate) location: Option<String>,
}

impl<D> Part<D> {
    pub fn new(media_type: &str, name: Option<String>, data: D) -> Self {
        Self {
            media_type: media_type.to_owned(),
            name,
            data,
            charset: None,
            id: None,
            location: None,
        }
    }

    /// Words in UTF-8.
    pub fn of_text(data: D) -> Self {
        Self { charset: Some(encoding_rs::UTF_8), ..Self::new(TEXT, None, data) }
    }

    pub fn file_name(&self) -> Option<&str> {
        self.name.as_deref().or(self.location.as_deref())
    }

    /// What goes before `size` bytes of content.
    pub(crate) fn head(&self, size: u64) -> Vec<u8> {
        let charset = self.charset.filter(|it| *it == encoding_rs::UTF_8);
        let parameters = [
            field(CHARSET, charset.map(|_| vec![UTF_8_NUMBER | HIGH_BIT])),
            field(NAME, self.name.as_deref().map(text)),
        ];
        let headers = [
            content_type::write(&self.media_type, &parameters.concat()),
            field(CONTENT_ID, self.id.as_ref().map(|id| text(&format!("\"<{id}>")))),
            field(CONTENT_LOCATION, self.location.as_deref().map(text)),
        ]
        .concat();
        [uintvar(headers.len() as u64), uintvar(size), headers].concat()
    }
}

impl Part<&[u8]> {
    /// If it is plain text.
    pub fn text(&self) -> Option<String> {
        (self.media_type == TEXT).then(|| charset::decode(self.data, self.charset))
    }

    /// A header that cannot be read costs the part only its name.
    fn read_headers(&mut self, mut headers: Reader) -> Result<()> {
        while headers.peek().is_some() {
            let key = headers.value()?;
            let key =
                key.token().or(match key.name().map(|it| it.to_ascii_lowercase()).as_deref() {
                    Some("content-id") => Some(CONTENT_ID),
                    Some("content-location") => Some(CONTENT_LOCATION),
                    _ => None,
                });
            match key {
                Some(CONTENT_ID) => self.id = headers.textual()?.name(),
                Some(CONTENT_LOCATION) => self.location = headers.textual()?.name(),
                _ => {
                    if let Value::Counted(mut disposition) = headers.value()?
                        && key.is_some_and(|key| DISPOSITIONS.contains(&key))
                    {
                        disposition.value()?;
                        self.name =
                            ContentType::read_parameters(disposition).name.or(self.name.take());
                    }
                }
            }
        }
        Ok(())
    }
}

/// A part that has parts of its own is replaced by them.
pub fn read<'a>(content_type: Value, body: Reader<'a>) -> Result<Vec<Part<&'a [u8]>>> {
    let mut parts = Vec::new();
    read_into(&mut parts, ContentType::read(content_type), Reader::new(&[]), body, MAX_DEPTH)?;
    Ok(parts)
}

fn read_into<'a>(
    parts: &mut Vec<Part<&'a [u8]>>,
    content_type: ContentType,
    headers: Reader,
    mut body: Reader<'a>,
    depth: u8,
) -> Result<()> {
    if parts.len() == MAX_PARTS {
        return Err(body.error("it has over 100 parts"));
    }
    if !content_type.is_multipart() || depth == 0 {
        let ContentType { media_type, charset, name } = content_type;
        let mut part = Part { charset, ..Part::new(&media_type, name, body.rest()) };
        let _ = part.read_headers(headers);
        parts.push(part);
        return Ok(());
    }
    // Newer writers need not count, and give 0.
    let count = if body.peek().is_some() { body.uintvar()? } else { 0 };
    let mut done = 0;
    while done < count || (count == 0 && body.peek().is_some()) {
        let (headers_size, size) = (body.uintvar()?, body.uintvar()?);
        let mut headers = body.take(headers_size)?;
        let content_type = ContentType::read(headers.value()?);
        read_into(parts, content_type, headers, body.take(size)?, depth - 1)?;
        done += 1;
    }
    Ok(())
}
