//! Tells open pages to look again, as server-sent events.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use axum::body::Body;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use foxgate_bus::{Wakeup, indicator, modem, panel, queue, simulator, system};
use futures_util::future::select_all;
use tokio::sync::{Semaphore, watch};
use zbus::Connection;

/// Leaves most connections to other requests.
const MAX_LISTENERS: usize = 16;
/// Pages are rendered again no faster than this.
const SPACING: Duration = Duration::from_millis(500);
/// A write is what shows that a listener has gone.
const HEARTBEAT: Duration = Duration::from_secs(30);

pub struct Live {
    changes: watch::Receiver<()>,
    places: Arc<Semaphore>,
}

impl Live {
    pub async fn new(connection: &Connection) -> zbus::Result<Self> {
        let mut sources = [
            Wakeup::on_signal(connection, queue::NAME, "Changed").await?,
            Wakeup::on_signal(connection, modem::NAME, "PropertiesChanged").await?,
            Wakeup::on_signal(connection, system::NAME, "SettingsChanged").await?,
            Wakeup::on_signal(connection, panel::NAME, "PropertiesChanged").await?,
            Wakeup::on_signal(connection, indicator::NAME, "PropertiesChanged").await?,
            Wakeup::on_signal(connection, simulator::NAME, "Changed").await?,
        ];
        let (sender, changes) = watch::channel(());
        tokio::spawn(async move {
            loop {
                select_all(sources.iter_mut().map(|source| Box::pin(source.next()))).await;
                sender.send_replace(());
                tokio::time::sleep(SPACING).await;
            }
        });
        Ok(Self { changes, places: Arc::new(Semaphore::new(MAX_LISTENERS)) })
    }

    /// The first event comes at once, since the page may have aged while it loaded.
    pub fn stream(&self) -> Response {
        let Ok(place) = self.places.clone().try_acquire_owned() else {
            return StatusCode::SERVICE_UNAVAILABLE.into_response();
        };
        let mut changes = self.changes.clone();
        changes.mark_changed();
        let events = futures_util::stream::unfold((changes, place), |(mut changes, place)| async {
            let event = match tokio::time::timeout(HEARTBEAT, changes.changed()).await {
                Ok(changed) => changed.ok().map(|()| "data: changed\n\n")?,
                Err(_) => ":\n\n",
            };
            Some((Ok::<_, Infallible>(event), (changes, place)))
        });
        ([(header::CONTENT_TYPE, "text/event-stream")], Body::from_stream(events)).into_response()
    }
}
