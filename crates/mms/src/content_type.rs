//! The Content-Type field (WSP 8.4.2.24), and its parameters.

use crate::charset::{self, Charset};
use crate::media_type::{self, MMS, TEXT, UNKNOWN};
use crate::reader::{HIGH_BIT, Reader, Value};
use crate::writer;

pub const MIXED: &str = "application/vnd.wap.multipart.mixed";
pub const RELATED: &str = "application/vnd.wap.multipart.related";

/// Those of WSP's table 40 that an MMS has use for.
const WELL_KNOWN: [(u8, &str); 20] = [
    (0x02, "text/html"),
    (0x03, TEXT),
    (0x06, "text/x-vcalendar"),
    (0x07, "text/x-vcard"),
    (0x1D, "image/gif"),
    (0x1E, "image/jpeg"),
    (0x1F, "image/tiff"),
    (0x20, "image/png"),
    (0x21, "image/vnd.wap.wbmp"),
    (0x23, MIXED),
    (0x22, MIXED),
    (0x0C, MIXED),
    (0x26, "application/vnd.wap.multipart.alternative"),
    (0x27, "application/xml"),
    (0x28, "text/xml"),
    (0x33, RELATED),
    (0x3B, "application/xhtml+xml"),
    (0x3E, MMS),
    (0x48, "application/vnd.oma.drm.message"),
    (0x49, "application/vnd.oma.drm.content"),
];

// Parameters, from table 38.
pub const CHARSET: u8 = 0x81;
pub const NAME: u8 = 0x85;
pub const ROOT_TYPE: u8 = 0x89;
pub const START: u8 = 0x8A;
const NAMES: [u8; 4] = [NAME, 0x86, 0x97, 0x98];

#[derive(Default)]
pub struct ContentType {
    pub media_type: String,
    pub charset: Option<Charset>,
    pub name: Option<String>,
}

impl ContentType {
    /// What it cannot read of a type costs the part only its label.
    pub fn read(value: Value) -> Self {
        let (media, parameters) = match value {
            Value::Counted(mut inner) => (inner.value().ok(), inner),
            short => (Some(short), Reader::new(&[])),
        };
        let named = |media: Value| match media.number() {
            Some(code) => {
                WELL_KNOWN.iter().find(|it| u64::from(it.0) == code).map(|it| it.1.to_owned())
            }
            None => media.string(),
        };
        let name = media.and_then(named).unwrap_or_default();
        let in_text = name.split_once("charset=").map(|(_, label)| Value::Text(label.as_bytes()));
        let found = Self::read_parameters(parameters);
        Self {
            media_type: media_type::essence(&name).unwrap_or(UNKNOWN.to_owned()),
            charset: found.charset.or(in_text.and_then(charset::of)),
            name: found.name,
        }
    }

    pub fn read_parameters(mut reader: Reader) -> Self {
        let mut found = Self::default();
        while let Ok(key) = reader.value() {
            let key =
                key.token().or(match key.name().map(|it| it.to_ascii_lowercase()).as_deref() {
                    Some("charset") => Some(CHARSET),
                    Some("name" | "filename") => Some(NAME),
                    _ => None,
                });
            match key {
                Some(CHARSET) => found.charset = reader.value().ok().and_then(charset::of),
                Some(key) if NAMES.contains(&key) => {
                    found.name = reader.textual().ok().and_then(Value::name);
                }
                _ => drop(reader.value()),
            }
        }
        found
    }

    pub fn is_multipart(&self) -> bool {
        self.media_type.starts_with("application/vnd.wap.multipart.")
    }
}

pub fn write(media_type: &str, parameters: &[u8]) -> Vec<u8> {
    let code = WELL_KNOWN.iter().find(|it| it.1 == media_type).map(|it| vec![it.0 | HIGH_BIT]);
    let media = code.unwrap_or_else(|| writer::text(media_type));
    if parameters.is_empty() { media } else { writer::counted(&[&media, parameters].concat()) }
}
