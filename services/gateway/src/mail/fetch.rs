//! Mail from a mailbox: what POP3 and IMAP have in common.

use anyhow::Context as _;
use foxgate_bus::Error;
use foxgate_bus::gateway::{Aside, FETCH};
use foxgate_settings::{MailFetch, Protocol, Security, Settings};
use sha2::{Digest, Sha256};

use super::gist::Gist;
use super::letter::Letter;
use super::{TOO_LARGE, addressing, imap, pop3, submit};
use crate::backoff::Backoff;
use crate::context::{Context, brief, cause};
use crate::tls;
use crate::wire::{self, Wire};

pub struct Mailbox<'a> {
    pub context: &'a Context,
    pub settings: MailFetch,
}

pub async fn follow(context: &Context) {
    let part = |all: &Settings| {
        Some((all.mail.fetch.clone(), all.tls.clone()))
            .filter(|(it, _)| it.server.is_some() && all.mail.enabled)
    };
    let work = async |(settings, _)| {
        let (mailbox, mut backoff) = (Mailbox { context, settings }, Backoff::default());
        loop {
            let Err(error) = match mailbox.settings.protocol {
                Protocol::Imap => imap::follow(&mailbox).await,
                Protocol::Pop3 => pop3::follow(&mailbox).await,
            };
            if !context.last_error(FETCH).is_some_and(|last| last.is_current) {
                backoff = Backoff::default();
            }
            context.note_error(FETCH, &cause(&error), true);
            tokio::time::sleep(backoff.pause()).await;
        }
    };
    context.with_settings(FETCH, part, work).await;
}

pub async fn test(context: &Context) -> anyhow::Result<String> {
    let mailbox = Mailbox { context, settings: context.settings().mail.fetch.clone() };
    let count = match mailbox.settings.protocol {
        Protocol::Imap => imap::count(&mailbox).await?,
        Protocol::Pop3 => pop3::count(&mailbox).await?,
    };
    Ok(format!("the login works; mails in the mailbox: {count}"))
}

impl Mailbox<'_> {
    /// Connected and greeted, with the TLS that the settings ask for and never less.
    pub async fn connect(&self, start_tls: &str, consent: &str) -> anyhow::Result<Wire> {
        let (host, port, security) = self.settings.endpoint().context("no server is set")?;
        let all = self.context.settings();
        let mut wire =
            Wire::new(wire::connect((host, port), security == Security::Tls, &all).await?);
        wire.line().await?;
        if security != Security::StartTls {
            return Ok(wire);
        }
        wire.say(start_tls).await?;
        let answer = wire.line().await?;
        anyhow::ensure!(answer.starts_with(consent), "the server refuses STARTTLS: {answer}");
        Ok(Wire::new(tls::secure(wire.into_stream(), host, &all).await?))
    }

    pub fn login(&self) -> (&str, &str) {
        let [user, password] = [&self.settings.user, &self.settings.password];
        (user.as_deref().unwrap_or_default(), password.as_deref().unwrap_or_default())
    }

    /// The key of a mark. It leaves out the server's name, which can change while the mail stays.
    pub fn key(&self, place: &str) -> String {
        format!("{} {place}", self.login().0)
    }

    /// For a mail that the server lists but does not hand over.
    pub async fn pass_over(&self, place: &str, reason: &str) -> anyhow::Result<()> {
        Ok(self
            .context
            .ledger
            .set_aside(place, &Aside::of_mail(brief(place), brief(reason)))
            .await?)
    }

    /// True once the mail is committed as an SMS, and false once it is listed as unusable.
    pub async fn take(&self, gist: Gist, is_too_large: bool, place: &str) -> anyhow::Result<bool> {
        let (settings, raw) = (self.context.settings(), gist.finish());
        let letter = Letter::read(&raw, settings.mail.own_address());
        // By content, so that it outlasts a server's renumbering and a change of protocol.
        let identity = Sha256::new().chain_update(raw.trim_ascii_end());
        let key = hex::encode(
            identity.chain_update(if letter.is_unique { "" } else { place }).finalize(),
        );
        let objection = (letter.objection)
            .or(is_too_large.then_some(TOO_LARGE))
            .or((!self.settings.allows(&letter.sender)).then_some("its sender is not allowed"));
        let reason = match objection.map_or_else(|| addressing::read(&letter), Err) {
            Err(objection) => objection.to_owned(),
            Ok((to, text)) => match submit(self.context, &to, &text, &letter.sender, key.clone())
                .await
            {
                Ok(()) | Err(Error::Conflict(_)) => return Ok(true),
                Err(Error::Invalid(cause) | Error::TooLarge(cause) | Error::Denied(cause)) => cause,
                Err(passing) => return Err(passing.into()),
            },
        };
        let aside = Aside::of_mail(
            brief(&format!("{}: {}", letter.sender, letter.subject)),
            brief(&reason),
        );
        self.context.ledger.set_aside(&key, &aside).await?;
        Ok(false)
    }
}
