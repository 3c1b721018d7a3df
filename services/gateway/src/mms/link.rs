//! A data call with PPP on it, as the gateway holds it: some sockets that can go nowhere else.

use std::net::{Ipv4Addr, SocketAddr};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::time::Duration;

use anyhow::{Context as _, anyhow, ensure};
use foxgate_bus::modem::ModemProxy;
use foxgate_settings::Mms;
use tokio::net::{TcpSocket, TcpStream, UdpSocket};

use super::bearer::{Login, Report, receive, send};
use super::dns;
use super::way::Forbidden;
use crate::context::Context;
use crate::wire::in_time;

const SOCKET: &str = "/run/foxgate-bearer";
/// For the unit to start, and for PPP to agree on an address.
const SETUP_TIME: u32 = 75;

pub struct Link {
    /// Closing it hangs up.
    bearer: UnixStream,
    name_servers: Vec<Ipv4Addr>,
    datagrams: UdpSocket,
    streams: Vec<OwnedFd>,
}

impl Link {
    pub async fn raise(context: &Context, modem: &str, mms: &Mms) -> anyhow::Result<Self> {
        let no_root =
            || Forbidden("PPP needs the installed services; use bearer = \"lan\"".to_owned());
        ensure!(!context.is_supervised, no_root());
        let modem =
            ModemProxy::of(&context.connection, &modem.parse().map_err(|it| anyhow!("{it}"))?)
                .await?;
        let apn = mms.apn.as_ref().map_or("", |apn| &apn.value.0);
        let call = modem.data_call(apn, SETUP_TIME + mms.timeout.0).await?;
        let login = Login { user: mms.user.clone(), password: mms.password.clone() };
        let start = move || {
            let bearer = UnixStream::connect(SOCKET).context("cannot start PPP")?;
            bearer.set_read_timeout(Some(Duration::from_secs(SETUP_TIME.into())))?;
            send(&bearer, &login, &[call.as_fd()])?;
            drop(call);
            anyhow::Ok((receive::<Report>(&bearer).context("PPP did not come up")?, bearer))
        };
        let ((report, mut streams), bearer) = tokio::task::spawn_blocking(start).await??;
        let name_servers = report.map_err(|cause| anyhow!("PPP did not come up: {cause}"))?;
        let datagrams = UdpSocket::from_std(streams.pop().context("there is no socket")?.into())?;
        Ok(Self { bearer, name_servers, datagrams, streams })
    }

    /// It says no more until pppd has ended.
    pub fn bearer(&self) -> std::io::Result<tokio::net::UnixStream> {
        self.bearer.set_nonblocking(true)?;
        tokio::net::UnixStream::from_std(self.bearer.try_clone()?)
    }

    pub async fn connect(&mut self, host: &str, port: u16) -> anyhow::Result<TcpStream> {
        let address = match host.parse() {
            Ok(address) => address,
            Err(_) => dns::look_up(&self.datagrams, &self.name_servers, host).await?,
        };
        let socket =
            TcpSocket::from_std_stream(self.streams.pop().context("there is no socket")?.into());
        in_time(socket.connect(SocketAddr::from((address, port)))).await
    }
}
