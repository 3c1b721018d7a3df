//! Channels whose connection outlives a delivery. It has a task of its own, which takes parcels.

use std::sync::Mutex;

use tokio::sync::{mpsc, oneshot};

use crate::channels::Failure;
use crate::context::{Context, lock};
use crate::wire::in_time;

pub struct Parcel {
    /// Of MQTT.
    pub topic: String,
    pub body: Vec<u8>,
    pub outcome: Outcome,
}

/// For the other side's acknowledgement.
pub type Outcome = oneshot::Sender<Result<(), Failure>>;

#[derive(Default)]
pub struct Links(Mutex<Vec<(String, mpsc::Sender<Parcel>)>>);

impl Context {
    /// The link is up for as long as what this returns is kept.
    pub fn open_link(&self, channel: &str) -> mpsc::Receiver<Parcel> {
        let (sender, parcels) = mpsc::channel(1);
        let mut links = lock(&self.links.0);
        links.retain(|(_, link)| !link.is_closed());
        links.push((channel.to_owned(), sender));
        self.unblocked.send_replace(());
        parcels
    }

    /// The newest, since an older one may be dead without knowing it.
    pub fn link(&self, channel: &str) -> Option<mpsc::Sender<Parcel>> {
        let links = lock(&self.links.0);
        links
            .iter()
            .rfind(|(name, link)| name == channel && !link.is_closed())
            .map(|it| it.1.clone())
    }
}

pub async fn hand_over(
    link: mpsc::Sender<Parcel>,
    topic: String,
    body: Vec<u8>,
) -> Result<(), Failure> {
    let (outcome, answer) = oneshot::channel();
    in_time(async {
        let _ = link.send(Parcel { topic, body, outcome }).await;
        answer.await.map_err(|_| anyhow::anyhow!("the other side closed the connection"))
    })
    .await?
}
