//! Carries MMS between the queue and the carrier's MMSC, one errand at a time.

pub mod bearer;
mod dns;
mod exchange;
mod link;
mod way;

use std::collections::VecDeque;
use std::fs::File;
use std::time::Duration;

use anyhow::Context as _;
use foxgate_bus::gateway::MMS;
use foxgate_bus::mms::{Errand, Setback};
use foxgate_bus::{content, modem, patiently};
use tokio::time::sleep;

use crate::backoff::Backoff;
use crate::context::{Context, brief, cause};
use exchange::Exchange;
use way::Way;

/// Less than a caller on the bus waits.
const TEST_TIME: Duration = Duration::from_secs(200);

pub async fn carry(context: &Context) {
    let (mut waiting, mut backoff) = (context.errand_waiting.clone(), Backoff::default());
    let run = i64::from_ne_bytes(foxgate_bus::random());
    loop {
        match context.mms.claim(run).await.map(|mut errands| errands.pop()) {
            Ok(Some(errand)) => {
                backoff = Backoff::default();
                let _under_way = context.deliveries.read().await;
                run_errand(context, errand).await;
            }
            Ok(None) => waiting.next().await,
            Err(_) => drop(tokio::time::timeout(backoff.pause(), waiting.next()).await),
        }
    }
}

/// What follows from it goes over the same data call.
async fn run_errand(context: &Context, first: Errand) {
    // The queue may have heard of new settings first.
    let _ = context.catch_up().await;
    let mut way = Way::new(context, first.modem.clone());
    let mut errands = VecDeque::from([first]);
    while let Some(errand) = errands.pop_front() {
        let mut exchange = Exchange::new(&mut way);
        let answer = exchange.run(&errand).await;
        let outcome = answer.map_err(|error| (exchange.setback(), brief(&cause(&error))));
        match &outcome {
            Ok(_) => context.note_recovery(MMS),
            // A stranger's URL is no fault of the box's.
            Err((setback, reason)) => {
                context.note_error(
                    MMS,
                    reason,
                    errand.url.is_none() || *setback == Setback::Unreached,
                );
            }
        }
        errands.extend(report(context, &errand, &outcome).await);
    }
}

/// A download can be made again, but the outcome of a send must not be lost.
async fn report(
    context: &Context,
    errand: &Errand,
    outcome: &Result<File, (Setback, String)>,
) -> Vec<Errand> {
    let tell = async || match outcome {
        Ok(answer) => context.mms.answered(errand.claim, content::share(answer)?).await,
        Err((setback, reason)) => context.mms.failed(errand.claim, *setback, reason).await,
    };
    let mut backoff = Backoff::default();
    loop {
        match patiently(tell).await {
            Ok(more) => return more,
            Err(error) => context.note_error(MMS, &error.cause(), true),
        }
        if errand.url.is_some() {
            return Vec::new();
        }
        sleep(backoff.pause()).await;
    }
}

/// It sends nothing, so any answer of the MMSC's is a good one.
pub async fn test(context: &Context) -> anyhow::Result<String> {
    let modems = modem::statuses(&context.connection).await?;
    let ready = modems.iter().find(|(_, status)| status.ready).or(modems.first());
    let modem = context.settings().mms.modem.clone().or(ready.map(|(name, _)| name.clone()));
    let mut way = Way::new(context, modem.map(|name| name.to_string()));
    let status = tokio::time::timeout(TEST_TIME, Exchange::new(&mut way).knock()).await;
    let status = status.ok().context("the MMSC did not answer in time")??;
    anyhow::ensure!(
        ![407, 502, 503, 504].contains(&status.as_u16()),
        "the server answered {status}"
    );
    context.note_recovery(MMS);
    Ok(format!("the MMSC can be reached ({status})"))
}
