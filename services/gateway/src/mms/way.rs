//! The way to the MMSC, and where it may lead. Anybody can send a notification with any URL, and
//! none may reach the owner's own network.

use std::io;
use std::net::{IpAddr, SocketAddr};
use std::sync::Arc;

use anyhow::Context as _;
use foxgate_settings::{Bearer, Settings};
use tokio::io::AsyncReadExt;
use tokio::net::{TcpStream, lookup_host};

use super::link::Link;
use crate::context::Context;
use crate::wire::in_time;

const PROXY_PORT: u16 = 80;

/// Trying again with the same settings is of no use.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Forbidden(pub String);

pub struct Way<'a> {
    pub context: &'a Context,
    pub settings: Arc<Settings>,
    modem: Option<String>,
    link: Option<Link>,
}

impl<'a> Way<'a> {
    pub fn new(context: &'a Context, modem: Option<String>) -> Self {
        Self { context, settings: context.settings(), modem, link: None }
    }

    /// Dials, if that is needed and has not been done.
    pub async fn open(&mut self) -> anyhow::Result<()> {
        if self.settings.mms.bearer == Bearer::Ppp && self.link.is_none() {
            let modem = self.modem.as_deref().context("no modem is running")?;
            self.link = Some(Link::raise(self.context, modem, &self.settings.mms).await?);
        }
        Ok(())
    }

    /// Ends when the data call does, if there is one.
    pub fn dropped(&self) -> io::Result<impl Future<Output = ()> + use<>> {
        let bearer = self.link.as_ref().map(Link::bearer).transpose()?;
        Ok(async move {
            match bearer {
                Some(mut bearer) => drop(bearer.read_u8().await),
                None => std::future::pending().await,
            }
        })
    }

    /// To a host, or to the proxy in its place.
    pub async fn connect(&mut self, host: &str, port: u16) -> anyhow::Result<TcpStream> {
        self.open().await?;
        let mms = &self.settings.mms;
        let proxy = mms
            .proxy
            .as_ref()
            .map(|it| (it.value.host.as_str(), it.value.port.unwrap_or(PROXY_PORT)));
        let (host, port) = proxy.unwrap_or((host, port));
        let unreachable = || format!("cannot reach {host}:{port}");
        if let Some(link) = &mut self.link {
            return link.connect(host, port).await.with_context(unreachable);
        }
        let mmsc = &mms.mmsc.as_ref().context("MMS is not set up")?.value;
        let elsewhere = || Forbidden(format!("it is at {host}:{port}, which is not the MMSC"));
        anyhow::ensure!(proxy.is_some() || host.eq_ignore_ascii_case(&mmsc.host), elsewhere());
        let found = in_time(lookup_host((host, port))).await.with_context(unreachable)?;
        // An MMSC in the owner's network shares its machine with other services.
        let is_allowed =
            |it: &SocketAddr| proxy.is_some() || port == mmsc.port || is_public(it.ip());
        let addresses: Vec<_> = found.filter(is_allowed).collect();
        anyhow::ensure!(!addresses.is_empty(), elsewhere());
        in_time(TcpStream::connect(&addresses[..])).await.with_context(unreachable)
    }
}

fn is_public(address: IpAddr) -> bool {
    match address.to_canonical() {
        IpAddr::V4(it) => {
            let is_shared = matches!(it.octets(), [0, ..] | [100, 64..128, ..]);
            !(it.is_private() || it.is_loopback() || it.is_link_local() || is_shared)
        }
        // A LAN's own machines have global addresses.
        IpAddr::V6(_) => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_address_that_a_lan_may_have_is_public() {
        let is_public = |text: &str| is_public(text.parse().unwrap());
        let own = "127.0.0.2 10.1.2.3 192.168.0.1 172.31.0.1 169.254.1.1 100.64.0.1 0.0.0.0 ::1 ::ffff:10.0.0.1 2001:db8::1";
        assert_eq!(own.split(' ').find(|it| is_public(it)), None);
        assert!(is_public("198.51.100.7"));
    }
}
