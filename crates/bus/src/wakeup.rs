//! Signals, reduced to "look now". A task of their own drains them, because a signal stream that
//! nobody reads stalls its whole connection.

use futures_util::StreamExt;
use futures_util::stream::select_all;
use tokio::sync::{mpsc, watch};
use zbus::{Connection, MatchRule, MessageStream};

const OWNER_CHANGED: &str = "type='signal',sender='org.freedesktop.DBus',member='NameOwnerChanged'";

/// Fires when one of some signals comes, and when their sender comes or goes, since signals are
/// lost while either side is down. Each clone fires on its own.
#[derive(Debug, Clone)]
pub struct Wakeup(watch::Receiver<()>);

impl Wakeup {
    /// For the signal `member` of `service`, whose object has the path that follows from its name.
    /// Instances, such as each modem, are included.
    pub async fn on_signal(
        connection: &Connection,
        service: &str,
        member: &str,
    ) -> zbus::Result<Self> {
        let path = service.replace('.', "/");
        let signal = format!("type='signal',path_namespace='/{path}',member='{member}'");
        Self::on_rules(connection, &[signal, owner_rule(service)]).await
    }

    /// For any signal of systemd's manager, which sends them only after a call of `Subscribe`.
    pub async fn on_systemd(connection: &Connection) -> zbus::Result<Self> {
        let rule = "type='signal',interface='org.freedesktop.systemd1.Manager'";
        Self::on_rules(connection, &[rule.to_owned()]).await
    }

    /// Only for the coming and going of `service`.
    pub async fn on_restart(connection: &Connection, service: &str) -> zbus::Result<Self> {
        Self::on_rules(connection, &[owner_rule(service)]).await
    }

    async fn on_rules(connection: &Connection, rules: &[String]) -> zbus::Result<Self> {
        let mut streams = Vec::new();
        for rule in rules {
            streams.push(subscribe(connection, rule).await?);
        }
        let (sender, receiver) = watch::channel(());
        let mut signals = select_all(streams);
        tokio::spawn(
            async move { while signals.next().await.is_some() && sender.send(()).is_ok() {} },
        );
        Ok(Self(receiver))
    }

    /// Returns at once if something happened since the last time.
    pub async fn next(&mut self) {
        if self.0.changed().await.is_err() {
            // The bus is gone, which the service's main task is about to notice.
            std::future::pending().await
        }
    }
}

/// The names of the instances of `service` as they leave the bus: `GSM1` for a modem.
pub async fn departures(
    connection: &Connection,
    service: &'static str,
) -> zbus::Result<mpsc::UnboundedReceiver<String>> {
    let mut changes = subscribe(connection, &owner_rule(service)).await?;
    let (sender, receiver) = mpsc::unbounded_channel();
    tokio::spawn(async move {
        while let Some(Ok(change)) = changes.next().await {
            if let Ok((name, _, owner)) = change.body().deserialize::<(String, String, String)>()
                && let Some(instance) = name.strip_prefix(service).filter(|_| owner.is_empty())
                && sender.send(instance.trim_start_matches('.').to_owned()).is_err()
            {
                break;
            }
        }
    });
    Ok(receiver)
}

fn owner_rule(service: &str) -> String {
    format!("{OWNER_CHANGED},arg0namespace='{service}'")
}

async fn subscribe(connection: &Connection, rule: &str) -> zbus::Result<MessageStream> {
    MessageStream::for_match_rule(MatchRule::try_from(rule)?, connection, None).await
}
