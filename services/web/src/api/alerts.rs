//! `/api/v1/alerts`: the webhook of Alertmanager, which is Grafana's too.

use axum::http::StatusCode;
use foxgate_bus::contacts::Audience;
use foxgate_bus::queue::{Priority, SubmitOptions};
use foxgate_bus::{Error, patiently};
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
    let alert = call.json::<Notification>().await?.into_alert();
    let alert = alert.ok_or_else(|| Refusal::bad_request("alerts: there are none"))?;
    let to = recipients(call).await?;
    let options =
        call.signed(SubmitOptions { priority: Some(Priority::High), ..SubmitOptions::default() });
    let (queued, folded, repeated) =
        patiently(|| call.app.queue.submit_alert(&to, &alert, &options)).await?;
    Ok(answer(StatusCode::ACCEPTED, &Outcome { queued, folded, repeated }))
}

/// Nobody retries a refusal, so a contact that has been deleted must not cost the others their alarm.
async fn recipients(call: &Call) -> Result<Vec<String>, Refusal> {
    let resolve = async |typed: &[String], groups: &[String]| {
        let audience = Audience {
            typed: Some(typed.into()),
            groups: Some(groups.into()),
            ..Audience::default()
        };
        patiently(|| call.app.contacts.resolve(&audience)).await
    };
    let mut problem = "there is no recipient; add ?to=NUMBER or ?group=NAME".to_owned();
    let (mut typed, mut groups) = (Vec::new(), Vec::new());
    for (field, known) in [("to", &mut typed), ("group", &mut groups)] {
        for name in call.query.all(field).flat_map(|list| split_list(list, &[','])) {
            let one = [name];
            match if field == "to" { resolve(&one, &[]).await } else { resolve(&[], &one).await } {
                Err(Error::Invalid(cause)) => {
                    log::warn!("an alert cannot go to all of its recipients: {cause}");
                    problem = cause;
                }
                _ => known.extend(one),
            }
        }
    }
    Some(resolve(&typed, &groups).await?)
        .filter(|to| !to.is_empty())
        .ok_or_else(|| Refusal::bad_request(problem))
}
