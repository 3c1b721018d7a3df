//! The JSON API.

mod extract;
mod messages;
mod shapes;
mod system;

use std::sync::Arc;

use axum::Router;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{any, get, post};
use foxgate_bus::{modem, patiently};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::refusal::Refusal;
use crate::{App, State};
use extract::{AnyCaller, Caller, Json};
pub use shapes::message_json;

type Reply = Result<Response, Refusal>;

pub fn routes() -> Router<Arc<App>> {
    let no_method = async || {
        Refusal::new(StatusCode::METHOD_NOT_ALLOWED, "this route does not take that method")
    };
    Router::new()
        .route("/healthz", get(health))
        .route("/api/v1/messages", get(messages::list).post(messages::send))
        .route("/api/v1/messages/{id}", get(messages::get).delete(messages::delete))
        .route("/api/v1/status", get(status))
        .route("/api/v1/password", post(set_password))
        .merge(system::routes())
        .method_not_allowed_fallback(no_method)
        .route("/api/{*rest}", any(async || no_route()))
}

fn no_route() -> Refusal {
    Refusal::new(StatusCode::NOT_FOUND, "there is no such route")
}

pub fn answer(status: StatusCode, body: &Value) -> Response {
    (status, [(header::CONTENT_TYPE, "application/json")], format!("{body}\n")).into_response()
}

async fn health(app: State) -> Reply {
    let unhealthy = |cause| Refusal::new(StatusCode::SERVICE_UNAVAILABLE, cause);
    let summary = app.queue.summary().await.map_err(|error| unhealthy(error.cause()))?;
    summary.refusal.map_or(Ok(answer(StatusCode::OK, &json!({ "status": "ok" }))), |cause| {
        Err(unhealthy(cause))
    })
}

async fn status(app: State, _: Caller) -> Reply {
    let summary = patiently(|| app.queue.summary()).await?;
    Ok(answer(
        StatusCode::OK,
        &shapes::status_json(&summary, &modem::statuses(&app.connection).await?),
    ))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct NewPassword {
    password: String,
}

async fn set_password(
    app: State,
    AnyCaller(user): AnyCaller,
    Json(new): Json<NewPassword>,
) -> Reply {
    app.auth.set_password(&user, &new.password).await?;
    Ok(StatusCode::NO_CONTENT.into_response())
}
