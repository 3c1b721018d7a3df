//! Takes the base64 of each `"content"` out of a JSON body as it comes, so that an MMS needs no
//! memory. What is left, with those strings empty, is JSON of the usual size.

use base64::Engine;
use base64::alphabet::STANDARD;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

const KEY: &[u8] = b"\"content\"";
const BASE64: GeneralPurpose = GeneralPurpose::new(
    &STANDARD,
    GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

#[derive(Debug, PartialEq)]
pub enum Found {
    Start,
    Bytes(Vec<u8>),
}

#[derive(Debug, PartialEq)]
pub struct NotBase64;

#[derive(Default, Clone, Copy, PartialEq)]
enum Place {
    #[default]
    Outside,
    InString,
    InContent,
}

#[derive(Default)]
pub struct Sieve {
    pub rest: Vec<u8>,
    place: Place,
    /// What has come of an escape, from its backslash on.
    escape: Vec<u8>,
    letters: Vec<u8>,
}

impl Sieve {
    pub fn take(&mut self, chunk: &[u8]) -> Result<Vec<Found>, NotBase64> {
        let mut found = Vec::new();
        for &byte in chunk {
            let is_escaped = !self.escape.is_empty();
            match (self.place, byte) {
                (Place::Outside, b'"') if self.is_after_key() => {
                    self.place = Place::InContent;
                    found.push(Found::Start);
                }
                (Place::Outside, b'"') => self.place = Place::InString,
                (Place::Outside, _) => {}
                (Place::InString, _) if is_escaped => self.escape.clear(),
                (Place::InString, b'\\') => self.escape.push(byte),
                (Place::InString, b'"') => self.place = Place::Outside,
                (Place::InString, _) => {}
                (Place::InContent, b'"') if !is_escaped => {
                    self.place = Place::Outside;
                    found.push(self.decode(self.letters.len())?);
                }
                (Place::InContent, _) => {
                    self.take_letter(byte)?;
                    continue;
                }
            }
            self.rest.push(byte);
        }
        if self.place == Place::InContent {
            found.push(self.decode(self.letters.len() / 4 * 4)?);
        }
        Ok(found)
    }

    fn is_after_key(&self) -> bool {
        self.rest
            .trim_ascii_end()
            .strip_suffix(b":")
            .is_some_and(|it| it.trim_ascii_end().ends_with(KEY))
    }

    /// PHP escapes `/`, .NET escapes `+`, and the `base64` command breaks lines.
    fn take_letter(&mut self, byte: u8) -> Result<(), NotBase64> {
        self.escape.push(byte);
        let letter = match &self.escape[..] {
            [b'\\']
            | [b'\\', b'u']
            | [b'\\', b'u', _]
            | [b'\\', b'u', _, _]
            | [b'\\', b'u', _, _, _] => return Ok(()),
            [b'\\', b'u', b'0', b'0', digits @ ..] => hex::decode(digits).or(Err(NotBase64))?[0],
            [b'\\', b'n' | b'r' | b't'] => b' ',
            [b'\\', b'/'] | [_] => byte,
            _ => return Err(NotBase64),
        };
        self.escape.clear();
        match letter {
            b'-' => self.letters.push(b'+'),
            b'_' => self.letters.push(b'/'),
            _ if letter.is_ascii_whitespace() => {}
            _ => self.letters.push(letter),
        }
        Ok(())
    }

    fn decode(&mut self, count: usize) -> Result<Found, NotBase64> {
        BASE64.decode(self.letters.drain(..count)).map(Found::Bytes).or(Err(NotBase64))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn content_is_found_wherever_the_chunks_end() {
        let body = br#"{"text":"\"content\":\"x\\","a":[{"content" : "\/\u002B8\nA-_8="},{"content":"aGk"}]}"#;
        for size in 1..body.len() {
            let (mut sieve, mut files) = (Sieve::default(), Vec::<Vec<u8>>::new());
            for found in body.chunks(size).flat_map(|chunk| sieve.take(chunk).unwrap()) {
                match found {
                    Found::Start => files.push(Vec::new()),
                    Found::Bytes(bytes) => files.last_mut().unwrap().extend(bytes),
                }
            }
            assert_eq!(files, [&[0xFF, 0xEF, 0x00, 0xFB, 0xFF][..], b"hi"]);
            assert_eq!(
                sieve.rest,
                br#"{"text":"\"content\":\"x\\","a":[{"content" : ""},{"content":""}]}"#
            );
        }
    }

    #[test]
    fn what_is_not_base64_is_refused() {
        for content in ["data:image/png;base64,aGk=", "a", r"aG\u00e9k", "aG\\\"k"] {
            let body = format!(r#"{{"content":"{content}"}}"#);
            assert_eq!(Sieve::default().take(body.as_bytes()), Err(NotBase64), "{content}");
        }
    }
}
