//! HTTPS and SSH.

use maud::html;

use super::setting::Kind::Text;
use super::setting::Setting;
use super::system::simulated_note;
use super::{Page, Ui};
use crate::https;
use crate::refusal::Refusal;

const HTTPS: &[Setting] = &[("https", Text, "t-address-and-port", "t-such-as-0-0-0")];

pub async fn show(ui: &Ui) -> Page {
    let keys = ui.app.machine.ssh_keys().await;
    let content = html! {
        (simulated_note(ui).await?)
        div.columns {
            section.card {
                h2 { "HTTPS" }
                form.row method="post" { (ui.token()) (ui.settings_fields("web", HTTPS).await?) (ui.quiet_button("listen", "t-save")) }
                (ui.facts([("t-sha-256-of-the-certificate", https::fingerprint(&ui.app).unwrap_or_default())]))
                form method="post" {
                    (ui.token())
                    // Not one of the form's own fields, which would send the key back after a refusal.
                    label.field {
                        span { (ui.t("t-a-certificate-of-your-own")) }
                        textarea.code name="certificate" rows="6" required {}
                        small { (ui.t("t-paste-the-certificate-its-chain")) }
                    }
                    div.buttons {
                        (ui.button("certificate", "t-use-it"))
                        button.quiet name="do" value="own" formnovalidate { (ui.t("t-make-a-new-one-on")) }
                    }
                }
            }
            section.card {
                h2 { "SSH" }
                @match keys {
                    Ok(keys) => {
                        p.aside { (ui.t("t-ssh-is-shut-until-root")) }
                        form.row method="post" { (ui.token()) (ui.field("password", "t-new-root-password").required().password("new-password")) (ui.quiet_button("password", "t-save")) }
                        form method="post" { (ui.token()) (ui.field("keys", "t-public-keys").hint("t-one-to-a-line").value(keys.join("\n")).area(6, "code")) (ui.button("keys", "t-save")) }
                    }
                    Err(error) => { p.aside { (ui.words.cause(&error.cause())) } }
                }
            }
        }
    };
    ui.page("t-https-and-ssh", content).await
}

pub async fn save(ui: &Ui) -> Page {
    let at = |field| move |error| Refusal::from(error).at(field);
    match ui.action() {
        "listen" => ui.change_settings(&ui.settings_change(&[("web", HTTPS)]).await?).await?,
        "password" => ui.set_root_password(ui.get("password")).await.map_err(at("password"))?,
        "keys" => {
            let keys =
                ui.get("keys").lines().filter(|line| !line.trim().is_empty()).map(str::to_owned);
            ui.set_ssh_keys(&keys.collect::<Vec<_>>()).await.map_err(at("keys"))?;
        }
        action => {
            https::replace_certificate(
                &ui.app,
                (action != "own").then(|| ui.get("certificate").into()),
            )
            .await?;
            ui.audit("replaced the HTTPS certificate").await;
        }
    }
    ui.saved()
}
