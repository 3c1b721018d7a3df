//! One request on a connection of its own, of whose answer only the status counts.

use base64::prelude::{BASE64_STANDARD, Engine};
use foxgate_settings::{Settings, Url};
use hyper::StatusCode;
use hyper::header::{AUTHORIZATION, CONNECTION, HOST, USER_AGENT};
use hyper::http::request::Builder;
use hyper_util::rt::TokioIo;

use crate::wire::{AGENT, connect, in_time};

pub async fn exchange(
    url: &Url,
    request: Builder,
    body: String,
    settings: &Settings,
) -> anyhow::Result<StatusCode> {
    let request =
        request.header(HOST, &url.authority).header(USER_AGENT, AGENT).header(CONNECTION, "close");
    let stream = connect((&url.host, url.port), url.has_tls, settings).await?;
    let (mut sender, connection) =
        hyper::client::conn::http1::handshake(TokioIo::new(stream)).await?;
    let (request, connection) = (request.body(body), tokio::spawn(connection));
    let response = in_time(async { anyhow::Ok(sender.send_request(request?).await?) }).await;
    connection.abort();
    Ok(response?.status())
}

/// `login` is `user:password`.
pub fn with_login(request: Builder, login: impl AsRef<[u8]>) -> Builder {
    request.header(AUTHORIZATION, format!("Basic {}", BASE64_STANDARD.encode(login)))
}

pub fn answer(status: StatusCode) -> String {
    format!("the server answered {status}")
}
