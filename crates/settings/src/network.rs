//! `[network]`: the box's own address and name.

use std::net::Ipv4Addr;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{Parsed, Ranged};

/// The resolver uses no more.
const MAX_DNS_SERVERS: usize = 3;

#[derive(Debug, Clone, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct Network {
    pub dhcp: bool,
    pub address: Parsed<HostAddress>,
    pub netmask: Parsed<Netmask>,
    pub broadcast: Option<Parsed<Address>>,
    pub gateway: Option<Parsed<HostAddress>>,
    pub dns: Vec<Parsed<HostAddress>>,
    pub hostname: Parsed<HostName>,
    /// Seconds until a change that is on trial is undone.
    pub confirm_within: Ranged<5, 3600>,
}

impl Default for Network {
    fn default() -> Self {
        Self {
            dhcp: false,
            address: Parsed::known("192.168.0.98"),
            netmask: Parsed::known("255.255.255.0"),
            broadcast: None,
            gateway: None,
            dns: Vec::new(),
            hostname: Parsed::known("foxgate"),
            confirm_within: Ranged(120),
        }
    }
}

impl Network {
    pub fn contains(&self, other: Ipv4Addr) -> bool {
        let mask = self.netmask.value.mask();
        self.address.value.0 & mask == other & mask
    }

    /// The key that does not fit the others, and why.
    pub(crate) fn conflict(&self) -> Option<(&'static str, String)> {
        let (address, netmask) = (self.address.value.0, self.netmask.value);
        let subnet = format!("{}/{}", address & netmask.mask(), netmask.prefix_length);
        let not_a_host = |other: Ipv4Addr| {
            let is_an_end = [address & netmask.mask(), address | !netmask.mask()].contains(&other);
            is_an_end.then(|| format!("{other} is the first or last address of {subnet}"))
        };
        let outside =
            |other| (!self.contains(other)).then(|| format!("{other} is outside {subnet}"));
        let own = |other| (other == address).then(|| format!("{other} is the box's own address"));
        let too_many = || format!("the limit is {MAX_DNS_SERVERS} servers");
        let gateway = self.gateway.as_ref().map(|gateway| gateway.value.0);
        let broadcast = self.broadcast.as_ref().map(|broadcast| broadcast.value.0);
        let fixed = [
            ("network.address", not_a_host(address)),
            ("network.gateway", gateway.and_then(|it| outside(it).or(own(it)).or(not_a_host(it)))),
            ("network.broadcast", broadcast.and_then(|it| outside(it).or(own(it)))),
        ];
        let dns = ("network.dns", (self.dns.len() > MAX_DNS_SERVERS).then(too_many));
        let mut checks = fixed.into_iter().filter(|_| !self.dhcp).chain([dns]);
        checks.find_map(|(key, problem)| Some((key, problem?)))
    }
}

/// Four decimal numbers. Leading zeros, as a keypad writes them, do not make one octal.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Address(pub Ipv4Addr);

impl FromStr for Address {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let octet = |part: &str| part.parse().ok().filter(|_| !part.starts_with('+'));
        let octets: Option<Vec<u8>> = text.trim().split('.').map(octet).collect();
        let octets = octets.and_then(|octets| <[u8; 4]>::try_from(octets).ok());
        let problem = || format!("{text:?} is not an address like 192.168.0.98");
        octets.map(|octets| Self(octets.into())).ok_or_else(problem)
    }
}

/// An address that a machine on a network can have.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct HostAddress(pub Ipv4Addr);

impl FromStr for HostAddress {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let Address(address) = text.parse()?;
        match address.octets()[0] {
            0 | 127 | 224.. => Err(format!("{address} is reserved, and no machine can have it")),
            _ => Ok(Self(address)),
        }
    }
}

/// `255.255.255.0`, `24` or `/24`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Netmask {
    pub prefix_length: u8,
}

impl Netmask {
    pub fn mask(self) -> Ipv4Addr {
        (!u32::MAX.checked_shr(self.prefix_length.into()).unwrap_or(0)).into()
    }
}

impl FromStr for Netmask {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (dotted, length) =
            (text.parse().ok(), text.trim().trim_start_matches('/').parse().ok());
        let mut masks = (1..=30).map(|prefix_length| Self { prefix_length });
        masks
            .find(|it| dotted == Some(Address(it.mask())) || length == Some(it.prefix_length))
            .ok_or_else(|| format!("{text:?} is not a mask like 255.255.255.0"))
    }
}

/// The name or address of a machine.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct HostName(pub String);

impl FromStr for HostName {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let is_label = |label: &str| {
            (1..=63).contains(&label.len())
                && label.trim_matches('-') == label
                && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
        };
        let is_valid = name.len() <= 64 && name.split('.').all(is_label);
        let rule = "a host name is up to 64 letters, digits, dashes and dots";
        is_valid.then(|| Self(name.to_owned())).ok_or(rule)
    }
}
