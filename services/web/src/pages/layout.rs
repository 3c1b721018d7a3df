//! The frame of every page, and the pieces that pages share.

use maud::{DOCTYPE, Markup, html};

use super::extract::FORM_TOKEN;
use crate::App;
use crate::auth::Session;

/// For somebody who is not logged in.
pub fn bare(title: &str, content: Markup) -> Markup {
    frame(title, html! {}, content)
}

pub fn page(app: &App, session: &Session, title: &str, content: Markup) -> Markup {
    let link = |path, name| html! { a href=(path) aria-current=[(name == title).then_some("page")] { (name) } };
    let navigation = html! {
        nav {
            @if !session.user.must_change_password {
                (link("/", "Messages"))
                @if app.simulator.is_some() { (link("/phone", "Phone")) }
                (link("/password", "Password"))
            }
            form method="post" action="/logout" {
                (form_token(session))
                button.link { "Log out" }
            }
        }
    };
    frame(title, navigation, content)
}

fn frame(title: &str, navigation: Markup, content: Markup) -> Markup {
    html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) " · foxgate" }
                link rel="icon" href="/icon.svg";
                link rel="stylesheet" href="/style.css";
                script src="/live.js" defer {}
            }
            body {
                header {
                    a.brand href="/" { img src="/icon.svg" alt="" width="24" height="24"; "foxgate" }
                    (navigation)
                }
                main { (content) }
            }
        }
    }
}

pub fn form_token(session: &Session) -> Markup {
    html! { input type="hidden" name=(FORM_TOKEN) value=(session.form_token); }
}

pub fn alert(cause: Option<&str>) -> Markup {
    html! { @if let Some(cause) = cause { p.alert role="alert" { (cause) } } }
}

pub fn time(seconds: i64) -> Markup {
    let instant = jiff::Timestamp::from_second(seconds).unwrap_or_default();
    let local = foxgate_bus::clock::local(seconds);
    html! { time datetime=(instant) { (local.strftime("%Y-%m-%d %H:%M:%S")) } }
}
