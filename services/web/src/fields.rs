//! The fields of a query string or a form.

use axum::http::Uri;
use foxgate_bus::queue::{Folder, ListOptions, MAX_PAGE};

use crate::guard::no_nul;
use crate::refusal::Refusal;

/// More than any page's form has.
const MAX_FIELDS: usize = 1000;

/// A field that is missing is empty.
#[derive(Default)]
pub struct Fields(Vec<(String, String)>);

impl Fields {
    pub fn get(&self, name: &str) -> &str {
        self.all(name).next().unwrap_or_default()
    }

    pub fn all<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a str> {
        self.0.iter().filter(move |(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub fn has(&self, name: &str) -> bool {
        !self.get(name).is_empty()
    }

    /// The page of messages that `folder`, `q`, `limit` and `cursor` ask for.
    pub fn listing(&self) -> Result<(Folder, ListOptions), Refusal> {
        let given = |name| Some(self.get(name)).filter(|value| !value.is_empty());
        let folder = given("folder").map_or(Ok(Folder::Inbox), str::parse);
        let folder = folder.map_err(|rule| Refusal::bad_request(format!("folder {rule}")))?;
        let limit = given("limit").map(str::parse).transpose();
        let limit = limit
            .map_err(|_| Refusal::bad_request(format!("limit must be from 1 to {MAX_PAGE}")))?;
        let [search, cursor] = ["q", "cursor"].map(|name| given(name).map(str::to_owned));
        Ok((folder, ListOptions { search, limit, cursor }))
    }

    pub fn of_query(uri: &Uri) -> Result<Self, Refusal> {
        Self::parse(uri.query().unwrap_or_default().as_bytes())
    }

    pub fn parse(encoded: &[u8]) -> Result<Self, Refusal> {
        // Browsers send every line break as CRLF, which would cost a character each.
        let fields = form_urlencoded::parse(encoded).take(MAX_FIELDS);
        let fields =
            Self(fields.map(|(name, value)| (name.into(), value.replace("\r\n", "\n"))).collect());
        no_nul(fields.0.iter().map(|(_, value)| value.as_str()))?;
        Ok(fields)
    }
}
