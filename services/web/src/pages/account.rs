//! A user's own password and API tokens.

use axum::response::{IntoResponse, Redirect};
use foxgate_bus::clock::local_time;
use foxgate_bus::patiently;
use maud::{Markup, html};

use super::public::enter;
use super::users::role_name;
use super::{Page, Ui};
use crate::refusal::Refusal;

pub async fn show(ui: &Ui) -> Page {
    render(ui, None).await
}

pub async fn act(ui: &Ui) -> Page {
    if ui.action() == "revoke" {
        ui.revoke_token(ui.get("id").parse().unwrap_or_default()).await?;
        return ui.done(ui.t("t-the-token-is-revoked"), ui.path);
    }
    render(ui, Some(ui.create_token(ui.get("name")).await?.1)).await
}

pub async fn show_password(ui: &Ui) -> Page {
    ui.page("t-choose-a-password", html! { div.narrow { (password_form(ui)) } }).await
}

pub async fn set_password(ui: &Ui) -> Page {
    if !ui.user.must_change_password {
        ui.app
            .auth
            .verify(ui.peer, &ui.user.name, ui.get("current"))
            .await
            .map_err(|it| it.at("current"))?;
    }
    if ui.get("password") != ui.get("again") {
        return Err(Refusal::bad_request("again: the two new passwords differ"));
    }
    Ok(enter(&ui.app, ui.door, ui.set_password(ui.get("password")).await?, "/"))
}

pub async fn log_out(ui: &Ui) -> Page {
    ui.app.auth.end_session(&ui.session);
    Ok(Redirect::to("/login").into_response())
}

fn password_form(ui: &Ui) -> Markup {
    html! {
        form.card method="post" action="/password" {
            (ui.token())
            @if ui.user.must_change_password {
                p { (ui.t("t-everybody-knows-the-first-password")) }
            } @else {
                h2 { (ui.t("t-password")) }
                (ui.field("current", "t-current-password").required().password("current-password"))
            }
            (ui.field("password", "t-new-password").hint("t-eight-characters-or-more").required().password("new-password"))
            (ui.field("again", "t-new-password-again").required().password("new-password"))
            button { (ui.t("t-save")) }
        }
    }
}

async fn render(ui: &Ui, secret: Option<String>) -> Page {
    let tokens = patiently(|| ui.app.users.tokens(&ui.user.name)).await?;
    let rows = html! {
        @for token in &tokens { tr { td { (token.name) } td { (local_time(token.created)) } td.end { (ui.row_button("revoke", "t-revoke", "id", token.id)) } } }
    };
    let content = html! {
        section.card {
            (ui.facts([("t-user-name", ui.user.name.clone()), ("t-role", ui.t(role_name(ui.user.role))), ("t-queue", ui.user.queue.clone())]))
        }
        div.columns {
            (password_form(ui))
            section.card {
                h2 { (ui.t("t-api-tokens")) }
                @if let Some(secret) = secret { p.notice role="status" { (ui.t("t-copy-it-now-it-is")) " " code #secret { (secret) } } }
                p.aside { (ui.t("t-a-token-lets-a-program")) " " a href="/api/v1/openapi.json" { "OpenAPI" } }
                @if !tokens.is_empty() { (ui.table(&["t-name", "t-made", ""], rows)) }
                form.row method="post" { (ui.token()) (ui.field("name", "t-what-it-is-for").required().text()) (ui.button("make", "t-make-a-token")) }
            }
        }
    };
    ui.page("t-my-account", content).await
}
