//! `/api/v1/messages`.

use std::convert::Infallible;
use std::fmt;

use axum::body::Body;
use axum::extract::Path;
use axum::extract::rejection::PathRejection;
use axum::http::{HeaderMap, StatusCode, Uri, header};
use axum::response::IntoResponse;
use foxgate_bus::patiently;
use foxgate_bus::queue::{MAX_RECIPIENTS, MessageId, Priority, SubmitOptions};
use serde::de::{self, IgnoredAny, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::json;

use super::extract::{Caller, Json};
use super::shapes::{accepted_json, message_json};
use super::{Reply, answer};
use crate::State;
use crate::fields::Fields;
use crate::refusal::Refusal;

const MAX_KEY: usize = 255;

/// An unknown field is refused: a misspelt `send_at` must not send at once.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NewMessage {
    to: Recipients,
    text: String,
    flash: Option<bool>,
    report: Option<bool>,
    priority: Option<Priority>,
    send_at: Option<String>,
    validity: Option<u32>,
    modem: Option<String>,
    attachments: Option<Vec<IgnoredAny>>,
}

/// A list of numbers, or one alone.
struct Recipients(Vec<String>);

impl<'de> Deserialize<'de> for Recipients {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Recipients {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a list of phone numbers, each in quotes")
    }

    fn visit_str<E: de::Error>(self, number: &str) -> Result<Self, E> {
        Ok(Self(vec![number.to_owned()]))
    }

    /// One past the limit is enough for the queue to refuse, so the rest takes no memory.
    fn visit_seq<A: SeqAccess<'de>>(mut self, mut numbers: A) -> Result<Self, A::Error> {
        while let Some(number) = numbers.next_element()? {
            if self.0.len() <= MAX_RECIPIENTS {
                self.0.push(number);
            }
        }
        Ok(self)
    }
}

pub async fn send(
    app: State,
    Caller(user): Caller,
    headers: HeaderMap,
    Json(new): Json<NewMessage>,
) -> Reply {
    if new.attachments.is_some_and(|attachments| !attachments.is_empty()) {
        return Err(Refusal::new(
            StatusCode::NOT_IMPLEMENTED,
            "attachments need MMS, which this version lacks",
        ));
    }
    let key = headers
        .get("idempotency-key")
        .map(|key| String::from_utf8_lossy(key.as_bytes()).into_owned());
    if key.as_ref().is_some_and(|key| key.len() > MAX_KEY) {
        return Err(Refusal::bad_request(format!(
            "the limit for an Idempotency-Key is {MAX_KEY} bytes"
        )));
    }
    let options = SubmitOptions {
        author: Some(user.name.clone()),
        flash: new.flash,
        report: new.report,
        priority: new.priority,
        send_at: new.send_at.as_deref().map(whole_seconds).transpose()?,
        validity: new.validity,
        modem: new.modem,
        idempotency_key: key.filter(|key| !key.is_empty()),
    };
    let accepted = app.submit(&new.to.0, &new.text, options).await?;

    // Ten thousand copies of the text would not fit in the board's memory.
    let messages = accepted.into_iter().enumerate().map(move |(index, accepted)| {
        format!(
            "{}{}",
            if index == 0 { "" } else { "," },
            accepted_json(&accepted, &user.name, &new.text)
        )
    });
    let pieces =
        ["{\"messages\":[".to_owned()].into_iter().chain(messages).chain(["]}\n".to_owned()]);
    let body = Body::from_stream(futures_util::stream::iter(pieces.map(Ok::<_, Infallible>)));
    Ok((StatusCode::ACCEPTED, [(header::CONTENT_TYPE, "application/json")], body).into_response())
}

/// Rounded up, so that nothing is sent early.
fn whole_seconds(time: &str) -> Result<i64, Refusal> {
    let not_a_time = |_| {
        Refusal::bad_request("send_at must be an RFC 3339 time, like 2030-01-31T08:00:00+01:00")
    };
    let time: jiff::Timestamp = time.parse().map_err(not_a_time)?;
    Ok(time.as_second() + i64::from(time.subsec_nanosecond() > 0))
}

pub async fn list(app: State, _: Caller, uri: Uri) -> Reply {
    let (folder, options) = Fields::of_query(&uri)?.listing()?;
    let (messages, next) = patiently(|| app.queue.list(folder, &options)).await?;
    let messages: Vec<_> = messages.iter().map(message_json).collect();
    Ok(answer(
        StatusCode::OK,
        &json!({ "messages": messages, "next": Some(next).filter(|next| !next.is_empty()) }),
    ))
}

type IdPath = Result<Path<i64>, PathRejection>;

fn no_message() -> Refusal {
    Refusal::new(StatusCode::NOT_FOUND, "there is no such message")
}

pub async fn get(app: State, _: Caller, id: IdPath) -> Reply {
    let id = MessageId(id.map_err(|_| no_message())?.0);
    Ok(answer(StatusCode::OK, &message_json(&patiently(|| app.queue.get(id)).await?)))
}

pub async fn delete(app: State, _: Caller, id: IdPath) -> Reply {
    let ids = [MessageId(id.map_err(|_| no_message())?.0)];
    match patiently(|| app.queue.delete(&ids)).await? {
        0 => Err(no_message()),
        _ => Ok(StatusCode::NO_CONTENT.into_response()),
    }
}
