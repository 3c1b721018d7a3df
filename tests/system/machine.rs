//! netconfig's simulated machine, and the services under the supervisor.

use std::process::Command;

use serde_json::json;

use crate::harness::*;

#[test]
fn a_network_change_is_undone_unless_it_is_confirmed() {
    let gateway = Gateway::start("network.confirm_within = 5", &[]);
    let address_becomes =
        |address| wait_until(address, || gateway.get("/api/v1/network")["address"] == address);
    let saved = || std::fs::read_to_string(gateway.data.join("foxgate.toml")).unwrap();
    assert_eq!(gateway.get("/api/v1/system")["simulated"], true);

    gateway.put("/api/v1/network", json!({ "address": "10.0.0.5" }));
    address_becomes("10.0.0.5");
    address_becomes("192.168.0.98");
    gateway.post("/api/v1/network/confirm", "").assert_refused(404, "its time may have run out");

    gateway.change_setting("network.confirm_within", "i", "3600");
    gateway.put("/api/v1/network", json!({ "address": "10.0.0.6" }));
    address_becomes("10.0.0.6");
    gateway.kill("netconfig");
    address_becomes("192.168.0.98");
    assert!(!saved().contains("10.0.0"));

    gateway.put("/api/v1/network", json!({ "address": "10.0.0.7", "gateway": "10.0.0.1" }));
    assert_eq!(gateway.post("/api/v1/network/confirm", "").status, 204);
    assert_has(saved(), "10.0.0.7");
    assert_eq!(gateway.get("/api/v1/network")["trial"], json!(null));
}

#[test]
fn an_invalid_system_setting_is_refused_by_its_field_and_changes_nothing() {
    let gateway = Gateway::start("", &[]);
    for (path, change, cause) in [
        ("network", json!({ "hostname": "fine", "netmask": "255.0.255.0" }), "network.netmask: "),
        ("network", json!({ "gateway": "10.0.0.1" }), "network.gateway: 10.0.0.1 is outside"),
        ("network", json!({ "dns": ["1.2.3"] }), "network.dns[0]: "),
        ("time", json!({ "zone": "Mars/Olympus" }), "time.zone: "),
        ("time", json!({ "zone": "Europe/Rome", "time": "2040-01-01T00:00:00Z" }), "time.ntp: "),
        ("time", json!({ "ntp": false, "time": "1999-01-01T00:00:00Z" }), "time: the year"),
        ("ssh", json!({ "keys": ["ssh-rsa AAAA"] }), "cut or damaged"),
    ] {
        gateway.put(&format!("/api/v1/{path}"), change).assert_refused(400, cause);
    }
    assert_eq!(std::fs::read_to_string(gateway.data.join("foxgate.toml")).unwrap(), "");
    assert_eq!(gateway.get("/api/v1/network")["trial"], json!(null));
}

#[test]
fn the_time_zone_reaches_the_spool_and_the_clock_is_only_simulated() {
    let gateway = Gateway::ready("", &[]);
    let change =
        json!({ "ntp": false, "zone": "Pacific/Kiritimati", "time": "2040-06-01T12:00:00Z" });
    assert_eq!(gateway.put("/api/v1/time", change).status, 204);
    assert_has(&gateway.get("/api/v1/time")["time"], "2040-06-01T12:0");
    let id = gateway.send("out");
    let sent: jiff::Timestamp =
        gateway.wait_for(id, "sent")["sent_at"].as_str().unwrap().parse().unwrap();
    assert!(sent <= jiff::Timestamp::now());
    let (_, file) = eventually("the file", || gateway.spool_files("sent").pop());
    let local = jiff::tz::Offset::constant(14).to_datetime(sent);
    assert_has(file, &format!("Sent: {}", local.strftime("%y-%m-%d %H:%M:%S")));
}

#[test]
fn a_service_is_stopped_and_started_and_has_a_log() {
    let gateway = Gateway::ready("", &[]);
    assert_eq!(gateway.post("/api/v1/services/GSM1/stop", "").status, 204);
    let stopped = json!({ "name": "GSM1", "state": "inactive" });
    assert_eq!(gateway.get("/api/v1/services")["services"][0], stopped);
    let id = gateway.send("later");
    gateway.wait_for_reason(id, "not running");
    gateway.post("/api/v1/services/GSM1/start", "");
    gateway.wait_for(id, "sent");

    assert_has(&gateway.get("/api/v1/log?service=queue").text, "was sent by GSM1");
    assert!(!gateway.get("/api/v1/log?service=web").text.contains("was sent"));
    gateway.post("/api/v1/services/web/stop", "").assert_refused(403, "nobody could start it");
    gateway.post("/api/v1/services/GSM9/start", "").assert_refused(404, "no service named");
    gateway.post("/api/v1/system/factory-reset", "").assert_refused(503, "no appliance");
}

#[test]
fn https_starts_with_its_setting_and_keeps_its_certificate() {
    let (gateway, address) = (Gateway::start("", &[]), own_address());
    gateway.change_setting("web.https", "s", &address);
    let mut curl = Command::new("curl");
    curl.args(["--silent", "--noproxy", "*", "--cacert"]).arg(gateway.data.join("web/https.pem"));
    curl.args(["--connect-to", &format!("::{address}"), "https://foxgate/healthz"]);
    wait_until("HTTPS", || curl.output().unwrap().stdout.starts_with(b"{\"status\":\"ok\""));
    let certificate = || std::fs::read(gateway.data.join("web/https.pem")).unwrap();
    let first = certificate();
    gateway.kill("web");
    wait_until("HTTPS again", || curl.output().unwrap().status.success());
    assert_eq!(certificate(), first);
}
