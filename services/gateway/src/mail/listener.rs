//! The SMTP port, for devices that can only send mail.

use std::net::SocketAddr;
use std::sync::Arc;

use foxgate_bus::gateway::LISTENER;
use foxgate_settings::Settings;

use super::smtp::converse;
use crate::channels::Failure;
use crate::context::Context;
use crate::door;
use crate::wire::{Wire, connect};

pub async fn follow(context: &Arc<Context>) {
    let part = |all: &Settings| all.mail.listener.listen.filter(|_| all.mail.enabled);
    let session = |stream, guest| converse(context.clone(), Wire::new(Box::new(stream)), guest);
    let work = async |address| door::keep_open(context, LISTENER, address, session).await;
    context.with_settings(LISTENER, part, work).await;
}

pub async fn test(context: &Context, address: SocketAddr) -> Result<String, Failure> {
    context.ensure_not_failing(LISTENER)?;
    let stream =
        connect((&address.ip().to_string(), address.port()), false, &context.settings()).await?;
    Wire::new(stream).line().await?;
    Ok(format!("it answers at {address}"))
}
