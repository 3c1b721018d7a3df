//! Feeds one channel from its own position in the event log.

use std::sync::Arc;
use std::time::Duration;

use foxgate_bus::gateway::{Aside, SCRIPTS, reader};
use foxgate_bus::queue::Event;
use foxgate_bus::system::LiveSettings;
use tokio::time::sleep;

use crate::backoff::Backoff;
use crate::channels::{self, Channel, Failure};
use crate::context::{Context, brief};

const SECONDS_OF_GRACE: u32 = 30;
const BATCH: u32 = 50;

struct Pump {
    context: Arc<Context>,
    name: String,
    settings: LiveSettings,
    backoff: Backoff,
    /// The next event may have got through already, before a crash or a lost answer.
    is_in_doubt: bool,
}

/// Gives the name back once the channel is no longer set up.
pub async fn pump(context: Arc<Context>, name: String) -> String {
    let (mut queue, settings) = (context.queue_changed.clone(), context.live_settings.clone());
    let mut unblocked = context.unblocked.subscribe();
    let mut pump = Pump { context, name, settings, backoff: Backoff::default(), is_in_doubt: true };
    loop {
        pump.settings.mark_unchanged();
        let Some(channel) = pump.open().await else { return pump.name };
        let pause = pump.drain(channel).await.err().map(|failure| {
            pump.context.note_error(&pump.name, &failure.cause(), true);
            pump.backoff.pause()
        });
        tokio::select! {
            () = queue.next(), if pause.is_none() => {}
            () = sleep(pause.unwrap_or_default()), if pause.is_some() => {}
            _ = pump.settings.changed() => {}
            _ = unblocked.changed() => {}
        }
    }
}

impl Pump {
    /// A script that is being replaced is missing for a moment, which must not cost its backlog.
    async fn open(&self) -> Option<Box<dyn Channel>> {
        for _ in 0..if self.name == SCRIPTS { SECONDS_OF_GRACE } else { 0 } {
            if let Some(channel) = channels::open(&self.context, &self.name) {
                return Some(channel);
            }
            sleep(Duration::from_secs(1)).await;
        }
        channels::open(&self.context, &self.name)
    }

    /// The channel, with its connection, lives only while there is work.
    async fn drain(&mut self, mut channel: Box<dyn Channel>) -> Result<(), Failure> {
        let (kinds, context) = (channel.kinds(), self.context.clone());
        while !channel.is_paused() {
            let events = self.context.events.read(&reader(&self.name), BATCH).await?;
            let Some(last) = events.last() else { break };
            let mut acknowledged = None;
            for event in events.iter().filter(|event| kinds.contains(&event.kind)) {
                if self.settings.has_changed().unwrap_or(false) {
                    return Ok(());
                }
                let _under_way = context.deliveries.read().await;
                if self.deliver(&mut *channel, event).await? {
                    self.acknowledge(event).await;
                    acknowledged = Some(event.id);
                }
                self.recover();
            }
            if acknowledged != Some(last.id) {
                self.acknowledge(last).await;
            }
        }
        // A pause says nothing of whether the other side is back.
        if !channel.is_paused() {
            self.recover();
        }
        Ok(())
    }

    /// False if there was nothing to deliver, which is not worth a commit of its own.
    async fn deliver(&mut self, channel: &mut dyn Channel, event: &Event) -> Result<bool, Failure> {
        let was_in_doubt = std::mem::replace(&mut self.is_in_doubt, true);
        match channel.deliver(event, was_in_doubt).await {
            Ok(()) => {}
            Err(Failure::Moot) => {
                self.is_in_doubt = was_in_doubt;
                return Ok(false);
            }
            Err(Failure::Lasting(cause)) => {
                let aside = Aside::of_event(&self.name, event, brief(&cause));
                self.context.ledger.set_aside(&event.key(), &aside).await?;
                self.context.note_error(&self.name, &cause, false);
            }
            Err(passing) => return Err(passing),
        }
        self.is_in_doubt = false;
        Ok(true)
    }

    /// It waits out a restart of the queue, or the event would be delivered again.
    async fn acknowledge(&mut self, event: &Event) {
        while let Err(error) = self.context.events.acknowledge(&reader(&self.name), event.id).await
        {
            self.context.note_error(&self.name, &error.cause(), true);
            sleep(self.backoff.pause()).await;
        }
    }

    fn recover(&mut self) {
        self.backoff = Backoff::default();
        self.context.note_recovery(&self.name);
    }
}
