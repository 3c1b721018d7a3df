//! `/api/v1/alerts`: the webhook of Alertmanager, which is Grafana's too.

use axum::http::StatusCode;
use foxgate_bus::contacts::Audience;
use foxgate_bus::patiently;
use foxgate_bus::queue::{Priority, SubmitOptions};
use schemars::JsonSchema;
use serde::Serialize;

use super::route::route;
use super::{Call, Reply, Route, answer};
use crate::alert_text::Notification;
use crate::fields::split_list;
use crate::refusal::Refusal;
use crate::visit::VIEWER;

pub fn routes() -> Vec<Route> {
    vec![
        route!(POST "/alerts", VIEWER, send, "Send the alerts of Alertmanager or Grafana")
            .query(&["to", "group"])
            .takes::<Notification>()
            .gives::<Outcome>(202)
            .retried(),
    ]
}

/// Each is a count of recipients.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "AlertOutcome")]
struct Outcome {
    queued: u32,
    /// They get it in a summary, within a minute.
    folded: u32,
    /// They have had it already.
    repeated: u32,
}

async fn send(call: &Call) -> Reply {
    let list = |name| Some(call.query.all(name).flat_map(|it| split_list(it, &[','])).collect());
    let audience = Audience { typed: list("to"), groups: list("group"), ..Audience::default() };
    let alert = call.json::<Notification>().await?.into_alert();
    let alert = alert.ok_or_else(|| Refusal::bad_request("alerts: there are none"))?;
    let to = patiently(|| call.app.contacts.resolve(&audience)).await?;
    if to.is_empty() {
        return Err(Refusal::bad_request("there is no recipient; add ?to=NUMBER or ?group=NAME"));
    }
    let options =
        call.signed(SubmitOptions { priority: Some(Priority::High), ..SubmitOptions::default() });
    let (queued, folded, repeated) =
        patiently(|| call.app.queue.submit_alert(&to, &alert, &options)).await?;
    Ok(answer(StatusCode::ACCEPTED, &Outcome { queued, folded, repeated }))
}
