//! Asks the carrier's name servers, which the system's resolver must never hear of.

use std::net::Ipv4Addr;
use std::time::Duration;

use anyhow::{Context, bail};
use simple_dns::rdata::RData;
use simple_dns::{CLASS, Name, Packet, PacketFlag, Question, TYPE};
use tokio::net::UdpSocket;

const PORT: u16 = 53;
const TRIES: usize = 4;
const PATIENCE: Duration = Duration::from_secs(6);

pub async fn look_up(
    socket: &UdpSocket,
    servers: &[Ipv4Addr],
    host: &str,
) -> anyhow::Result<Ipv4Addr> {
    let id = u16::from_ne_bytes(foxgate_bus::random());
    let mut query = Packet::new_query(id);
    query.set_flags(PacketFlag::RECURSION_DESIRED);
    query.questions.push(Question::new(Name::new(host)?, TYPE::A.into(), CLASS::IN.into(), false));
    let (query, mut buffer) = (query.build_bytes_vec()?, [0; 512]);
    for server in servers.iter().cycle().take(TRIES) {
        socket.connect((*server, PORT)).await?;
        socket.send(&query).await?;
        if let Ok(Ok(size)) = tokio::time::timeout(PATIENCE, socket.recv(&mut buffer)).await
            && let Ok(reply) = Packet::parse(&buffer[..size])
            && reply.id() == id
        {
            let address = reply.answers.iter().find_map(|record| match &record.rdata {
                RData::A(found) => Some(found.address.into()),
                _ => None,
            });
            return address.context("the carrier does not know this name");
        }
    }
    bail!("the carrier's name servers do not answer")
}
