//! The company's name and logo, the theme and the language.

use foxgate_bus::storage::UserFile;
use maud::html;

use super::public::picture_type;
use super::setting::Kind::{Choice, Text};
use super::setting::Setting;
use super::{Page, Ui};
use crate::refusal::Refusal;

/// It is part of every page's weight.
const MAX_LOGO: usize = 40 * 1024;

const LOOKS: &[Setting] = &[
    ("company", Text, "t-company-name", ""),
    (
        "theme",
        Choice(&[("auto", "t-as-the-browser-prefers"), ("light", "t-light"), ("dark", "t-dark")]),
        "t-theme",
        "",
    ),
    ("language", Choice(&[("en", "English"), ("it", "Italiano")]), "t-language", ""),
];

pub async fn show(ui: &Ui) -> Page {
    let has_logo = !ui.app.files.read(UserFile::Logo).await?.is_empty();
    let content = html! {
        div.columns {
            form.card method="post" { (ui.token()) (ui.settings_fields("web", LOOKS).await?) (ui.button("save", "t-save")) }
            section.card {
                form method="post" enctype="multipart/form-data" data-shrink=(MAX_LOGO) data-most="320" {
                    (ui.token())
                    (ui.field("file", "t-logo").hint("t-a-jpeg-png-gif-or").required().file("image/*"))
                    p { button.quiet { (ui.t("t-upload")) } }
                }
                @if has_logo { (ui.row_button("remove", "t-remove-the-logo", "logo", "")) }
            }
        }
    };
    ui.page("t-system-profile", content).await
}

pub async fn save(ui: &Ui) -> Page {
    let logo = match ui.action() {
        "save" => {
            return ui
                .change_settings(&ui.settings_change(&[("web", LOOKS)]).await?)
                .await
                .and_then(|()| ui.saved());
        }
        "remove" => Vec::new(),
        _ => {
            let logo = ui.upload()?.read(MAX_LOGO).await.map_err(|refusal| refusal.at("file"))?;
            picture_type(&logo).ok_or_else(|| {
                Refusal::bad_request("file: this is no JPEG, PNG, GIF or WebP picture")
            })?;
            logo
        }
    };
    ui.app.files.write(UserFile::Logo, &logo).await?;
    ui.audit("changed the logo").await;
    ui.saved()
}
