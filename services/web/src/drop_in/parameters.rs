//! A query and a form together. Values stay bytes, because they may be data or in a legacy charset.

use std::collections::BTreeMap;
use std::convert::Infallible;

use axum::body::Body;
use axum::http::header;
use axum::http::request::Parts;
use foxgate_files::text;
use percent_encoding::percent_decode;

use crate::guard::read_body;
use crate::refusal::Refusal;

/// What is past this can only be unknown ones.
const MAX_PARAMETERS: usize = 200;

#[derive(Default)]
pub struct Parameters(BTreeMap<String, Vec<u8>>);

impl Parameters {
    /// A body that is not multipart is a form, whatever it calls itself.
    pub async fn of(head: &Parts, body: Body) -> Result<Self, Refusal> {
        let (mut all, body) = (Self::default(), read_body(&head.headers, body).await?);
        all.add_encoded(head.uri.query().unwrap_or_default().as_bytes());
        let content_type = head.headers.get(header::CONTENT_TYPE).and_then(|it| it.to_str().ok());
        let Some(boundary) = content_type.and_then(|it| multer::parse_boundary(it).ok()) else {
            all.add_encoded(body.trim_ascii_end());
            return Ok(all);
        };
        let whole = futures_util::stream::iter([Ok::<_, Infallible>(body)]);
        let mut parts = multer::Multipart::new(whole, boundary);
        while let Some(part) = parts.next_field().await.map_err(Refusal::bad_request)? {
            let name = part.name().unwrap_or_default().to_owned();
            all.add(name, part.bytes().await.map_err(Refusal::bad_request)?.into());
        }
        Ok(all)
    }

    /// A `%` that starts no escape stands for itself.
    fn add_encoded(&mut self, encoded: &[u8]) {
        for pair in encoded.split(|byte| *byte == b'&') {
            let spaced: Vec<_> =
                pair.iter().map(|byte| if *byte == b'+' { b' ' } else { *byte }).collect();
            let mut halves =
                spaced.splitn(2, |byte| *byte == b'=').map(|it| percent_decode(it).collect());
            let name: Vec<u8> = halves.next().unwrap_or_default();
            self.add(
                String::from_utf8_lossy(&name).into_owned(),
                halves.next().unwrap_or_default(),
            );
        }
    }

    fn add(&mut self, name: String, value: Vec<u8>) {
        if self.0.len() < MAX_PARAMETERS && !value.is_empty() {
            self.0.insert(name, value);
        }
    }

    /// That of the first name which has one.
    pub fn bytes(&self, names: &[&str]) -> &[u8] {
        names.iter().find_map(|name| self.0.get(*name)).map_or(&[], Vec::as_slice)
    }

    pub fn text(&self, names: &[&str]) -> String {
        text::unmarked(self.bytes(names)).into_owned()
    }

    pub fn texts(&self) -> impl Iterator<Item = (String, String)> {
        self.0.keys().map(|name| (name.clone(), self.text(&[name])))
    }
}
