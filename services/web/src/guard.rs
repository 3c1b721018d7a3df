//! Checks and headers that apply to every request.

use std::time::Duration;

use axum::body::Bytes;
use axum::extract::Request;
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use futures_util::StreamExt;

use crate::refusal::Refusal;

const MAX_BODY: usize = 1024 * 1024;
const BODY_TIMEOUT: Duration = Duration::from_secs(30);

const POLICY: &str =
    "default-src 'self'; frame-ancestors 'none'; form-action 'self'; base-uri 'none'";

pub async fn guard(request: Request, next: Next) -> Response {
    let mut response = if !request.method().is_safe() && is_from_another_site(request.headers()) {
        Refusal::new(StatusCode::FORBIDDEN, "requests from other sites' pages are refused")
            .into_response()
    } else {
        next.run(request).await
    };
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "same-origin"),
        (header::CACHE_CONTROL, "no-store"),
    ] {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}

/// A browser sends a remembered Basic login along with any site's form. Programs send neither
/// of these headers.
fn is_from_another_site(headers: &HeaderMap) -> bool {
    let text = |name| headers.get(name).and_then(|value: &HeaderValue| value.to_str().ok());
    match (text("sec-fetch-site"), text("origin")) {
        (Some(site), _) => !matches!(site, "same-origin" | "none"),
        (None, Some(origin)) => origin.split_once("://").map(|(_, host)| host) != text("host"),
        (None, None) => false,
    }
}

pub async fn read_body(request: Request) -> Result<Bytes, Refusal> {
    let too_large =
        || Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, "the body is too large: the limit is 1 MB");
    let announced =
        request.headers().get(header::CONTENT_LENGTH).and_then(|v| v.to_str().ok()?.parse().ok());
    if announced.is_some_and(|length: u64| length > MAX_BODY as u64) {
        return Err(too_large());
    }
    let read = async {
        let (mut chunks, mut body) = (request.into_body().into_data_stream(), Vec::new());
        while let Some(chunk) = chunks.next().await {
            body.extend(chunk.map_err(|_| Refusal::bad_request("the body broke off"))?);
            if body.len() > MAX_BODY {
                return Err(too_large());
            }
        }
        Ok(body.into())
    };
    let too_slow = |_| Refusal::new(StatusCode::REQUEST_TIMEOUT, "the body took too long to come");
    tokio::time::timeout(BODY_TIMEOUT, read).await.map_err(too_slow)?
}

/// The bus cannot carry NUL, and no text that a person means holds one.
pub fn no_nul<'a>(texts: impl IntoIterator<Item = &'a str>) -> Result<(), Refusal> {
    if texts.into_iter().any(|text| text.contains('\0')) {
        return Err(Refusal::bad_request("the input holds a NUL character; check its encoding"));
    }
    Ok(())
}
