//! Users and their queues.

use foxgate_bus::patiently;
use foxgate_bus::routing::{DEFAULT, HISTORY};
use foxgate_bus::users::Role;
use maud::html;

use super::form::hidden;
use super::{Page, Ui};
use crate::fields::link;

pub fn role_name(role: Role) -> &'static str {
    match role {
        Role::Viewer => "t-viewer",
        Role::Operator => "t-role-operator",
        Role::Admin => "t-admin",
    }
}

pub async fn show(ui: &Ui) -> Page {
    let (users, queues) =
        (patiently(|| ui.app.users.list()).await?, ui.app.routing.queues().await?);
    let user_rows = html! {
        @for user in &users {
            tr {
                td { a href=(link("/users/edit", &[("user", &user.name)])) { bdi { (user.name) } } }
                td { (ui.t(role_name(user.role))) }
                td { (user.queue) }
                td.end { a href=(link("/users/delete", &[("user", &user.name)])) { (ui.t("t-delete")) } }
            }
        }
    };
    let queue_rows = html! {
        @for queue in &queues {
            tr {
                td { a href=(link("/", &[("queue", &queue.name)])) { (queue.name) } } td { (queue.users) } td { (queue.messages) }
                td.end { @if queue.users == 0 && queue.name != DEFAULT { (ui.row_button("delete", "t-delete", "queue", &queue.name)) } }
            }
        }
    };
    let content = html! {
        p { a.button href="/users/edit" { (ui.t("t-add-a-user")) } }
        section.card.flush { (ui.table(&["t-user-name", "t-role", "t-queue", ""], user_rows)) }
        section.card.flush { (ui.table(&["t-queue", "t-users", "t-incoming-messages", ""], queue_rows)) }
    };
    ui.page("t-users", content).await
}

pub async fn delete_queue(ui: &Ui) -> Page {
    ui.delete_queue(ui.get("queue")).await?;
    ui.done(ui.count("t-deleted-n", 1), ui.path)
}

pub async fn edit(ui: &Ui) -> Page {
    let user =
        if ui.form.has("user") { Some(ui.app.users.get(ui.get("user")).await?) } else { None };
    let queues = ui.app.routing.queues().await?;
    let queue = user
        .as_ref()
        .map(|user| user.queue.as_str())
        .filter(|queue| *queue != HISTORY)
        .unwrap_or(DEFAULT);
    let password = ui.field("password", "t-password");
    let content = html! {
        form.card.narrow method="post" {
            (ui.token())
            @if let Some(user) = &user {
                h2 { bdi { (user.name) } }
                (password.hint("t-leave-it-empty-to-keep").password("new-password"))
            } @else {
                (ui.field("name", "t-user-name").required().text())
                (password.hint("t-eight-characters-or-more").required().password("new-password"))
            }
            (ui.field("role", "t-role").hint("t-a-viewer-reads-the-inbox")
                .value(user.as_ref().map_or(Role::Operator, |user| user.role).word())
                .select(Role::ALL.iter().map(|role| (role.word(), ui.t(role_name(*role))))))
            (ui.field("queue", "t-queue").hint("t-a-new-name-makes-a").value(queue).input("text", Some("queues")))
            datalist #queues { @for queue in queues.iter().filter(|queue| queue.name != HISTORY) { option value=(queue.name); } }
            div.buttons { button { (ui.t("t-save")) } a.button.quiet href="/users" { (ui.t("t-go-back")) } }
        }
    };
    ui.page(if user.is_some() { "t-edit-a-user" } else { "t-add-a-user" }, content).await
}

pub async fn save(ui: &Ui) -> Page {
    let (password, role, queue) =
        (ui.get("password"), ui.form.word("role")?.unwrap_or(Role::Viewer), ui.get("queue"));
    match ui.form.given("user") {
        Some(name) => ui.update_user(&name, password, role, queue).await?,
        None => ui.create_user(ui.get("name"), password, role, queue).await?,
    };
    ui.done(ui.t("t-saved"), "/users")
}

pub async fn ask_to_delete(ui: &Ui) -> Page {
    let (user, queues) = (ui.app.users.get(ui.get("user")).await?, ui.app.routing.queues().await?);
    let is_own = ![DEFAULT, HISTORY].contains(&user.queue.as_str());
    let (question, fields) =
        match queues.iter().find(|it| it.name == user.queue && it.users == 1 && is_own) {
            Some(queue) => {
                let warning = "t-user-is-the-last-user";
                (
                    ui.fill(
                        warning,
                        &[("user", &user.name), ("queue", &queue.name), ("count", &queue.messages)],
                    ),
                    hidden("with_queue", "yes"),
                )
            }
            None => (ui.fill("t-user-can-then-no-longer", &[("user", &user.name)]), html! {}),
        };
    ui.ask(question, "delete", "t-delete", fields, "/users").await
}

pub async fn delete(ui: &Ui) -> Page {
    ui.delete_user(ui.get("user"), ui.form.has("with_queue")).await?;
    ui.done(ui.count("t-deleted-n", 1), "/users")
}
