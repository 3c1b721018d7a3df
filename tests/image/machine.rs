//! netconfig against the real systemd.

use serde_json::json;

use crate::guest::*;
use crate::harness::*;

const ADDRESSES: &str = "ip -4 -o address show eth0";

#[test]
fn an_address_changes_at_once_and_rolls_back_unless_it_is_confirmed() {
    let mut guest = Guest::new();
    let [new, leased] = ["192.168.0.99:80", "192.168.0.15:80"]
        .map(|to| Client::new(&guest.forward(to)).logged_in("admin", PASSWORD));
    guest.set_up();
    let old = guest.api.clone();
    assert!(old.post("/api/v1/ping", json!({ "host": "192.168.0.2" }))["milliseconds"].is_number());
    old.post("/api/v1/ping", json!({ "host": "192.168.0.77" }))
        .assert_refused(503, "does not answer");

    let trial = old.put("/api/v1/network", json!({ "confirm_within": 15 }));
    assert!((110..=120).contains(&trial["trial"]["seconds_left"].as_u64().unwrap()));
    assert_eq!(old.post("/api/v1/network/confirm", "").status, 204);
    assert_eq!(old.put("/api/v1/network", json!({ "address": "192.168.0.99" })).status, 202);
    guest.wait_for_output(ADDRESSES, "192.168.0.99/24");
    guest.wait_for_output(ADDRESSES, "192.168.0.98/24");
    wait_until("the old address", || old.is_healthy());
    assert!(!guest.sh(ADDRESSES).contains("192.168.0.99"));

    old.put("/api/v1/network", json!({ "confirm_within": 600 }));
    old.post("/api/v1/network/confirm", "");
    let change = json!({
        "address": "192.168.0.99", "netmask": "255.255.248.0", "broadcast": "192.168.7.255",
        "gateway": "192.168.0.2", "dns": ["192.168.0.3"], "hostname": "cupboard",
    });
    old.put("/api/v1/network", change);
    wait_until("the new address", || new.is_healthy());
    let confirm = "busctl call org.foxgate.System1 /org/foxgate/System1 org.foxgate.System1.Network Confirm s";
    assert_has(guest.try_sh(&format!("{confirm} 192.168.0.98")).0, "from the box's new address");
    assert_eq!(new.post("/api/v1/network/confirm", "").status, 204);
    guest.wait_for_output("hostname", "cupboard");
    guest.wait_for_output(ADDRESSES, "192.168.0.99/21 brd 192.168.7.255");
    wait_until("the gateway and DNS", || {
        let link = new.get("/api/v1/network");
        link["gateway"] == "192.168.0.2" && link["dns"] == json!(["192.168.0.3"])
    });

    new.put("/api/v1/network", json!({ "dhcp": true }));
    wait_until("a lease", || leased.is_healthy());
    guest.cut_power();
    guest.switch_on();
    wait_until("the confirmed address", || new.is_healthy());
    guest.log_in();
    guest.assert_healthy();
}

#[test]
fn it_works_in_2040_and_keeps_its_data_until_a_factory_reset() {
    let mut guest = Guest::new();
    guest.set_up();
    guest.assert_works("before");
    // It restarts timesyncd, which the next change must switch off all the same.
    guest.api.set_up(json!({ "time": { "zone": "Europe/London" } }));
    for (time, local) in
        [("2031-01-15T12:00:00Z", "2031-01-15 13:0"), ("2040-07-01T12:00:00Z", "2040-07-01 14:0")]
    {
        let answer = guest
            .api
            .put("/api/v1/time", json!({ "ntp": false, "zone": "Europe/Rome", "time": time }));
        assert_eq!(answer.status, 204, "{}", answer.text);
        assert_has(guest.sh("date '+%F %T'"), local);
    }
    guest.assert_works("in 2040");
    guest.assert_healthy();

    assert_eq!(guest.api.post("/api/v1/system/reboot", "").status, 204);
    guest.log_in();
    guest.assert_healthy();
    assert_has(guest.sh("cat /run/foxgate/check.log"), "clean");
    assert!(!guest.sh("cat /run/foxgate/check.log").contains("recovering"));
    assert_has(guest.sh("date '+%F %T'; journalctl -n1 -o short-iso"), "2040-07-01T14:");
    guest.assert_works("after the reboot");
    let inbox = guest.api.folder("inbox");
    assert_eq!(guest.api.texts("inbox"), ["before", "in 2040", "after the reboot"]);
    assert_has(&inbox[2]["created_at"], "2040-07-01T12:");
    guest.sh("touch /tmp/new; [ -f /tmp/new ] && grep -l 'Received: 40-07-01 14:' /mnt/flash/spool/incoming/*");

    assert_eq!(guest.api.post("/api/v1/system/factory-reset", "").status, 204);
    guest.choose_root_password();
    guest.choose_admin_password();
    assert_eq!(guest.api.texts("inbox"), [""; 0]);
    guest.assert_healthy();
    guest.api.post("/api/v1/system/shutdown", "");
    guest.expect("reboot: ");
}
