//! The network as the kernel has it now.

use std::fs;
use std::net::Ipv4Addr;

use foxgate_bus::machine::Link;
use foxgate_settings::Netmask;
use sysinfo::Networks;

const ETHERNET: &str = "eth0";

pub fn read() -> Link {
    let read = |path| fs::read_to_string(path).unwrap_or_default();
    let routes = read("/proc/net/route");
    let (name, gateway) = routes.lines().find_map(default_route).unzip();
    let networks = Networks::new_with_refreshed_list();
    let interface = networks.get(ETHERNET).or_else(|| networks.get(name?));
    let address = interface.and_then(|it| it.ip_networks().iter().find(|ip| ip.addr.is_ipv4()));
    let resolver = read("/etc/resolv.conf");
    let servers = resolver.lines().filter_map(|line| line.strip_prefix("nameserver"));
    Link {
        address: address.map(|ip| ip.addr.to_string()),
        netmask: address.map(|ip| Netmask { prefix_length: ip.prefix }.mask().to_string()),
        gateway: gateway.map(|gateway| gateway.to_string()),
        dns: servers.map(|server| server.trim().to_owned()).collect(),
        mac: interface.map(|interface| interface.mac_address().to_string()),
        ..Link::default()
    }
}

/// The interface and the gateway, if this line of `/proc/net/route` is a default route.
fn default_route(line: &str) -> Option<(&str, Ipv4Addr)> {
    let mut fields = line.split_whitespace();
    let (name, destination, gateway) = (fields.next()?, fields.next()?, fields.next()?);
    let gateway = u32::from_str_radix(gateway, 16).ok().filter(|_| destination == "00000000")?;
    Some((name, gateway.to_ne_bytes().into()))
}
