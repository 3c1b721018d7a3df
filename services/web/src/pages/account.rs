//! Logging in and out, and choosing a password.

use axum::Extension;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Redirect, Response};
use maud::{Markup, html};

use super::extract::{COOKIE, Posted, Visitor};
use super::layout::{alert, bare, form_token, page};
use crate::auth::Session;
use crate::fields::Fields;
use crate::refusal::Refusal;
use crate::server::{Door, FromPeer};
use crate::{App, State};

pub async fn show_login() -> Markup {
    login_page("", None)
}

pub async fn log_in(app: State, peer: FromPeer, door: Extension<Door>, form: Fields) -> Response {
    match app.auth.verify(peer.0, form.get("name"), form.get("password")).await {
        Ok(user) => enter(door.0, &app.auth.start_session(user)),
        Err(refusal) => {
            (refusal.status, login_page(form.get("name"), Some(&refusal.cause))).into_response()
        }
    }
}

pub async fn log_out(app: State, Posted(session, _): Posted) -> Redirect {
    app.auth.end_session(&session);
    Redirect::to("/login")
}

pub async fn show_password(app: State, Visitor(session): Visitor) -> Markup {
    password_page(&app, &session, None)
}

pub async fn set_password(
    app: State,
    peer: FromPeer,
    door: Extension<Door>,
    Posted(session, form): Posted,
) -> Response {
    let change = async {
        if !session.user.must_change_password {
            app.auth.verify(peer.0, &session.user.name, form.get("current")).await?;
        }
        if form.get("password") != form.get("again") {
            return Err(Refusal::new(StatusCode::BAD_REQUEST, "the two new passwords differ"));
        }
        app.auth.set_password(&session.user, form.get("password")).await
    };
    match change.await {
        Ok(user) => enter(door.0, &app.auth.start_session(user)),
        Err(refusal) => {
            (refusal.status, password_page(&app, &session, Some(&refusal.cause))).into_response()
        }
    }
}

fn enter(door: Door, session: &Session) -> Response {
    let secure = if door.is_secure { "; Secure" } else { "" };
    let cookie = format!("{COOKIE}={}; Path=/; HttpOnly; SameSite=Strict{secure}", session.id);
    ([(header::SET_COOKIE, cookie)], Redirect::to("/")).into_response()
}

fn password_field(label: &str, name: &str, kind: &str) -> Markup {
    html! { label { (label) input type="password" name=(name) autocomplete=(kind) required; } }
}

fn login_page(name: &str, problem: Option<&str>) -> Markup {
    let form = html! {
        form.card.narrow method="post" action="/login" {
            h1 { "Log in" }
            (alert(problem))
            label { "User name" input name="name" value=(name) autocomplete="username" autocapitalize="none" required autofocus; }
            (password_field("Password", "password", "current-password"))
            button { "Log in" }
        }
    };
    bare("Log in", form)
}

fn password_page(app: &App, session: &Session, problem: Option<&str>) -> Markup {
    let form = html! {
        form.card.narrow method="post" action="/password" {
            h1 { "Choose a password" }
            (alert(problem))
            (form_token(session))
            @if session.user.must_change_password {
                p { "Everybody knows the first password, so the box needs a new one before it does anything else." }
            } @else {
                (password_field("Current password", "current", "current-password"))
            }
            (password_field("New password, 8 characters or more", "password", "new-password"))
            (password_field("New password again", "again", "new-password"))
            button { "Save" }
        }
    };
    page(app, session, "Password", form)
}
