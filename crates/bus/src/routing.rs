//! `org.foxgate.Queue1.Routing`: users' queues, the rules that fill them, and the polls.

use serde::{Deserialize, Serialize};
use zbus::{Type, proxy};

use crate::Result;

/// The queue of whatever is not routed elsewhere.
pub const DEFAULT: &str = "default";
/// The admins' queue, which holds every message.
pub const HISTORY: &str = "history";

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type)]
pub struct QueueInfo {
    pub name: String,
    pub users: u32,
    pub messages: i64,
}

words!(Test {
    Keyword = 0 => "keyword",
    Sender = 1 => "sender",
    Modem = 2 => "modem",
});

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type)]
pub struct Rule {
    pub id: i64,
    pub test: Test,
    pub value: String,
    pub queue: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type)]
pub struct Poll {
    pub id: i64,
    pub pattern: String,
    pub count: i64,
}

#[proxy(
    interface = "org.foxgate.Queue1.Routing",
    default_service = "org.foxgate.Queue1",
    default_path = "/org/foxgate/Queue1"
)]
pub trait Routing {
    fn queues(&self) -> Result<Vec<QueueInfo>>;

    fn delete_queue(&self, name: &str) -> Result<()>;

    fn rules(&self) -> Result<Vec<Rule>>;

    fn add_rule(&self, test: Test, value: &str, queue: &str) -> Result<i64>;

    fn delete_rule(&self, id: i64) -> Result<()>;
}

#[proxy(
    interface = "org.foxgate.Queue1.Polls",
    default_service = "org.foxgate.Queue1",
    default_path = "/org/foxgate/Queue1"
)]
pub trait Polls {
    fn list(&self) -> Result<Vec<Poll>>;

    fn add(&self, pattern: &str) -> Result<i64>;

    fn delete(&self, id: i64) -> Result<()>;

    fn reset(&self) -> Result<()>;
}
