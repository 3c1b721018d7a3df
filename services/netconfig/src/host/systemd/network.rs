//! The address and the name, through networkd and hostnamed.

use std::path::Path;

use foxgate_bus::Result;
use foxgate_bus::systemd::{HOSTNAMED, NETWORKD};
use foxgate_settings::Network;
use zbus::Connection;

use super::{holds, write};

/// It is on the card, so the box finds its network even if netconfig fails.
const KEPT: &str = "/etc/systemd/network/20-foxgate.network";
/// It sorts first, so it wins, and it is in RAM, so a reboot undoes it.
const TRIAL: &str = "/run/systemd/network/10-foxgate-trial.network";
/// Is there from the first write until networkd has read the files.
const STALE: &str = "/run/foxgate/network-is-stale";

pub async fn apply(bus: &Connection, kept: &Network, trial: Option<&Network>) -> Result<()> {
    let stale = Path::new(STALE);
    // A trial's file goes last, so that a confirmed address never goes back for a moment.
    for (path, content) in [(KEPT, Some(file(kept))), (TRIAL, trial.map(file))] {
        if !holds(path.as_ref(), content.as_deref()) {
            write(stale, Some(String::new())).await?;
            write(path.as_ref(), content).await?;
        }
    }
    if stale.exists() {
        NETWORKD.call(bus, "Reload", &()).await?;
        write(stale, None).await?;
    }
    let name = &kept.hostname.value.0;
    if !holds("/etc/hostname".as_ref(), Some(&format!("{name}\n"))) {
        HOSTNAMED.call(bus, "SetStaticHostname", &(name, false)).await?;
    }
    Ok(())
}

fn file(network: &Network) -> String {
    let mut lines = vec![
        "# Written from foxgate.toml.\n[Match]\nName=eth0\n\n[Network]\nLinkLocalAddressing=no"
            .into(),
    ];
    lines.extend(network.dns.iter().map(|server| format!("DNS={}", server.value.0)));
    if network.dhcp {
        // A reservation on the server goes by the MAC address.
        lines.push("DHCP=ipv4\n\n[DHCPv4]\nClientIdentifier=mac\nUseHostname=no".into());
        lines.push(format!("Hostname={}", network.hostname.value.0));
    } else {
        let (address, length) = (network.address.value.0, network.netmask.value.prefix_length);
        lines.extend(network.gateway.iter().map(|gateway| format!("Gateway={}", gateway.value.0)));
        lines.push(format!("ConfigureWithoutCarrier=yes\n\n[Address]\nAddress={address}/{length}"));
        lines.extend(network.broadcast.iter().map(|to| format!("Broadcast={}", to.value.0)));
    }
    lines.join("\n") + "\n"
}
