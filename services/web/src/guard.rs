//! Checks and headers that apply to every request.

use axum::body::Body;
use axum::extract::Request;
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use crate::refusal::Refusal;
use crate::transfer::{Upload, ensure_within};

pub const MAX_BODY: usize = 1024 * 1024;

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

/// A form or JSON. One that says that it is too large is refused unread.
pub async fn read_body(headers: &HeaderMap, body: Body) -> Result<Vec<u8>, Refusal> {
    ensure_within(announced_length(headers), MAX_BODY)?;
    Upload::new(body.into_data_stream()).read(MAX_BODY).await
}

pub fn announced_length(headers: &HeaderMap) -> usize {
    let length =
        headers.get(header::CONTENT_LENGTH).and_then(|it| it.to_str().ok()?.parse::<u64>().ok());
    length.unwrap_or(0).try_into().unwrap_or(usize::MAX)
}

/// The bus cannot carry NUL, and no text that a person means holds one.
pub fn no_nul<'a>(texts: impl IntoIterator<Item = &'a str>) -> Result<(), Refusal> {
    if texts.into_iter().any(|text| text.contains('\0')) {
        return Err(Refusal::bad_request("the input holds a NUL character; check its encoding"));
    }
    Ok(())
}
