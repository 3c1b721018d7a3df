//! A web server that notes its requests.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Mutex};

use serde_json::Value;

use super::{eventually, own_address};

pub struct Hook {
    pub url: String,
    status: Arc<Mutex<u16>>,
    /// The headers and body of each request, with the status that it got.
    pub requests: Receiver<(HashMap<String, String>, String, u16)>,
}

impl Hook {
    pub fn new() -> Self {
        let (address, status, (sender, requests)) =
            (own_address(), Arc::new(Mutex::new(200)), channel());
        let (listener, answer) = (TcpListener::bind(&address).unwrap(), status.clone());
        std::thread::spawn(move || {
            for stream in listener.incoming() {
                let mut stream = BufReader::new(stream.unwrap());
                let lines = stream
                    .by_ref()
                    .lines()
                    .map_while(Result::ok)
                    .take_while(|line| !line.is_empty());
                let pair = |line: String| {
                    line.split_once(' ').map(|(name, value)| (name.to_owned(), value.to_owned()))
                };
                let headers: HashMap<_, _> = lines.filter_map(pair).collect();
                let (mut body, status) = (String::new(), *answer.lock().unwrap());
                let _ = stream
                    .by_ref()
                    .take(headers.get("content-length:").map_or(0, |it| it.parse().unwrap()))
                    .read_to_string(&mut body);
                let _ = write!(
                    stream.get_mut(),
                    "HTTP/1.1 {status} X\r\nContent-Length: 0\r\nConnection: close\r\n\r\n"
                );
                let _ = sender.send((headers, body, status));
            }
        });
        Self { url: format!("http://{address}/sms?a=1"), status, requests }
    }

    pub fn answer(&self, status: u16) {
        *self.status.lock().unwrap() = status;
    }

    /// The next one that got this status.
    #[track_caller]
    pub fn next(&self, status: u16) -> (HashMap<String, String>, String, Value) {
        let (headers, body, _) =
            eventually("a request", || self.requests.try_iter().find(|it| it.2 == status));
        (headers, body.clone(), serde_json::from_str(&body).unwrap_or_default())
    }
}
