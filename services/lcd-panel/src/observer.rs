//! Reads the menu's facts from the other services.

use std::time::Duration;

use foxgate_bus::machine::{MachineProxy, NetworkProxy};
use foxgate_bus::modem::{self, ModemStatus};
use foxgate_bus::queue::{self, EventKind, EventsProxy, QueueProxy, Summary};
use foxgate_bus::{Result, Wakeup};
use tokio::sync::mpsc;
use tokio::time::{sleep, timeout};
use zbus::Connection;

use crate::menu::Facts;

/// Under heavy traffic, the tags are worth no more of the queue's time than this allows.
const SPACING: Duration = Duration::from_millis(500);
/// A message is dealt with in a moment, so its tag stays on for long enough to be seen.
const RECEIVING_TIME: Duration = Duration::from_secs(4);
const MACHINE_TIMEOUT: Duration = Duration::from_secs(3);

pub struct Traffic {
    pub modems: Vec<ModemStatus>,
    pub summary: Option<Summary>,
    pub is_receiving: bool,
}

pub async fn follow_traffic(
    connection: Connection,
    news: mpsc::Sender<Traffic>,
) -> anyhow::Result<()> {
    let mut queue_changed = Wakeup::on_signal(&connection, queue::NAME, "Changed").await?;
    let mut modem_changed =
        Wakeup::on_signal(&connection, modem::NAME, "PropertiesChanged").await?;
    let (queue, events) =
        (QueueProxy::new(&connection).await?, EventsProxy::new(&connection).await?);
    let (mut seen, mut received_at) = (i64::MAX, None);
    loop {
        if let Ok((newest, kinds)) = events.since(seen).await {
            seen = newest;
            received_at = kinds
                .contains(&EventKind::Received)
                .then(tokio::time::Instant::now)
                .or(received_at);
        }
        received_at.take_if(|at| at.elapsed() >= RECEIVING_TIME);
        let modems =
            modem::statuses(&connection).await?.into_iter().map(|(_, status)| status).collect();
        news.send(Traffic {
            modems,
            summary: queue.summary().await.ok(),
            is_receiving: received_at.is_some(),
        })
        .await?;
        sleep(SPACING).await;
        tokio::select! {
            () = queue_changed.next() => {}
            () = modem_changed.next() => {}
            () = sleep(SPACING), if received_at.is_some() => {}
        }
    }
}

/// These are read when a screen opens, since nothing says when they change.
pub async fn read_machine(connection: &Connection, facts: &mut Facts) {
    let read = async || -> Result<_> {
        let link = NetworkProxy::new(connection).await?.link().await?;
        Ok((link, MachineProxy::new(connection).await?.details().await?))
    };
    let Ok(Ok((link, details))) = timeout(MACHINE_TIMEOUT, read()).await else {
        return facts.disk_percent = None;
    };
    [facts.address, facts.gateway] = [link.address, link.gateway].map(|it| it?.parse().ok());
    facts.disk_percent = Some(details.disk_percent());
    facts.disk_megabytes = details.disk_total / 1_000_000;
    facts.has_system_problem = !details.problems.is_empty();
}
