//! What is published at a `send` topic.

use foxgate_bus::queue::{Priority, SubmitOptions};
use foxgate_bus::{Error, Result, patiently, random_token};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::context::{Context, brief};

const MAX_SIZE: usize = 64 * 1024;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Order {
    to: Recipients,
    text: String,
    /// Makes a repeat harmless.
    id: Option<Value>,
    flash: Option<bool>,
    report: Option<bool>,
    priority: Option<Priority>,
}

/// Numbers, contacts and groups.
#[derive(Deserialize)]
#[serde(untagged, expecting = "`to` is a text in quotes, or a list of them")]
enum Recipients {
    One(String),
    Many(Vec<String>),
}

#[derive(Deserialize)]
struct Label {
    id: Value,
}

/// The answer to publish, which has an `error` if the order is refused for good. After an error
/// of its own, the broker must give the order again.
pub async fn obey(context: &Context, payload: &[u8]) -> Result<Value> {
    let label = Some(payload)
        .filter(|it| it.len() <= MAX_SIZE)
        .and_then(|it| serde_json::from_slice(it).ok());
    let id = label.map(|label: Label| label.id);
    match submit(context, payload).await {
        Ok(messages) => Ok(json!({ "id": id, "messages": messages })),
        Err(error) if error.is_lasting() => Ok(json!({ "id": id, "error": brief(&error.cause()) })),
        Err(error) => Err(error),
    }
}

async fn submit(context: &Context, payload: &[u8]) -> Result<Vec<i64>> {
    if payload.len() > MAX_SIZE {
        return Err(Error::TooLarge(format!(
            "the body is too large: the limit is {} KB",
            MAX_SIZE >> 10
        )));
    }
    let order: Order =
        serde_json::from_str(&foxgate_files::text::decode(payload)).map_err(Error::invalid)?;
    let typed = match order.to {
        Recipients::One(name) => vec![name],
        Recipients::Many(names) => names,
    };
    if typed.iter().chain([&order.text]).any(|it| it.contains('\0')) {
        return Err(Error::invalid("the input holds a NUL character; check its encoding"));
    }
    let options = SubmitOptions {
        author: Some("mqtt".to_owned()),
        flash: order.flash,
        report: order.report,
        priority: order.priority,
        idempotency_key: Some(order.id.map_or_else(random_token, |id| id.to_string())),
        ..SubmitOptions::default()
    };
    let to = context.resolve(&typed).await?;
    let accepted = patiently(|| context.queue.submit(&to, &order.text, &options)).await?;
    Ok(accepted.into_iter().map(|it| it.id.0).collect())
}
