//! The JSON API. One table makes the router, enforces the roles, and is the OpenAPI document.

mod alerts;
mod call;
mod contacts;
mod gateway;
mod messages;
mod metrics;
mod openapi;
mod polls;
mod route;
mod settings;
mod sieve;
mod status;
mod system;
mod users;

use std::sync::Arc;

use axum::Router;
use axum::extract::Request;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{MethodFilter, any, get, on};
use serde::Serialize;

use crate::refusal::Refusal;
use crate::{App, State};
use call::Call;
pub use call::parse_json;
use route::Route;

type Reply = Result<Response, Refusal>;

pub fn routes() -> Vec<Route> {
    let groups = [
        messages::routes,
        alerts::routes,
        status::routes,
        contacts::routes,
        polls::routes,
        users::routes,
        settings::routes,
        system::routes,
        gateway::routes,
    ];
    groups.into_iter().flat_map(|routes| routes()).collect()
}

pub fn router() -> Router<Arc<App>> {
    let mut router = Router::new()
        .route("/healthz", get(status::health))
        .route("/metrics", get(metrics::show))
        .route(
            "/api/v1/openapi.json",
            get(async || answer(StatusCode::OK, &openapi::document(&routes()))),
        );
    for Route { method, path, access, handler, is_retried, .. } in routes() {
        let handle = async move |app: State, request: Request| {
            let reply = async { handler(&Call::admit(app.0, request, access).await?).await };
            reply.await.map_err(|refusal| if is_retried { refusal.for_a_retry() } else { refusal })
        };
        router =
            router.route(path, on(MethodFilter::try_from(method).expect("a usual method"), handle));
    }
    let no_method = async || {
        Refusal::new(StatusCode::METHOD_NOT_ALLOWED, "this route does not take that method")
    };
    router.method_not_allowed_fallback(no_method).route("/api/{*rest}", any(async || no_route()))
}

fn no_route() -> Refusal {
    Refusal::new(StatusCode::NOT_FOUND, "there is no such route")
}

pub fn answer(status: StatusCode, body: &impl Serialize) -> Response {
    let body = serde_json::to_string(body).unwrap_or_default() + "\n";
    (status, [(header::CONTENT_TYPE, "application/json")], body).into_response()
}

fn ok(body: impl Serialize) -> Reply {
    Ok(answer(StatusCode::OK, &body))
}

fn created(body: impl Serialize) -> Reply {
    Ok(answer(StatusCode::CREATED, &body))
}

fn done() -> Reply {
    Ok(StatusCode::NO_CONTENT.into_response())
}
