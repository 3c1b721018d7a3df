//! POP3 (RFC 1939), with STLS (RFC 2595).

use std::convert::Infallible;

use anyhow::{Context, ensure};
use foxgate_bus::gateway::FETCH;

use super::MAX_MAIL;
use super::fetch::Mailbox;
use super::gist::Gist;
use crate::wire::Wire;

/// Of a listing, which is read as it comes.
const BATCH: usize = 500;
/// More new mails than this take another session.
const MAX_NEW: usize = 200;
const DEALT_WITH: i64 = 1;

struct Session(Wire);

#[derive(Debug, thiserror::Error)]
#[error("the server answered {0}")]
struct Refusal(String);

pub async fn follow(mailbox: &Mailbox<'_>) -> anyhow::Result<Infallible> {
    loop {
        let has_more = pass(mailbox).await?;
        mailbox.context.note_recovery(FETCH);
        if !has_more {
            tokio::time::sleep(mailbox.settings.interval.duration()).await;
        }
    }
}

pub async fn count(mailbox: &Mailbox<'_>) -> anyhow::Result<u32> {
    let mut session = Session::open(mailbox).await?;
    let count = session.order("STAT").await?.split_whitespace().next().map(str::parse);
    session.order("QUIT").await?;
    Ok(count.context("the server gave no count")??)
}

/// A deleted mail needs no mark: if the session breaks off, its key makes the repeat harmless.
async fn pass(mailbox: &Mailbox<'_>) -> anyhow::Result<bool> {
    let mut session = Session::open(mailbox).await?;
    let new = session.unmarked(mailbox).await?;
    let mut has_moved = false;
    for (number, key) in &new {
        let (gist, is_too_large) = match session.download(*number).await {
            Err(error) if error.is::<Refusal>() => {
                mailbox.pass_over(key, &error.to_string()).await?;
                continue;
            }
            downloaded => downloaded?,
        };
        has_moved = true;
        if mailbox.take(gist, is_too_large, key).await? && !mailbox.settings.keep {
            session.order(&format!("DELE {number}")).await?;
        } else {
            mailbox.context.ledger.set_mark(key, DEALT_WITH).await?;
        }
    }
    session.order("QUIT").await?;
    Ok(has_moved && new.len() == MAX_NEW)
}

impl Session {
    async fn open(mailbox: &Mailbox<'_>) -> anyhow::Result<Self> {
        let (mut session, (user, password)) =
            (Self(mailbox.connect("STLS", "+OK").await?), mailbox.login());
        for line in [format!("USER {user}"), format!("PASS {password}")] {
            session.order(&line).await.context("the login failed")?;
        }
        Ok(session)
    }

    async fn order(&mut self, line: &str) -> anyhow::Result<String> {
        ensure!(!line.contains(['\r', '\n']), "POP3 cannot carry a line break");
        self.0.say(line).await?;
        let answer = self.0.line().await?;
        answer.strip_prefix("+OK").map(str::to_owned).ok_or_else(|| Refusal(answer).into())
    }

    /// Of a mail that is too large, only the headers.
    async fn download(&mut self, number: u32) -> anyhow::Result<(Gist, bool)> {
        let size = self.order(&format!("LIST {number}")).await?;
        let size = size.split_whitespace().nth(1).and_then(|size| size.parse().ok());
        let (is_too_large, mut gist) = (size > Some(MAX_MAIL as u64), Gist::default());
        self.order(&if is_too_large {
            format!("TOP {number} 0")
        } else {
            format!("RETR {number}")
        })
        .await?;
        self.0.dotted(2 * MAX_MAIL, |bytes| gist.push(bytes)).await?;
        Ok((gist, is_too_large))
    }

    /// The numbers and keys of the mails that have not been dealt with.
    async fn unmarked(&mut self, mailbox: &Mailbox<'_>) -> anyhow::Result<Vec<(u32, String)>> {
        self.order("UIDL").await?;
        let (mut new, mut batch) = (Vec::new(), Vec::new());
        loop {
            let line = self.0.line().await?;
            if let Some((number, id)) = line.split_once(' ').filter(|_| new.len() < MAX_NEW) {
                batch.push((
                    number.parse()?,
                    mailbox.key(&format!("pop3 {}", id.trim().escape_debug())),
                ));
            }
            if batch.len() == BATCH || line == "." {
                let keys: Vec<_> = batch.iter().map(|(_, key)| key.clone()).collect();
                let marks = mailbox.context.ledger.marks(&keys).await?;
                new.extend(
                    batch.drain(..).zip(marks).filter(|(_, mark)| *mark == 0).map(|(mail, _)| mail),
                );
            }
            if line == "." {
                new.truncate(MAX_NEW);
                return Ok(new);
            }
        }
    }
}
