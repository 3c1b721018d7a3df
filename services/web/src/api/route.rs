//! A row of the API's table.

use axum::http::Method;
use futures_util::future::BoxFuture;
use schemars::{JsonSchema, Schema, SchemaGenerator};

use super::{Call, Reply};
use crate::visit::Access;

pub type Handler = for<'a> fn(&'a Call) -> BoxFuture<'a, Reply>;

#[derive(Clone, Copy)]
pub enum Content {
    Json(fn(&mut SchemaGenerator) -> Schema),
    /// Of this media type.
    File(&'static str),
}

pub struct Route {
    pub method: Method,
    pub path: &'static str,
    pub access: Access,
    pub handler: Handler,
    pub summary: &'static str,
    pub query: &'static [&'static str],
    pub takes: Option<Content>,
    pub gives: (u16, Option<Content>),
    /// Its callers try again only after a 503.
    pub is_retried: bool,
}

/// `route!(GET "/path", ADMIN, handler, "What it does")`, under `/api/v1`.
macro_rules! route {
    ($method:ident $path:literal, $access:expr, $handler:path, $summary:literal) => {
        $crate::api::Route {
            method: axum::http::Method::$method,
            path: concat!("/api/v1", $path),
            access: $access,
            handler: |call| Box::pin($handler(call)),
            summary: $summary,
            query: &[],
            takes: None,
            gives: (204, None),
            is_retried: false,
        }
    };
}
pub(super) use route;

impl Route {
    pub fn query(self, query: &'static [&'static str]) -> Self {
        Self { query, ..self }
    }

    pub fn retried(self) -> Self {
        Self { is_retried: true, ..self }
    }

    pub fn takes<T: JsonSchema>(self) -> Self {
        Self { takes: Some(Content::Json(SchemaGenerator::subschema_for::<T>)), ..self }
    }

    pub fn takes_file(self, media_type: &'static str) -> Self {
        Self { takes: Some(Content::File(media_type)), ..self }
    }

    pub fn gives<T: JsonSchema>(self, status: u16) -> Self {
        Self { gives: (status, Some(Content::Json(SchemaGenerator::subschema_for::<T>))), ..self }
    }

    pub fn gives_file(self, media_type: &'static str) -> Self {
        Self { gives: (200, Some(Content::File(media_type))), ..self }
    }
}
