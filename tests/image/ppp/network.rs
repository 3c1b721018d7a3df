//! The carrier's network: one machine, with a name server and a port that leads to the MMSC.

use std::collections::VecDeque;
use std::io::{ErrorKind, Read, Write};
use std::net::{Ipv4Addr, TcpStream};

use simple_dns::rdata::RData;
use simple_dns::{CLASS, Packet, ResourceRecord};
use smoltcp::iface::{Config, Interface, SocketHandle, SocketSet};
use smoltcp::phy::{self, DeviceCapabilities, Medium};
use smoltcp::socket::{tcp, udp};
use smoltcp::time::Instant;
use smoltcp::wire::{HardwareAddress, IpCidr};

use super::CARRIER;

pub const HOST: &str = "mmsc.carrier.test";
pub const PORT: u16 = 8002;
const CONNECTIONS: usize = 4;

pub struct Network {
    interface: Interface,
    wire: Wire,
    sockets: SocketSet<'static>,
    names: SocketHandle,
    connections: Vec<(SocketHandle, Option<TcpStream>)>,
    mmsc: String,
}

impl Network {
    pub fn new(mmsc: &str) -> Self {
        let (mut wire, mut sockets) = (Wire::default(), SocketSet::new(Vec::new()));
        let mut interface =
            Interface::new(Config::new(HardwareAddress::Ip), &mut wire, Instant::now());
        interface.update_ip_addrs(|all| {
            all.push(IpCidr::new(Ipv4Addr::from(CARRIER).into(), 24)).unwrap()
        });
        let packets = || udp::PacketBuffer::new(vec![udp::PacketMetadata::EMPTY; 4], vec![0; 2048]);
        let mut names = udp::Socket::new(packets(), packets());
        names.bind(53).unwrap();
        let listen = |_| {
            let bytes = || tcp::SocketBuffer::new(vec![0; 8192]);
            let mut socket = tcp::Socket::new(bytes(), bytes());
            socket.listen(PORT).unwrap();
            (sockets.add(socket), None)
        };
        let connections = (0..CONNECTIONS).map(listen).collect();
        Self {
            interface,
            wire,
            names: sockets.add(names),
            sockets,
            connections,
            mmsc: mmsc.to_owned(),
        }
    }

    pub fn take(&mut self, packet: Vec<u8>) {
        self.wire.from_box.push_back(packet);
    }

    /// The packets for the box.
    pub fn poll(&mut self) -> Vec<Vec<u8>> {
        self.interface.poll(Instant::now(), &mut self.wire, &mut self.sockets);
        let names = self.sockets.get_mut::<udp::Socket>(self.names);
        if let Ok((reply, asker)) = names.recv().map(|(query, asker)| (look_up(query), asker)) {
            names.send_slice(&reply, asker).unwrap();
        }
        for (handle, stream) in &mut self.connections {
            let socket = self.sockets.get_mut::<tcp::Socket>(*handle);
            if socket.can_recv() {
                let stream = stream.get_or_insert_with(|| TcpStream::connect(&self.mmsc).unwrap());
                stream.set_nonblocking(false).unwrap();
                socket.recv(|bytes| (bytes.len(), drop(stream.write_all(bytes)))).unwrap();
                stream.set_nonblocking(true).unwrap();
            }
            if let Some(stream) = stream.as_mut().filter(|_| socket.can_send()) {
                let forward = |room: &mut [u8]| match stream.read(room) {
                    Ok(count) => (count, count == 0),
                    Err(error) => (0, error.kind() != ErrorKind::WouldBlock),
                };
                socket.send(forward).unwrap().then(|| socket.close());
            }
        }
        std::mem::take(&mut self.wire.to_box)
    }
}

fn look_up(query: &[u8]) -> Vec<u8> {
    let mut reply = Packet::parse(query).unwrap().into_reply();
    let name = Some(reply.questions[0].qname.clone()).filter(|name| name.to_string() == HOST);
    let address = RData::A(Ipv4Addr::from(CARRIER).into());
    reply.answers.extend(name.map(|name| ResourceRecord::new(name, CLASS::IN, 60, address)));
    reply.build_bytes_vec().unwrap()
}

#[derive(Default)]
struct Wire {
    from_box: VecDeque<Vec<u8>>,
    to_box: Vec<Vec<u8>>,
}

struct Arrival(Vec<u8>);

struct Departure<'a>(&'a mut Vec<Vec<u8>>);

impl phy::Device for Wire {
    type RxToken<'a> = Arrival;
    type TxToken<'a> = Departure<'a>;

    fn receive(&mut self, _: Instant) -> Option<(Arrival, Departure<'_>)> {
        Some((Arrival(self.from_box.pop_front()?), Departure(&mut self.to_box)))
    }

    fn transmit(&mut self, _: Instant) -> Option<Departure<'_>> {
        Some(Departure(&mut self.to_box))
    }

    fn capabilities(&self) -> DeviceCapabilities {
        let mut capabilities = DeviceCapabilities::default();
        (capabilities.medium, capabilities.max_transmission_unit) = (Medium::Ip, 1500);
        capabilities
    }
}

impl phy::RxToken for Arrival {
    fn consume<R, F: FnOnce(&[u8]) -> R>(self, take: F) -> R {
        take(&self.0)
    }
}

impl phy::TxToken for Departure<'_> {
    fn consume<R, F: FnOnce(&mut [u8]) -> R>(self, size: usize, fill: F) -> R {
        self.0.push(vec![0; size]);
        fill(self.0.last_mut().unwrap())
    }
}
