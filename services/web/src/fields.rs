//! The fields of a query string or a form.

use std::str::FromStr;

use axum::http::Uri;
use foxgate_bus::clock;
use foxgate_bus::queue::{ListOptions, MAX_PAGE, MAX_RECIPIENTS};
use jiff::civil::{Date, DateTime};

use crate::guard::no_nul;
use crate::refusal::Refusal;

/// More than any page's form has.
const MAX_FIELDS: usize = 1000;

/// A field that is missing is empty.
#[derive(Default)]
pub struct Fields(Vec<(String, String)>);

impl Fields {
    pub fn of_query(uri: &Uri) -> Result<Self, Refusal> {
        let mut fields = Self::default();
        fields.add_encoded(uri.query().unwrap_or_default().as_bytes()).map(|()| fields)
    }

    pub fn add_encoded(&mut self, encoded: &[u8]) -> Result<(), Refusal> {
        form_urlencoded::parse(encoded).try_for_each(|(name, value)| self.add(&name, &value))
    }

    pub fn add(&mut self, name: &str, value: &str) -> Result<(), Refusal> {
        no_nul([value])?;
        if self.0.len() == MAX_FIELDS {
            return Err(Refusal::bad_request(format!("the limit is {MAX_FIELDS} fields")));
        }
        // Browsers send every line break as CRLF, which would cost a character each.
        self.0.push((name.to_owned(), value.replace("\r\n", "\n")));
        Ok(())
    }

    /// The last of that name, so a form overrules its page's query.
    pub fn get(&self, name: &str) -> &str {
        self.all(name).last().unwrap_or_default()
    }

    pub fn all<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a str> {
        self.0.iter().filter(move |(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub fn has(&self, name: &str) -> bool {
        !self.get(name).is_empty()
    }

    /// Even if it is empty.
    pub fn mentions(&self, name: &str) -> bool {
        self.all(name).next().is_some()
    }

    pub fn given(&self, name: &str) -> Option<String> {
        Some(self.get(name).to_owned()).filter(|value| !value.is_empty())
    }

    pub fn ids(&self, name: &str) -> Vec<i64> {
        self.all(name).filter_map(|id| id.parse().ok()).collect()
    }

    pub fn word<T: FromStr<Err = String>>(&self, name: &str) -> Result<Option<T>, Refusal> {
        self.given(name)
            .map(|word| word.parse())
            .transpose()
            .map_err(|rule| Refusal::bad_request(format!("{name} {rule}")))
    }

    pub fn limit(&self) -> Result<Option<u32>, Refusal> {
        let limit = self.given("limit").map(|limit| limit.parse()).transpose();
        limit.map_err(|_| Refusal::bad_request(format!("limit must be from 1 to {MAX_PAGE}")))
    }

    /// An RFC 3339 time, or a local one, or a day's start. A fraction is rounded up, so that
    /// nothing is sent early.
    pub fn time(&self, name: &str) -> Result<Option<i64>, Refusal> {
        let local = |text: &str| clock::zone().to_timestamp(text.parse::<DateTime>().ok()?).ok();
        let parse = |text: String| text.parse().ok().or_else(|| local(&text));
        let time =
            self.given(name).map(|text| parse(text).ok_or_else(|| not_a_time(name))).transpose()?;
        Ok(time.map(whole_seconds))
    }

    /// The page of messages that the query asks for. An `until` that is a day includes that day.
    pub fn listing(&self) -> Result<ListOptions, Refusal> {
        let day = self
            .get("until")
            .parse::<Date>()
            .ok()
            .filter(|_| self.get("until").len() == "2030-01-31".len());
        let end_of_day =
            day.and_then(|day| clock::zone().to_timestamp(day.tomorrow().ok()?.into()).ok());
        Ok(ListOptions {
            search: self.given("q"),
            number: self.given("number"),
            queue: self.given("queue"),
            since: self.time("since")?,
            until: end_of_day.map(whole_seconds).or(self.time("until")?),
            limit: self.limit()?,
            cursor: self.given("cursor"),
        })
    }
}

/// One past the limit of recipients is enough for the queue to refuse them.
pub fn split_list(list: &str, separators: &[char]) -> Vec<String> {
    let items = list.split(separators).map(str::trim).filter(|item| !item.is_empty());
    items.take(MAX_RECIPIENTS + 1).map(str::to_owned).collect()
}

pub fn whole_seconds(time: jiff::Timestamp) -> i64 {
    time.as_second() + i64::from(time.subsec_nanosecond() > 0)
}

pub fn not_a_time(name: &str) -> Refusal {
    Refusal::bad_request(format!("{name}: write an RFC 3339 time, like 2030-01-31T08:00:00+01:00"))
}

/// A path with those of the fields that are not empty.
pub fn link(path: &str, fields: &[(&str, &str)]) -> String {
    let mut query = form_urlencoded::Serializer::for_suffix(format!("{path}?"), path.len() + 1);
    query.extend_pairs(fields.iter().filter(|(_, value)| !value.is_empty()));
    query.finish().trim_end_matches('?').to_owned()
}
