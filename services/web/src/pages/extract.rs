//! What the pages' handlers take from a request: the session, and a form.

use std::sync::Arc;

use axum::extract::{FromRequest, FromRequestParts, Request};
use axum::http::request::Parts;
use axum::http::{StatusCode, header};

use super::Problem;
use crate::App;
use crate::auth::Session;
use crate::fields::Fields;
use crate::guard::read_body;
use crate::refusal::Refusal;

pub const COOKIE: &str = "foxgate";
pub const FORM_TOKEN: &str = "token";

/// Somebody who is logged in. With the factory's password, they get only the page that changes it.
pub struct Visitor(pub Session);

/// A form from a page that this session was given.
pub struct Posted(pub Session, pub Fields);

impl FromRequestParts<Arc<App>> for Visitor {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self, Problem> {
        let cookies =
            parts.headers.get_all(header::COOKIE).iter().filter_map(|value| value.to_str().ok());
        let mut pairs =
            cookies.flat_map(|line| line.split(';')).filter_map(|pair| pair.trim().split_once('='));
        let id = pairs.find(|(name, _)| *name == COOKIE).map_or("", |(_, id)| id).to_owned();
        let session = app.auth.session(&id).await?.ok_or(Problem::GoTo("/login"))?;
        if session.user.must_change_password && !matches!(parts.uri.path(), "/password" | "/logout")
        {
            return Err(Problem::GoTo("/password"));
        }
        Ok(Self(session))
    }
}

impl<S: Sync> FromRequest<S> for Fields {
    type Rejection = Problem;

    async fn from_request(request: Request, _: &S) -> Result<Self, Problem> {
        Ok(Self::parse(&read_body(request).await?)?)
    }
}

impl FromRequest<Arc<App>> for Posted {
    type Rejection = Problem;

    async fn from_request(request: Request, app: &Arc<App>) -> Result<Self, Problem> {
        let (mut parts, body) = request.into_parts();
        let Visitor(session) = Visitor::from_request_parts(&mut parts, app).await?;
        let fields = Fields::from_request(Request::from_parts(parts, body), app).await?;
        if fields.get(FORM_TOKEN) != session.form_token {
            return Err(Refusal::new(
                StatusCode::FORBIDDEN,
                "this form is out of date; open its page again",
            )
            .into());
        }
        Ok(Self(session, fields))
    }
}
