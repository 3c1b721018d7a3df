//! The pages. They work without JavaScript, and a little of it keeps them current.

mod account;
mod extract;
mod layout;
mod message_list;
mod messages;
mod phone;

use std::sync::Arc;

use axum::Router;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{MethodRouter, get, post};
use maud::html;

use crate::refusal::Refusal;
use crate::{App, State};
use extract::Visitor;

/// A page, or what is shown in its place.
type Page = Result<Response, Problem>;

pub enum Problem {
    GoTo(&'static str),
    Refused(Refusal),
}

pub fn routes() -> Router<Arc<App>> {
    Router::new()
        .route("/", get(messages::show).post(messages::send))
        .route("/delete", post(messages::delete))
        .route("/read", post(messages::mark_read))
        .route("/login", get(account::show_login).post(account::log_in))
        .route("/logout", post(account::log_out))
        .route("/password", get(account::show_password).post(account::set_password))
        .route("/phone", get(phone::show).post(phone::send))
        .route("/phone/modem", post(phone::set_modem))
        .route("/events", get(async |app: State, _: Visitor| app.live.stream()))
        .route("/style.css", asset("text/css", include_str!("../../assets/style.css")))
        .route("/live.js", asset("text/javascript", include_str!("../../assets/live.js")))
        .route("/icon.svg", asset("image/svg+xml", include_str!("../../assets/icon.svg")))
        .fallback(async || Problem::not_found())
}

fn asset(content_type: &'static str, content: &'static str) -> MethodRouter<Arc<App>> {
    get(async move || {
        ([(header::CONTENT_TYPE, content_type), (header::CACHE_CONTROL, "max-age=3600")], content)
    })
}

impl Problem {
    fn not_found() -> Self {
        Self::Refused(Refusal::new(StatusCode::NOT_FOUND, "there is no such page"))
    }
}

impl<E: Into<Refusal>> From<E> for Problem {
    fn from(refusal: E) -> Self {
        Self::Refused(refusal.into())
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        match self {
            Self::GoTo(path) => axum::response::Redirect::to(path).into_response(),
            Self::Refused(refusal) => {
                let content = html! {
                    section.card.narrow {
                        h1 { "That did not work" }
                        (layout::alert(Some(&refusal.cause)))
                        p { a href="/" { "Back to the messages" } }
                    }
                };
                (refusal.status, layout::bare("Problem", content)).into_response()
            }
        }
    }
}
