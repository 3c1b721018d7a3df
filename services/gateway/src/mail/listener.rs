//! The SMTP port, for devices that can only send mail.

use std::collections::VecDeque;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Context as _;
use foxgate_bus::gateway::LISTENER;
use foxgate_settings::Settings;
use tokio::net::TcpListener;
use tokio::task::{AbortHandle, JoinSet};

use super::smtp::{Failures, converse};
use crate::channels::Failure;
use crate::context::{Context, cause};
use crate::wire::{Wire, connect};

const MAX_CONNECTIONS: usize = 48;
const RETRY: Duration = Duration::from_secs(5);

pub async fn follow(context: &Arc<Context>) {
    let part = |all: &Settings| all.mail.listener.listen.filter(|_| all.mail.enabled);
    let work = async |address| loop {
        if let Err(error) = listen(context, address).await {
            context.note_error(LISTENER, &cause(&error), true);
        }
        tokio::time::sleep(RETRY).await;
    };
    context.with_settings(LISTENER, part, work).await;
}

pub async fn test(context: &Context, address: SocketAddr) -> Result<String, Failure> {
    if let Some(error) = context.last_error(LISTENER).filter(|error| error.is_current) {
        return Err(Failure::Passing(error.cause));
    }
    let stream =
        connect((&address.ip().to_string(), address.port()), false, &context.settings()).await?;
    Wire::new(stream).line().await?;
    Ok(format!("it answers at {address}"))
}

async fn listen(context: &Arc<Context>, address: SocketAddr) -> anyhow::Result<()> {
    let listener =
        TcpListener::bind(address).await.with_context(|| format!("cannot listen on {address}"))?;
    context.note_recovery(LISTENER);
    let (mut sessions, failures) = (JoinSet::new(), Arc::new(Failures::default()));
    let mut open: VecDeque<(SocketAddr, AbortHandle)> = VecDeque::new();
    loop {
        let (stream, peer) = listener.accept().await?;
        while sessions.try_join_next().is_some() {}
        open.retain(|(_, session)| !session.is_finished());
        // Idle connections must not shut out an alarm, so the greediest address loses its oldest.
        if open.len() >= MAX_CONNECTIONS {
            let share = |index: &usize| {
                open.iter().filter(|(it, _)| it.ip() == open[*index].0.ip()).count()
            };
            let oldest =
                (0..open.len()).rev().max_by_key(share).and_then(|index| open.remove(index));
            oldest.iter().for_each(|(_, session)| session.abort());
        }
        let (wire, address) = (Wire::new(Box::new(stream)), peer.ip().to_canonical());
        open.push_back((
            peer,
            sessions.spawn(converse(context.clone(), failures.clone(), wire, address)),
        ));
    }
}
