//! `org.foxgate.Queue1.Routing`.

use foxgate_bus::Result;
use foxgate_bus::routing::{QueueInfo, Rule};
use zbus::interface;

use super::word;
use crate::people::routing;
use crate::worker::Worker;

pub struct Routing(pub Worker);

#[interface(name = "org.foxgate.Queue1.Routing")]
impl Routing {
    /// Each queue's name, users and incoming messages.
    #[zbus(out_args("queues"))]
    async fn queues(&self) -> Result<Vec<QueueInfo>> {
        self.0.read(routing::queues).await
    }

    /// Deletes a queue that has no users, and its rules. Its messages stay in history.
    async fn delete_queue(&self, name: String) -> Result<()> {
        self.0.write(move |db| routing::delete_queue(db, &name)).await
    }

    /// The rules in the order that they are tried: id, test, value and queue.
    #[zbus(out_args("rules"))]
    async fn rules(&self) -> Result<Vec<Rule>> {
        self.0.read(routing::rules).await
    }

    /// Adds a rule at the end. The test is keyword, sender or modem.
    #[zbus(out_args("id"))]
    async fn add_rule(&self, test: &str, value: String, queue: String) -> Result<i64> {
        let test = word("test", test)?;
        self.0.write(move |db| routing::add_rule(db, test, &value, &queue)).await
    }

    /// Deletes a rule.
    async fn delete_rule(&self, id: i64) -> Result<()> {
        self.0.write(move |db| routing::delete_rule(db, id)).await
    }
}
