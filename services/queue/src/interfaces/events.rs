//! `org.foxgate.Queue1.Events`.

use foxgate_bus::Result;
use foxgate_bus::queue::{Event, EventKind};
use zbus::interface;

use crate::worker::Worker;

pub struct Events(pub Worker);

#[interface(name = "org.foxgate.Queue1.Events")]
impl Events {
    /// The events that a reader has not acknowledged, oldest first: Id x, Kind s, At x, Message x.
    /// The first call with a name starts that reader at the end of the log.
    #[zbus(out_args("events"))]
    async fn read(&self, reader: String, limit: u32) -> Result<Vec<Event>> {
        self.0.call(move |engine| engine.read_events(&reader, limit)).await
    }

    /// Moves a reader past an event, durably.
    async fn acknowledge(&self, reader: String, event: i64) -> Result<()> {
        self.0.call(move |engine| engine.acknowledge(&reader, event)).await
    }

    /// For a caller that wants only the news, and no position: the newest event, and which kinds
    /// are among the last 500 after the one given.
    #[zbus(out_args("newest", "kinds"))]
    async fn since(&self, event: i64) -> Result<(i64, Vec<EventKind>)> {
        self.0.call(move |engine| engine.kinds_since(event)).await
    }

    /// Removes a reader, so that the log no longer keeps events for it.
    async fn forget(&self, reader: String) -> Result<()> {
        self.0.call(move |engine| engine.forget_reader(&reader)).await
    }
}
