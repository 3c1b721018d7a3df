//! Packets to and from the broker.

use anyhow::{Context as _, bail, ensure};
use bytes::BytesMut;
use foxgate_settings::{Mqtt, Settings};
use rumqttc::v5::mqttbytes::v5::{
    ConnAckProperties, Connect, ConnectProperties, ConnectReturnCode, LastWill, Login, Packet,
    PubAck, Publish, Unsubscribe,
};
use rumqttc::v5::mqttbytes::{Error, QoS};
use tokio::io::{AsyncReadExt, AsyncWriteExt};

use super::{node, topic};
use crate::wire::{Stream, connect, in_time};

pub const KEEP_ALIVE: u16 = 60;
/// The broker drops a larger one without a word, so this is well above the limit for a request.
const MAX_PACKET: u32 = 1 << 20;
const READ_SIZE: usize = 4096;
/// The broker keeps what is published for the box while it is away.
const SESSION_LIFE: u32 = 30 * 86_400;
const MAX_UNACKNOWLEDGED: u16 = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// The session that the broker has kept.
    Resume,
    /// A session that replaces that one, and leaves nothing behind.
    Forget,
}

pub struct Line {
    stream: Box<dyn Stream>,
    buffer: BytesMut,
    /// What the broker has said of itself.
    pub broker: Option<ConnAckProperties>,
    last_id: u16,
}

impl Line {
    pub async fn open(mqtt: &Mqtt, settings: &Settings, purpose: Purpose) -> anyhow::Result<Self> {
        let server = &mqtt.server.as_ref().context("this channel is not set up")?.value;
        let port = server.port.unwrap_or(if mqtt.tls { 8883 } else { 1883 });
        let stream = connect((&server.host, port), mqtt.tls, settings).await?;
        let mut line = Self { stream, buffer: BytesMut::new(), broker: None, last_id: 0 };
        let properties = ConnectProperties {
            session_expiry_interval: (purpose == Purpose::Resume).then_some(SESSION_LIFE),
            receive_maximum: Some(MAX_UNACKNOWLEDGED),
            max_packet_size: Some(MAX_PACKET),
            ..ConnectProperties::new()
        };
        let hello = Connect {
            keep_alive: KEEP_ALIVE,
            client_id: node(mqtt),
            clean_start: purpose == Purpose::Forget,
            properties: Some(properties),
        };
        let will =
            LastWill::new(topic(mqtt, "availability"), "offline", QoS::AtLeastOnce, true, None);
        let login = mqtt
            .user
            .as_ref()
            .map(|user| Login::new(user, mqtt.password.as_deref().unwrap_or_default()));
        line.send(Packet::Connect(hello, (purpose == Purpose::Resume).then_some(will), login))
            .await?;
        let Packet::ConnAck(answer) = in_time(line.next()).await? else {
            bail!("it does not speak MQTT 5")
        };
        match answer.code {
            ConnectReturnCode::Success => Ok(Self { broker: answer.properties, ..line }),
            ConnectReturnCode::BadUserNamePassword | ConnectReturnCode::NotAuthorized => {
                bail!("the login is wrong")
            }
            code => bail!("the broker answered {code:?}"),
        }
    }

    /// It loses nothing if it is cancelled.
    pub async fn next(&mut self) -> anyhow::Result<Packet> {
        loop {
            match Packet::read(&mut self.buffer, Some(MAX_PACKET)) {
                Err(Error::InsufficientBytes(_)) => self.buffer.reserve(READ_SIZE),
                packet => return packet.context("it does not speak MQTT 5"),
            }
            ensure!(
                self.stream.read_buf(&mut self.buffer).await? > 0,
                "the broker closed the connection; two boxes must not have one name"
            );
        }
    }

    pub async fn send(&mut self, packet: Packet) -> anyhow::Result<()> {
        let mut bytes = BytesMut::new();
        packet.write(&mut bytes, None)?;
        in_time(self.stream.write_all(&bytes)).await?;
        in_time(self.stream.flush()).await
    }

    /// With no acknowledgement.
    pub async fn tell(
        &mut self,
        topic: String,
        payload: impl ToString,
        retain: bool,
    ) -> anyhow::Result<()> {
        let publish = Publish::new(topic, QoS::AtMostOnce, payload.to_string(), None);
        self.send(Packet::Publish(Publish { retain, ..publish })).await
    }

    pub async fn acknowledge(&mut self, publish: &Publish) -> anyhow::Result<()> {
        match publish.qos {
            QoS::AtMostOnce => Ok(()),
            _ => self.send(Packet::PubAck(PubAck::new(publish.pkid, None))).await,
        }
    }

    pub async fn unsubscribe(&mut self, filter: String) -> anyhow::Result<()> {
        let pkid = self.new_id();
        self.send(Packet::Unsubscribe(Unsubscribe { pkid, ..Unsubscribe::new(filter, None) })).await
    }

    /// For the orders to any box.
    pub fn shared_filter(&self, mqtt: &Mqtt) -> String {
        let fleet = &mqtt.topic.value.0;
        match self.broker.as_ref().and_then(|it| it.shared_subscription_available) {
            Some(0) => format!("{fleet}/send"),
            _ => format!("$share/{fleet}/{fleet}/send"),
        }
    }

    pub fn new_id(&mut self) -> u16 {
        self.last_id = self.last_id % u16::MAX + 1;
        self.last_id
    }
}
