//! Accepts connections, within limits that suit the board.

use std::convert::Infallible;
use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use axum::Router;
use axum::body::{Body, HttpBody};
use axum::http::header;
use axum::response::Response;
use foxgate_bus::crowd::{Crowd, Lease};
use futures_util::TryFutureExt;
use http_body_util::BodyExt;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::time::timeout;
use tokio_rustls::TlsAcceptor;

const MAX_CONNECTIONS: usize = 128;
/// Each has buffers of its own.
const MAX_TLS_CONNECTIONS: usize = 32;
const MAX_BUFFER: usize = 32 * 1024;
/// For a request's headers, which is also how long a connection may idle.
const HEADER_TIMEOUT: Duration = Duration::from_secs(15);
/// What the board needs for the handshakes of a full port.
const HANDSHAKE_TIME: Duration = Duration::from_secs(10);
/// For the next piece of a download.
const PIECE_TIME: Duration = Duration::from_secs(10);
const LINGER: Duration = Duration::from_secs(2);
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);

/// Where a request came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Peer(pub IpAddr);

/// How a request reached the box.
#[derive(Debug, Clone, Copy)]
pub struct Door {
    pub address: SocketAddr,
    pub is_secure: bool,
}

pub async fn serve(listener: TcpListener, routes: Router, tls: Option<TlsAcceptor>) -> Infallible {
    let most = if tls.is_some() { MAX_TLS_CONNECTIONS } else { MAX_CONNECTIONS };
    let mut crowd = Crowd::new(most);
    loop {
        match listener.accept().await {
            Ok((stream, peer)) => {
                let (routes, tls) = (routes.clone(), tls.clone());
                // A client that breaks off is no concern of the log's.
                let serve = async move |lease| {
                    drop(greet(stream, Peer(peer.ip()), lease, routes, tls).await)
                };
                crowd.admit(peer.ip(), serve).await;
            }
            Err(error) => {
                log::warn!("cannot accept a connection: {error}");
                tokio::time::sleep(ACCEPT_PAUSE).await;
            }
        }
    }
}

/// Whether a request to the server at `address` gets an answer.
pub async fn answers(address: SocketAddr) -> bool {
    let ask = async {
        let mut stream = TcpStream::connect(address).await?;
        stream.write_all(b"HEAD /icon.svg HTTP/1.0\r\n\r\n").await?;
        stream.read_u8().await
    };
    ask.await.is_ok()
}

async fn greet(
    stream: TcpStream,
    peer: Peer,
    lease: Lease,
    routes: Router,
    tls: Option<TlsAcceptor>,
) -> std::io::Result<()> {
    stream.set_nodelay(true)?;
    let door = Door { address: stream.local_addr()?, is_secure: tls.is_some() };
    let stream: Box<dyn Stream> = match tls {
        Some(tls) => {
            timeout(HEADER_TIMEOUT, stream.peek(&mut [0])).await??;
            lease.hold_for(HANDSHAKE_TIME);
            Box::new(timeout(HEADER_TIMEOUT, tls.accept(stream)).await??)
        }
        None => Box::new(stream),
    };
    converse(stream, peer, door, lease, routes).await
}

trait Stream: AsyncRead + AsyncWrite + Unpin + Send {}

impl<T: AsyncRead + AsyncWrite + Unpin + Send> Stream for T {}

async fn converse(
    mut stream: Box<dyn Stream>,
    peer: Peer,
    door: Door,
    lease: Lease,
    routes: Router,
) -> std::io::Result<()> {
    let routes = TowerToHyperService::new(routes);
    let service = service_fn(|mut request: hyper::Request<_>| {
        request.extensions_mut().insert(peer);
        request.extensions_mut().insert(door);
        request.extensions_mut().insert(lease.clone());
        routes.call(request).map_ok(|response| while_it_flows(response, lease.clone()))
    });
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(HEADER_TIMEOUT).max_buf_size(MAX_BUFFER);
    let _ = http.serve_connection(TokioIo::new(&mut stream), service).await;

    // Closing on an unread body would reset the connection, and lose the refusal that says why.
    let _ = timeout(LINGER, stream.shutdown()).await;
    timeout(LINGER, tokio::io::copy(&mut stream, &mut tokio::io::sink())).await?.map(drop)
}

/// A download keeps its place while it moves. A browser opens its stream of news again by itself.
fn while_it_flows(response: Response, lease: Lease) -> Response {
    let is_news =
        response.headers().get(header::CONTENT_TYPE).is_some_and(|it| it == "text/event-stream");
    lease.release();
    if is_news || response.size_hint().exact().is_some() {
        return response;
    }
    let renew = move |frame| {
        lease.hold_for(PIECE_TIME);
        frame
    };
    response.map(|body| Body::new(body.map_frame(renew)))
}
