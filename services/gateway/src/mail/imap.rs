//! IMAP, with IDLE where the server has it. A mark holds the first UID that is not dealt with.

use std::convert::Infallible;
use std::time::Duration;

use anyhow::{Context, anyhow};
use async_imap::Client;
use async_imap::types::UnsolicitedResponse;
use foxgate_bus::gateway::FETCH;
use futures_util::TryStreamExt;

use super::MAX_MAIL;
use super::fetch::Mailbox;
use super::gist::Gist;
use crate::wire::{Stream, in_time};

/// A router forgets a quiet connection long before the 29 minutes of RFC 2177.
const IDLE_TIME: Duration = Duration::from_secs(240);
const CHUNK: usize = 64 * 1024;

type Session = async_imap::Session<Box<dyn Stream>>;

pub async fn count(mailbox: &Mailbox<'_>) -> anyhow::Result<u32> {
    let mut session = log_in(mailbox).await?;
    let count = in_time(session.examine(&mailbox.settings.folder)).await.map_err(flat)?.exists;
    let _ = in_time(session.logout()).await;
    Ok(count)
}

pub async fn follow(mailbox: &Mailbox<'_>) -> anyhow::Result<Infallible> {
    let (mut session, ledger) = (log_in(mailbox).await?, &mailbox.context.ledger);
    let abilities = in_time(session.capabilities()).await?;
    let (can_idle, has_uid_plus) = (abilities.has_str("IDLE"), abilities.has_str("UIDPLUS"));
    let folder = in_time(session.select(&mailbox.settings.folder)).await.map_err(flat)?;
    let key = mailbox.key(&format!(
        "imap {} {}",
        mailbox.settings.folder,
        folder.uid_validity.unwrap_or(0)
    ));
    loop {
        has_news(&session);
        let next = ledger.marks(std::slice::from_ref(&key)).await?.pop().unwrap_or(0);
        // At first sight of a folder, what a person has read is history.
        let query = if next == 0 { "UNSEEN".to_owned() } else { format!("UID {next}:*") };
        let found = in_time(session.uid_search(format!("{query} UNDELETED"))).await?;
        // The client takes a broken connection for an empty answer.
        in_time(session.noop()).await?;
        let mut uids: Vec<u32> = found.into_iter().filter(|uid| i64::from(*uid) >= next).collect();
        uids.sort_unstable();
        for uid in &uids {
            let place = format!("{key} {uid}");
            if let Some((gist, is_too_large)) = download(&mut session, *uid).await? {
                if mailbox.take(gist, is_too_large, &place).await? {
                    put_away(&mut session, *uid, mailbox.settings.keep, has_uid_plus).await?;
                }
            } else {
                in_time(session.noop()).await?;
                mailbox.pass_over(&place, "the server did not hand it over").await?;
            }
            if next > 0 {
                ledger.set_mark(&key, i64::from(*uid) + 1).await?;
            }
        }
        if next == 0 {
            let after_last = uids.last().map_or(1, |uid| i64::from(*uid) + 1);
            ledger.set_mark(&key, after_last.max(folder.uid_next.unwrap_or(1).into())).await?;
        }
        mailbox.context.note_recovery(FETCH);
        if !can_idle {
            tokio::time::sleep(mailbox.settings.interval.duration()).await;
        } else if uids.is_empty() {
            session = idle(session).await?;
        }
    }
}

async fn log_in(mailbox: &Mailbox<'_>) -> anyhow::Result<Session> {
    let client = Client::new(mailbox.connect("s STARTTLS", "s OK").await?.into_stream());
    let (user, password) = mailbox.login();
    let login = async { client.login(user, password).await.map_err(|(error, _)| error) };
    in_time(login).await.map_err(flat).context("the login failed")
}

/// The client's errors quote the server's words inside a dump of its own types.
fn flat(error: anyhow::Error) -> anyhow::Error {
    let text = error.to_string();
    anyhow!("{}", text.split('"').nth(1).unwrap_or(&text))
}

async fn download(session: &mut Session, uid: u32) -> anyhow::Result<Option<(Gist, bool)>> {
    let mut gist = Gist::default();
    for offset in (0..=MAX_MAIL).step_by(CHUNK) {
        let query = format!("(RFC822.SIZE BODY.PEEK[]<{offset}.{CHUNK}>)");
        let answers =
            in_time(async { session.uid_fetch(uid.to_string(), query).await?.try_collect().await });
        let answers: Vec<_> = answers.await?;
        let answer = answers.iter().find(|answer| answer.uid == Some(uid) && answer.size.is_some());
        let Some(answer) = answer else { return Ok(None) };
        let chunk = answer.body().unwrap_or_default();
        gist.push(chunk);
        let is_too_large = answer.size > Some(MAX_MAIL as u32);
        if is_too_large || chunk.len() < CHUNK {
            return Ok(Some((gist, is_too_large)));
        }
    }
    Ok(Some((gist, true)))
}

async fn put_away(
    session: &mut Session,
    uid: u32,
    keeps: bool,
    has_uid_plus: bool,
) -> anyhow::Result<()> {
    let flags = if keeps { "\\Seen" } else { "\\Seen \\Deleted" };
    in_time(session.run_command_and_check_ok(format!("UID STORE {uid} +FLAGS.SILENT ({flags})")))
        .await?;
    if !keeps {
        let expunge =
            if has_uid_plus { format!("UID EXPUNGE {uid}") } else { "EXPUNGE".to_owned() };
        in_time(session.run_command_and_check_ok(expunge)).await?;
    }
    Ok(())
}

/// Also empties the list of what the server has said in passing.
fn has_news(session: &Session) -> bool {
    is_mail_among(|| session.unsolicited_responses.try_recv().ok())
}

fn is_mail_among(notices: impl FnMut() -> Option<UnsolicitedResponse>) -> bool {
    std::iter::from_fn(notices).filter(|it| matches!(it, UnsolicitedResponse::Exists(_))).count()
        > 0
}

async fn idle(session: Session) -> anyhow::Result<Session> {
    let (notices, mut idle) = (session.unsolicited_responses.clone(), session.idle());
    in_time(idle.init()).await?;
    // A mail may have come since the search.
    if !is_mail_among(|| notices.try_recv().ok()) {
        let (news, _interrupter) = idle.wait();
        let _ = tokio::time::timeout(IDLE_TIME, news).await;
    }
    in_time(idle.done()).await
}
