//! The web service: it alone touches the HTTP port, and is a client of the other services.

mod api;
mod auth;
mod fields;
mod guard;
mod https;
mod live;
mod pages;
mod refusal;
mod server;

use std::net::SocketAddr;
use std::sync::Arc;

use anyhow::Context;
use axum::{Router, middleware};
use foxgate_bus::machine::{ClockProxy, MachineProxy, NetworkProxy, UnitsProxy};
use foxgate_bus::queue::{Accepted, QueueProxy, SubmitOptions};
use foxgate_bus::simulator::SimulatorProxy;
use foxgate_bus::system::{SystemProxy, follow_settings};
use foxgate_bus::users::UsersProxy;
use foxgate_bus::{patiently, random_token, watchdog};
use foxgate_files::DataDir;
use tokio::net::TcpListener;
use zbus::Connection;

pub use api::message_json;

struct App {
    connection: Connection,
    queue: QueueProxy<'static>,
    system: SystemProxy<'static>,
    machine: MachineProxy<'static>,
    network: NetworkProxy<'static>,
    clock: ClockProxy<'static>,
    units: UnitsProxy<'static>,
    /// Under `demo`.
    simulator: Option<SimulatorProxy<'static>>,
    auth: auth::Auth,
    live: live::Live,
}

type State = axum::extract::State<Arc<App>>;

/// Returns only on an error.
pub async fn run(
    connection: &Connection,
    data: DataDir,
    listen: SocketAddr,
    is_demo: bool,
) -> anyhow::Result<()> {
    let settings = follow_settings(connection).await?;
    let app = App {
        connection: connection.clone(),
        queue: QueueProxy::new(connection).await?,
        system: SystemProxy::new(connection).await?,
        machine: MachineProxy::new(connection).await?,
        network: NetworkProxy::new(connection).await?,
        clock: ClockProxy::new(connection).await?,
        units: UnitsProxy::new(connection).await?,
        simulator: Some(SimulatorProxy::new(connection).await?).filter(|_| is_demo),
        auth: auth::Auth::new(UsersProxy::new(connection).await?),
        live: live::Live::new(connection).await?,
    };
    let routes = Router::new().merge(api::routes()).merge(pages::routes());
    let routes = routes.layer(middleware::from_fn(guard::guard)).with_state(Arc::new(app));

    let listener =
        TcpListener::bind(listen).await.with_context(|| format!("cannot listen on {listen}"))?;
    let address = listener.local_addr()?;
    log::info!("listening on http://{address}");
    foxgate_bus::announce_ready()?;
    watchdog::feed_after(connection, move || server::answers(address));
    let certificate = data.certificate();
    tokio::select! {
        never = https::follow(settings, &certificate, routes.clone()) => match never {},
        never = server::serve(listener, routes, None) => match never {},
    }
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
