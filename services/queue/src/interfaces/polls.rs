//! `org.foxgate.Queue1.Polls`.

use foxgate_bus::Result;
use foxgate_bus::routing::Poll;
use zbus::interface;

use crate::people::polls;
use crate::worker::Worker;

pub struct Polls(pub Worker);

#[interface(name = "org.foxgate.Queue1.Polls")]
impl Polls {
    /// Each pattern's id, text and count.
    #[zbus(out_args("patterns"))]
    async fn list(&self) -> Result<Vec<Poll>> {
        self.0.read(polls::list).await
    }

    /// Starts counting the messages that hold a pattern.
    #[zbus(out_args("id"))]
    async fn add(&self, pattern: String) -> Result<i64> {
        self.0.write(move |db| polls::add(db, &pattern)).await
    }

    /// Deletes a pattern.
    async fn delete(&self, id: i64) -> Result<()> {
        self.0.write(move |db| polls::delete(db, id)).await
    }

    /// Sets every count to zero.
    async fn reset(&self) -> Result<()> {
        self.0.write(polls::reset).await
    }
}
