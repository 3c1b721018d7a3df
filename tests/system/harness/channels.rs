//! The gateway's channels through the API.

use serde_json::{Value, json};

use super::{Answer, Gateway, eventually, wait_until};

impl Gateway {
    pub fn channel(&self, start: &str) -> Value {
        let named = |it: &&Value| it["name"].as_str().unwrap().starts_with(start);
        eventually(start, || {
            self.get("/api/v1/channels")["channels"].as_array()?.iter().find(named).cloned()
        })
    }

    #[track_caller]
    pub fn wait_for_backlog(&self, channel: &str, backlog: u32, is_failing: bool) {
        wait_until("the backlog", || {
            let state = self.channel(channel);
            state["backlog"] == backlog && state["failing"] == is_failing
        });
    }

    pub fn test_channel(&self, channel: &str) -> Answer {
        self.post("/api/v1/channels/test", json!({ "channel": self.channel(channel)["name"] }))
    }

    /// Oldest first.
    #[track_caller]
    pub fn wait_for_asides(&self, count: usize) -> Vec<Value> {
        let all = || self.get("/api/v1/set-aside")["entries"].as_array().cloned();
        eventually("asides", || all().filter(|all| all.len() >= count)).into_iter().rev().collect()
    }

    #[track_caller]
    pub fn wait_for_air(&self, count: usize) -> Vec<String> {
        wait_until("the air", || self.texts_on_air().len() >= count);
        wait_until("an empty queue", || self.get("/api/v1/status")["outgoing"] == 0);
        self.texts_on_air()
    }
}
