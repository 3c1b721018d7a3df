//! An HTTP client for one gateway.

use std::ops::Deref;
use std::time::Duration;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde_json::Value;
use ureq::http::{HeaderMap, Request};

#[derive(Clone)]
pub struct Client {
    pub address: String,
    headers: Vec<(String, String)>,
}

/// It reads as its JSON.
pub struct Answer {
    pub status: u16,
    pub headers: HeaderMap,
    pub text: String,
    pub bytes: Vec<u8>,
    json: Value,
}

impl Deref for Answer {
    type Target = Value;

    fn deref(&self) -> &Value {
        &self.json
    }
}

impl Answer {
    #[track_caller]
    pub fn assert_refused(&self, status: u16, cause: &str) {
        assert_eq!(self.status, status, "{}", self.text);
        super::assert_has(self["error"].as_str().expect("a JSON error"), cause);
    }
}

impl Client {
    pub fn new(address: &str) -> Self {
        Self { address: address.to_owned(), headers: Vec::new() }
    }

    pub fn with(&self, name: &str, value: &str) -> Self {
        let mut client = self.clone();
        client.headers.retain(|(other, _)| other != name);
        client.headers.push((name.to_owned(), value.to_owned()));
        client
    }

    pub fn logged_in(&self, name: &str, password: &str) -> Self {
        self.with(
            "authorization",
            &format!("Basic {}", BASE64_STANDARD.encode(format!("{name}:{password}"))),
        )
    }

    pub fn get(&self, path: &str) -> Answer {
        self.request("GET", path, b"").unwrap()
    }

    pub fn post(&self, path: &str, body: impl ToString) -> Answer {
        self.request("POST", path, body.to_string().as_bytes()).unwrap()
    }

    pub fn send_bytes(&self, path: &str, body: impl AsRef<[u8]>) -> Answer {
        self.request("POST", path, body.as_ref()).unwrap()
    }

    pub fn patch(&self, path: &str, body: impl ToString) -> Answer {
        self.request("PATCH", path, body.to_string().as_bytes()).unwrap()
    }

    pub fn delete(&self, path: &str) -> Answer {
        self.request("DELETE", path, b"").unwrap()
    }

    pub fn put(&self, path: &str, body: impl ToString) -> Answer {
        self.request("PUT", path, body.to_string().as_bytes()).unwrap()
    }

    /// False also when nothing answers soon, as at an address that the box has left.
    pub fn is_healthy(&self) -> bool {
        let answer = self.exchange("GET", "/healthz", b"", Some(Duration::from_secs(2)));
        answer.is_ok_and(|answer| answer.status == 200)
    }

    pub fn request(&self, method: &str, path: &str, body: &[u8]) -> Result<Answer, ureq::Error> {
        self.exchange(method, path, body, Some(super::give_up()))
    }

    fn exchange(
        &self,
        method: &str,
        path: &str,
        body: &[u8],
        timeout: Option<Duration>,
    ) -> Result<Answer, ureq::Error> {
        let config =
            ureq::Agent::config_builder().http_status_as_error(false).max_redirects(0).proxy(None);
        let agent = config.timeout_global(timeout).build().new_agent();
        let request =
            Request::builder().method(method).uri(format!("http://{}{path}", self.address));
        let request =
            self.headers.iter().fold(request, |request, (name, value)| request.header(name, value));
        let response = if body.is_empty() {
            agent.run(request.body(())?)
        } else {
            agent.run(request.body(body)?)
        };
        let (head, mut body) = response?.into_parts();
        let bytes = body.with_config().limit(u64::MAX).read_to_vec()?;
        let text = String::from_utf8_lossy(&bytes).into_owned();
        let json = serde_json::from_str(&text).unwrap_or_default();
        Ok(Answer { status: head.status.as_u16(), headers: head.headers, text, bytes, json })
    }
}
