//! Messages and modems through the API.

use serde_json::{Value, json};

use super::{Client, PHONE, eventually, wait_until};

impl Client {
    #[track_caller]
    pub fn send(&self, text: &str) -> i64 {
        self.send_with(text, json!({}))
    }

    #[track_caller]
    pub fn send_with(&self, text: &str, options: Value) -> i64 {
        let mut message = json!({ "to": [PHONE], "text": text });
        message.as_object_mut().unwrap().extend(options.as_object().unwrap().clone());
        let answer = self.post("/api/v1/messages", message);
        assert_eq!(answer.status, 202, "{}", answer.text);
        answer["messages"][0]["id"].as_i64().unwrap()
    }

    pub fn message(&self, id: i64) -> Value {
        self.get(&format!("/api/v1/messages/{id}")).clone()
    }

    #[track_caller]
    pub fn wait_for(&self, id: i64, status: &str) -> Value {
        eventually(&format!("message {id} is {status}"), || {
            Some(self.message(id)).filter(|m| m["status"] == status)
        })
    }

    #[track_caller]
    pub fn wait_for_reason(&self, id: i64, reason: &str) {
        wait_until(reason, || self.message(id)["waiting_for"].to_string().contains(reason));
    }

    /// All of a folder, oldest first.
    pub fn folder(&self, folder: &str) -> Vec<Value> {
        let (mut messages, mut cursor) = (Vec::new(), Some(String::new()));
        while let Some(from) = cursor {
            let page =
                self.get(&format!("/api/v1/messages?folder={folder}&limit=500&cursor={from}"));
            messages.extend(page["messages"].as_array().unwrap().clone());
            cursor = page["next"].as_str().map(str::to_owned);
        }
        messages.reverse();
        messages
    }

    pub fn texts(&self, folder: &str) -> Vec<String> {
        self.folder(folder)
            .iter()
            .map(|message| message["text"].as_str().unwrap().to_owned())
            .collect()
    }

    pub fn modem_status(&self) -> Value {
        self.get("/api/v1/status")["modems"][0].clone()
    }

    /// An empty `fault` waits for the first modem to be ready.
    #[track_caller]
    pub fn wait_for_fault(&self, fault: &str) {
        wait_until(&format!("the fault {fault:?}"), || match self.modem_status() {
            status if fault.is_empty() => status["ready"] == true,
            status => status["fault"].to_string().contains(fault),
        });
    }
}
