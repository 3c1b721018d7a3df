//! An ICMP echo. On a datagram socket the kernel fills in the identifier and the checksum, and
//! passes on only the replies to this socket.

use std::io::{self, ErrorKind};
use std::net::{SocketAddr, ToSocketAddrs, UdpSocket};
use std::time::{Duration, Instant};

use foxgate_bus::{Error, Result};
use foxgate_settings::HostName;
use rustix::net::{AddressFamily, SocketFlags, SocketType, ipproto, socket_with};

use crate::host::no_reply;

const ECHO_REQUEST: u8 = 8;
const TRIES: u8 = 3;
const WAIT: Duration = Duration::from_secs(1);

pub fn ping(host: &HostName) -> Result<Duration> {
    let found = (host.0.as_str(), 0).to_socket_addrs().ok();
    let address = found.and_then(|mut addresses| addresses.find(SocketAddr::is_ipv4));
    let unknown = || Error::NotFound(format!("the name {} is not known", host.0));
    let address = address.ok_or_else(unknown)?;
    for _ in 0..TRIES {
        match echo(address) {
            Ok(time) => return Ok(time),
            Err(error) if error.kind() == ErrorKind::WouldBlock => {}
            Err(error) if error.kind() == ErrorKind::HostUnreachable => break,
            Err(error) if error.kind() == ErrorKind::NetworkUnreachable => {
                return Err(Error::Unavailable(format!("there is no route to {}", host.0)));
            }
            Err(error) => return Err(Error::Failed(format!("cannot ping: {error}"))),
        }
    }
    Err(no_reply(host))
}

fn echo(address: SocketAddr) -> io::Result<Duration> {
    let (family, kind) = (AddressFamily::INET, SocketType::DGRAM);
    let socket = socket_with(family, kind, SocketFlags::CLOEXEC, Some(ipproto::ICMP))?;
    let socket = UdpSocket::from(socket);
    socket.set_read_timeout(Some(WAIT))?;
    socket.connect(address)?;
    let sent = Instant::now();
    socket.send(&[ECHO_REQUEST, 0, 0, 0, 0, 0, 0, 1])?;
    socket.recv(&mut [0; 64])?;
    Ok(sent.elapsed())
}
