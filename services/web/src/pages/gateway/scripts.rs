//! The eventhandler and the custom applications.

use foxgate_bus::gateway::SCRIPTS;
use foxgate_bus::storage::UserFile;
use foxgate_files::text;
use maud::{Markup, html};

use super::single::fields;
use super::{buttons, conclude, forms, state};
use crate::pages::form::hidden;
use crate::pages::{Page, Ui};
use crate::refusal::Refusal;

const MAX_FILE: usize = 1024 * 1024;
/// Three of them must fit a light page.
const MAX_SHOWN: usize = 16 * 1024;
const FILES: [(UserFile, &str, &str); 3] = [
    (UserFile::Eventhandler, "Eventhandler", "t-1-is-received-sent-failed"),
    (UserFile::OnReceived, "t-for-received-messages-too", "t-1-is-the-messages-file"),
    (UserFile::OnSent, "t-for-sent-messages", "t-1-is-the-messages-file"),
];

pub async fn show(ui: &Ui) -> Page {
    let content = html! {
        form.card method="post" {
            (ui.token())
            p { (ui.t("t-a-script-starts-with-a")) }
            (state(ui, SCRIPTS).await)
            @for (file, title, hint) in FILES { (editor(ui, file, title, hint).await?) }
            (fields(ui, forms::SCRIPTS).await?)
            (buttons(ui))
        }
        form.card.row method="post" enctype="multipart/form-data" {
            (ui.token()) (hidden("do", "upload"))
            (ui.field("script", "t-replace").select(FILES.map(|(file, title, _)| (file.word(), ui.t(title)))))
            (ui.field("file", "t-with-a-program-or-a").required().file(""))
            button.quiet { (ui.t("t-upload")) }
        }
    };
    ui.page("t-scripts", content).await
}

async fn editor(ui: &Ui, file: UserFile, title: &str, hint: &str) -> Result<Markup, Refusal> {
    let content = ui.app.files.read(file).await?;
    Ok(html! {
        @if content.len() > MAX_SHOWN || content.starts_with(b"\x7FELF") {
            p { strong { (ui.t(title)) } ": " (ui.count("t-a-file-of-n-bytes", content.len())) }
            (ui.field(&format!("remove {}", file.word()), "t-remove-it").check(false))
        } @else {
            (ui.field(file.word(), title).hint(hint).value(text::decode(&content)).area(8, "code"))
        }
    })
}

pub async fn act(ui: &Ui) -> Page {
    if ui.action() == "upload" {
        let (file, ..) = FILES
            .into_iter()
            .find(|(file, ..)| file.word() == ui.get("script"))
            .unwrap_or(FILES[0]);
        store(ui, file, &ui.upload()?.read(MAX_FILE).await.map_err(|refusal| refusal.at("file"))?)
            .await?;
        return ui.saved();
    }
    ui.change_settings(&ui.settings_change(forms::SCRIPTS).await?).await?;
    for (file, ..) in FILES {
        if ui.form.mentions(file.word()) || ui.form.has(&format!("remove {}", file.word())) {
            let script = text::unix_lines(ui.get(file.word()).trim());
            let end = if script.is_empty() { "" } else { "\n" };
            store(ui, file, format!("{script}{end}").as_bytes()).await?;
        }
    }
    conclude(ui, SCRIPTS).await
}

async fn store(ui: &Ui, file: UserFile, content: &[u8]) -> Result<(), Refusal> {
    if ui.app.files.read(file).await? != content {
        ui.app.files.write(file, content).await?;
        ui.audit(format!("saved the {}", file.word())).await;
    }
    Ok(())
}
