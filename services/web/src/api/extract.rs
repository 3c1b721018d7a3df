//! What the API's handlers take from a request. Each failure is a JSON error.

use std::sync::Arc;

use axum::extract::{FromRequest, FromRequestParts, Request};
use axum::http::request::Parts;
use axum::http::{StatusCode, header};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use foxgate_bus::users::User;
use foxgate_files::text;
use serde::de::DeserializeOwned;

use crate::App;
use crate::guard::read_body;
use crate::refusal::Refusal;
use crate::server::FromPeer;

/// A user with a password of their own.
pub struct Caller(pub User);

/// Any user, even one whose password is still the factory's.
pub struct AnyCaller(pub User);

pub struct Json<T>(pub T);

impl FromRequestParts<Arc<App>> for AnyCaller {
    type Rejection = Refusal;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self, Refusal> {
        let peer = FromPeer::from_request_parts(parts, app).await.map_err(Refusal::bad_request)?;
        let login = basic_login(parts).unwrap_or_default();
        let missing = || Refusal::new(StatusCode::UNAUTHORIZED, "log in with HTTP Basic");
        let (name, password) = login.split_once(':').ok_or_else(missing)?;
        app.auth.verify(peer.0, name, password).await.map(Self)
    }
}

impl FromRequestParts<Arc<App>> for Caller {
    type Rejection = Refusal;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self, Refusal> {
        let AnyCaller(user) = AnyCaller::from_request_parts(parts, app).await?;
        if user.must_change_password {
            let cause = "choose a new password first, in the GUI or with POST /api/v1/password";
            return Err(Refusal::new(StatusCode::FORBIDDEN, cause));
        }
        Ok(Self(user))
    }
}

/// Clients differ in whether they write it as UTF-8 or as Latin-1.
fn basic_login(parts: &Parts) -> Option<String> {
    let (scheme, encoded) =
        parts.headers.get(header::AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    let login = BASE64_STANDARD
        .decode(encoded.trim())
        .ok()
        .filter(|_| scheme.eq_ignore_ascii_case("basic"))?;
    Some(text::unmarked(&login).into_owned())
}

/// The content type is not checked, since `curl -d` and many monitors get it wrong.
impl<T: DeserializeOwned, S: Sync> FromRequest<S> for Json<T> {
    type Rejection = Refusal;

    async fn from_request(request: Request, _: &S) -> Result<Self, Refusal> {
        let body = read_body(request).await?;
        // PowerShell writes a byte-order mark, or UTF-16.
        let marked = text::marked(&body);
        let body = marked.as_deref().map_or(&body[..], str::as_bytes);
        if let Err(error) = str::from_utf8(body) {
            let at = error.valid_up_to() + 1;
            return Err(Refusal::bad_request(format!("the body is not UTF-8 at byte {at}")));
        }
        let mut reader = serde_json::Deserializer::from_slice(body);
        let not_json = |error: &serde_json::Error| {
            Refusal::bad_request(format!("the body is not JSON: {error}"))
        };
        let value = serde_path_to_error::deserialize(&mut reader).map_err(|error| {
            match error.inner().is_data() {
                true => {
                    Refusal::bad_request(error.to_string().chars().take(300).collect::<String>())
                }
                false => not_json(error.inner()),
            }
        })?;
        reader.end().map_err(|error| not_json(&error))?;
        Ok(Self(value))
    }
}
