//! The web service: it alone touches the HTTP port, and is a client of the other services.

mod api;
mod auth;
mod fields;
mod guard;
mod live;
mod pages;
mod refusal;
mod server;

use std::net::SocketAddr;
use std::sync::Arc;

use anyhow::Context;
use axum::{Router, middleware};
use foxgate_bus::queue::{Accepted, QueueProxy, SubmitOptions};
use foxgate_bus::simulator::SimulatorProxy;
use foxgate_bus::system::{SystemProxy, follow_settings};
use foxgate_bus::users::UsersProxy;
use foxgate_bus::{patiently, random_token};
use tokio::net::TcpListener;
use zbus::Connection;

pub use api::message_json;

struct App {
    connection: Connection,
    queue: QueueProxy<'static>,
    system: SystemProxy<'static>,
    /// Under `demo`.
    simulator: Option<SimulatorProxy<'static>>,
    auth: auth::Auth,
    live: live::Live,
}

type State = axum::extract::State<Arc<App>>;

/// Returns only on an error.
pub async fn run(connection: &Connection, listen: SocketAddr, is_demo: bool) -> anyhow::Result<()> {
    // For the log level.
    let _settings = follow_settings(connection).await?;
    let app = App {
        connection: connection.clone(),
        queue: QueueProxy::new(connection).await?,
        system: SystemProxy::new(connection).await?,
        simulator: Some(SimulatorProxy::new(connection).await?).filter(|_| is_demo),
        auth: auth::Auth::new(UsersProxy::new(connection).await?),
        live: live::Live::new(connection).await?,
    };
    let routes = Router::new().merge(api::routes()).merge(pages::routes());
    let routes = routes.layer(middleware::from_fn(guard::guard)).with_state(Arc::new(app));

    let listener =
        TcpListener::bind(listen).await.with_context(|| format!("cannot listen on {listen}"))?;
    log::info!("listening on http://{}", listener.local_addr()?);
    foxgate_bus::announce_ready()?;
    server::serve(listener, routes).await
}

impl App {
    /// With a key of its own, the call can be repeated if the queue restarts under it.
    async fn submit(
        &self,
        to: &[String],
        text: &str,
        mut options: SubmitOptions,
    ) -> Result<Vec<Accepted>, refusal::Refusal> {
        guard::no_nul(to.iter().map(String::as_str).chain([text]).chain(options.modem.as_deref()))?;
        options.idempotency_key.get_or_insert_with(random_token);
        Ok(patiently(|| self.queue.submit(to, text, &options)).await?)
    }
}
