//! `/api/v1/channels`, and what they have set aside.

use foxgate_bus::gateway::{ASIDES_A_PAGE, Aside, ChannelStatus};
use foxgate_bus::json::time;
use foxgate_bus::patiently;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::route::route;
use super::{Call, Reply, Route, done, ok};
use crate::visit::ADMIN;

pub fn routes() -> Vec<Route> {
    vec![
        route!(GET "/channels", ADMIN, list, "Each channel's backlog and last error").gives::<Channels>(200),
        route!(POST "/channels/test", ADMIN, test, "Try a channel with a made-up message")
            .takes::<Trial>()
            .gives::<TrialResult>(200),
        route!(GET "/set-aside", ADMIN, asides, "What the channels could not deal with, newest first")
            .query(&["cursor"])
            .gives::<AsidePage>(200),
        route!(POST "/set-aside/{id}/retry", ADMIN, retry, "Deliver an event that was set aside"),
        route!(DELETE "/set-aside/{id}", ADMIN, dismiss, "Take one off the list"),
    ]
}

#[derive(Serialize, JsonSchema)]
struct Channels {
    channels: Vec<Channel>,
}

#[derive(Serialize, JsonSchema)]
struct Channel {
    name: String,
    backlog: u32,
    /// Its last error still holds it up.
    failing: bool,
    error: Option<String>,
    error_at: Option<String>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Trial {
    channel: String,
    #[serde(default)]
    text: String,
}

#[derive(Serialize, JsonSchema)]
struct TrialResult {
    result: String,
}

#[derive(Serialize, JsonSchema)]
struct AsidePage {
    entries: Vec<AsideJson>,
    next: Option<String>,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Aside")]
struct AsideJson {
    id: i64,
    channel: String,
    at: Option<String>,
    reason: String,
    /// A mail's sender and subject.
    mail: Option<String>,
    event: Option<&'static str>,
    message: Option<i64>,
}

async fn list(call: &Call) -> Reply {
    let shape = |ChannelStatus { name, backlog, failing, error, error_at }| Channel {
        name,
        backlog,
        failing,
        error,
        error_at: error_at.and_then(time),
    };
    let channels = patiently(|| call.app.gateway.channels()).await?;
    ok(Channels { channels: channels.into_iter().map(shape).collect() })
}

async fn test(call: &Call) -> Reply {
    let Trial { channel, text } = call.json().await?;
    ok(TrialResult { result: call.test_channel(&channel, &text).await? })
}

async fn asides(call: &Call) -> Reply {
    let page =
        patiently(|| call.app.ledger.asides(call.query.get("cursor").parse().unwrap_or(i64::MAX)))
            .await?;
    let next = page.get(ASIDES_A_PAGE - 1).map(|last| last.id.to_string());
    let shape = |Aside { id, channel, at, reason, mail, kind, message, .. }| AsideJson {
        id,
        channel,
        at: time(at),
        reason,
        mail,
        event: kind.map(|kind| kind.word()),
        message: message.map(|id| id.0),
    };
    ok(AsidePage { entries: page.into_iter().map(shape).collect(), next })
}

async fn retry(call: &Call) -> Reply {
    call.app.gateway.retry(call.id()?).await?;
    done()
}

async fn dismiss(call: &Call) -> Reply {
    call.app.ledger.dismiss(&[call.id()?]).await?;
    done()
}
