//! What needs no login: the login page, the logo, the style sheet and the script.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, LazyLock};

use axum::Router;
use axum::extract::Request;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::{MethodRouter, get};
use foxgate_bus::storage::UserFile;
use foxgate_bus::users::{Role, User};
use maud::{Markup, html};

use super::layout::{frame, problem};
use super::ui::COOKIE;
use crate::fields::Fields;
use crate::guard::read_body;
use crate::language::words;
use crate::refusal::Refusal;
use crate::server::Door;
use crate::visit::origin;
use crate::{App, State};

const STYLE: &str = include_str!("../../assets/style.css");
const SCRIPT: &str = include_str!("../../assets/live.js");
const ICON: &str = include_str!("../../assets/icon.svg");

pub fn router() -> Router<Arc<App>> {
    Router::new()
        .route("/login", get(async |app: State| login_page(&app, "", None)).post(log_in))
        .route("/logo", get(logo))
        .route("/style.css", asset("text/css", STYLE))
        .route("/live.js", asset("text/javascript", SCRIPT))
        .route("/icon.svg", asset("image/svg+xml", ICON))
        .fallback(async |app: State| problem(&app, &no_page()))
}

pub fn no_page() -> Refusal {
    Refusal::new(StatusCode::NOT_FOUND, "there is no such page")
}

/// So that an upgrade is not shown with the old files.
pub fn versioned(path: &str) -> String {
    static VERSION: LazyLock<u64> = LazyLock::new(|| digest([STYLE, SCRIPT]));
    format!("{path}?{:x}", *VERSION)
}

/// By its first bytes. SVG is not among them, since it can hold script.
pub fn picture_type(content: &[u8]) -> Option<&'static str> {
    match content {
        [0x89, b'P', b'N', b'G', ..] => Some("image/png"),
        [0xFF, 0xD8, 0xFF, ..] => Some("image/jpeg"),
        [b'G', b'I', b'F', b'8', ..] => Some("image/gif"),
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => Some("image/webp"),
        _ => None,
    }
}

pub fn enter(app: &App, door: Door, user: User, to: &str) -> Response {
    let (id, secure) =
        (app.auth.start_session(user).id, if door.is_secure { "; Secure" } else { "" });
    let cookie = format!("{COOKIE}={id}; Path=/; HttpOnly; SameSite=Strict{secure}");
    ([(header::SET_COOKIE, cookie)], Redirect::to(to)).into_response()
}

fn digest(content: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    content.hash(&mut hasher);
    hasher.finish()
}

fn asset(content_type: &'static str, content: &'static str) -> MethodRouter<Arc<App>> {
    get(async move || {
        ([(header::CONTENT_TYPE, content_type), (header::CACHE_CONTROL, "max-age=86400")], content)
    })
}

async fn logo(app: State, asked: HeaderMap) -> Response {
    let own = app.files.read(UserFile::Logo).await.unwrap_or_default();
    let (content_type, content) =
        picture_type(&own).map_or_else(|| ("image/svg+xml", ICON.into()), |it| (it, own));
    let tag = format!("\"{:x}\"", digest(&content));
    let headers = [
        (header::CONTENT_TYPE, content_type),
        (header::CACHE_CONTROL, "no-cache"),
        (header::ETAG, &tag),
    ];
    match asked.get(header::IF_NONE_MATCH).is_some_and(|known| *known == tag) {
        true => (StatusCode::NOT_MODIFIED, headers).into_response(),
        false => (headers, content).into_response(),
    }
}

async fn log_in(app: State, request: Request) -> Response {
    let ((parts, body), mut form) = (request.into_parts(), Fields::default());
    let body = read_body(&parts.headers, body).await;
    let (peer, door) = origin(&parts);
    let verify = async {
        form.add_encoded(&body?)?;
        app.auth.verify(peer, form.get("name"), form.get("password")).await
    };
    match verify.await {
        Ok(user) => {
            // After a change of address, the login is the way to its confirmation.
            let is_on_trial = user.role == Role::Admin
                && app.network.link().await.is_ok_and(|it| it.trial_left.is_some());
            enter(&app, door, user, if is_on_trial { "/system/network" } else { "/" })
        }
        Err(refusal) => (refusal.status, login_page(&app, form.get("name"), Some(&refusal.cause)))
            .into_response(),
    }
}

fn login_page(app: &App, name: &str, cause: Option<&str>) -> Markup {
    let words = words(app.settings().web.language);
    let title = words.t("t-log-in");
    let form = html! {
        form.card.narrow method="post" action="/login" {
            h1 { (title) }
            @if let Some(cause) = cause { p.alert role="alert" { (words.cause(cause)) } }
            label.field { span { (words.t("t-user-name")) } input name="name" value=(name) autocomplete="username" autocapitalize="none" required autofocus; }
            label.field { span { (words.t("t-password")) } input type="password" name="password" autocomplete="current-password" required; }
            button { (title) }
        }
    };
    frame(app, &title, None, form)
}
