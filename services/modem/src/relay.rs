//! The socket at the near end of a data call.

use std::io;
use std::os::fd::OwnedFd;

use tokio::io::AsyncReadExt;
use tokio::net::UnixStream;

#[derive(Default)]
pub struct Relay(Option<UnixStream>);

impl Relay {
    /// Gives the other end.
    pub fn open(&mut self) -> io::Result<OwnedFd> {
        let (own, other) = std::os::unix::net::UnixStream::pair()?;
        own.set_nonblocking(true)?;
        self.0 = Some(UnixStream::from_std(own)?);
        Ok(other.into())
    }

    pub fn close(&mut self) {
        self.0 = None;
    }

    /// What a stalled reader has no room for is lost, as on a serial line.
    pub fn write(&self, bytes: &[u8]) {
        let _ = self
            .0
            .as_ref()
            .map(|socket| rustix::net::send(socket, bytes, rustix::net::SendFlags::NOSIGNAL));
    }

    /// `None` when the other end has gone.
    pub async fn read(&mut self) -> Option<Vec<u8>> {
        let Some(socket) = &mut self.0 else { return std::future::pending().await };
        let mut bytes = Vec::with_capacity(1024);
        socket.read_buf(&mut bytes).await.ok().filter(|count| *count > 0).map(|_| bytes)
    }
}
