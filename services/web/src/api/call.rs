//! A request to the API whose caller has been let in. Each failure is a JSON error.

use std::ops::Deref;
use std::sync::{Arc, Mutex};

use axum::body::Body;
use axum::extract::{FromRequestParts, RawPathParams, Request};
use axum::http::{HeaderMap, StatusCode, header};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use foxgate_bus::users::User;
use foxgate_files::text;
use serde::de::DeserializeOwned;

use super::sieve::{Found, Sieve};
use crate::App;
use crate::attachments::Attached;
use crate::fields::Fields;
use crate::guard::{MAX_BODY, announced_length, no_nul, read_body};
use crate::refusal::Refusal;
use crate::server::Peer;
use crate::transfer::{Upload, ensure_within};
use crate::visit::{Access, Visit, origin};

/// The largest MMS in base64, and the usual body around it.
const MAX_BODY_WITH_FILES: usize = 4 << 20;
const TOO_LARGE: &str = "the body is too large: the limit is 1 MB, beside an MMS of 2 MB";

pub struct Call {
    visit: Visit,
    pub headers: HeaderMap,
    pub query: Fields,
    /// The parts of the path that the route has in braces.
    pub path: Fields,
    body: Mutex<Body>,
}

impl Deref for Call {
    type Target = Visit;

    fn deref(&self) -> &Visit {
        &self.visit
    }
}

impl Call {
    pub async fn admit(app: Arc<App>, request: Request, access: Access) -> Result<Self, Refusal> {
        let (mut parts, body) = request.into_parts();
        let (peer, door) = origin(&parts);
        let visit = Visit { user: identify(&app, peer, &parts.headers).await?, app, peer, door };
        visit.ensure(access)?;
        let (steps, mut path) =
            (RawPathParams::from_request_parts(&mut parts, &()).await, Fields::default());
        steps
            .map_err(|_| super::no_route())?
            .iter()
            .try_for_each(|(name, value)| path.add(name, value))?;
        Ok(Self {
            visit,
            query: Fields::of_query(&parts.uri)?,
            headers: parts.headers,
            path,
            body: body.into(),
        })
    }

    pub fn id(&self) -> Result<i64, Refusal> {
        self.path
            .get("id")
            .parse()
            .map_err(|_| Refusal::new(StatusCode::NOT_FOUND, "there is no such id"))
    }

    pub fn upload(&self) -> Upload {
        Upload::new(self.take_body().into_data_stream())
    }

    /// The content type is not checked, since `curl -d` and many monitors get it wrong.
    pub async fn json<T: DeserializeOwned>(&self) -> Result<T, Refusal> {
        parse_json(&read_body(&self.headers, self.take_body()).await?)
    }

    /// The same, with each `content` decoded into a file of its own.
    pub async fn json_and_files<T: DeserializeOwned>(&self) -> Result<(T, Attached), Refusal> {
        if announced_length(&self.headers) > MAX_BODY_WITH_FILES {
            return Err(Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, TOO_LARGE));
        }
        let (mut upload, mut sieve, mut files) =
            (self.upload(), Sieve::default(), Attached::default());
        let mut size = 0;
        while let Some(chunk) = upload.next().await? {
            size += chunk.len();
            if size > MAX_BODY_WITH_FILES {
                return Err(Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, TOO_LARGE));
            }
            self.sift(&mut sieve, &chunk, &mut files).await?;
        }
        // In UTF-16 it has passed the sieve whole.
        if sieve.rest.contains(&0) {
            let body = std::mem::take(&mut sieve).rest;
            self.sift(&mut sieve, json_text(&body)?.as_bytes(), &mut files).await?;
        }
        Ok((parse_json(&sieve.rest)?, files))
    }

    async fn sift(
        &self,
        sieve: &mut Sieve,
        chunk: &[u8],
        files: &mut Attached,
    ) -> Result<(), Refusal> {
        for found in sieve
            .take(chunk)
            .or(Err(Refusal::bad_request("attachments: the content is not base64")))?
        {
            match found {
                Found::Start => files.start(&self.app, "", "").await?,
                Found::Bytes(bytes) => files.append(bytes).await?,
            }
        }
        files.ensure_within_limit(&self.app)?;
        ensure_within(sieve.rest.len(), MAX_BODY)
    }

    fn take_body(&self) -> Body {
        self.body.lock().map(|mut body| std::mem::take(&mut *body)).unwrap_or_default()
    }
}

pub fn parse_json<T: DeserializeOwned>(body: &[u8]) -> Result<T, Refusal> {
    let body = json_text(body)?;
    let mut reader = serde_json::Deserializer::from_str(&body);
    let not_json =
        |error: &serde_json::Error| Refusal::bad_request(format!("the body is not JSON: {error}"));
    let value = serde_path_to_error::deserialize(&mut reader).map_err(|error| {
        match error.inner().is_data() {
            true => Refusal::bad_request(error.to_string().chars().take(300).collect::<String>()),
            false => not_json(error.inner()),
        }
    })?;
    reader.end().map_err(|error| not_json(&error)).map(|()| value)
}

fn json_text(body: &[u8]) -> Result<std::borrow::Cow<'_, str>, Refusal> {
    let not_utf8 = |error: std::str::Utf8Error| {
        Refusal::bad_request(format!("the body is not UTF-8 at byte {}", error.valid_up_to() + 1))
    };
    // PowerShell writes a byte-order mark, or UTF-16.
    let text = text::marked(body)
        .map_or_else(|| str::from_utf8(body).map(Into::into).map_err(not_utf8), Ok)?;
    no_nul(text.split("\\\\").filter(|piece| piece.contains("\\u0000")).map(|_| "\0"))?;
    Ok(text)
}

async fn identify(app: &App, peer: Peer, headers: &HeaderMap) -> Result<User, Refusal> {
    let missing =
        || Refusal::new(StatusCode::UNAUTHORIZED, "log in with HTTP Basic or a bearer token");
    let value = headers.get(header::AUTHORIZATION).and_then(|value| value.to_str().ok());
    let (scheme, credential) = value.and_then(|value| value.split_once(' ')).ok_or_else(missing)?;
    if scheme.eq_ignore_ascii_case("bearer") {
        return app.auth.verify_token(credential.trim()).await;
    }
    let login = BASE64_STANDARD
        .decode(credential.trim())
        .ok()
        .filter(|_| scheme.eq_ignore_ascii_case("basic"));
    // Clients differ in whether they write it as UTF-8 or as Latin-1.
    let login = text::unmarked(&login.ok_or_else(missing)?).into_owned();
    let (name, password) = login.split_once(':').ok_or_else(missing)?;
    app.auth.verify(peer, name, password).await
}
