//! The entities that Home Assistant makes of the box.

use foxgate_settings::Mqtt;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::{node, topic};

const EVENT: &str = "{{ {'event_type': 'received', 'from': value_json.message['from'], 'text': value_json.message.text} | to_json }}";

/// Every topic that the box may have announced before.
pub fn filter(mqtt: &Mqtt) -> String {
    format!("homeassistant/+/{}/+/config", node(mqtt))
}

/// Topics, with what to retain at each.
pub fn entities(mqtt: &Mqtt) -> Vec<(String, Value)> {
    let (node, status) = (node(mqtt), topic(mqtt, "status"));
    let entity = |component: &str, object: &str, name: &str, mut config: Value| {
        config["name"] = name.into();
        config["unique_id"] = format!("{node}-{object}").into();
        config["availability_topic"] = topic(mqtt, "availability").into();
        config["device"] = json!({
            "identifiers": [node], "name": node, "model": "foxgate", "sw_version": env!("CARGO_PKG_VERSION"),
        });
        (format!("homeassistant/{component}/{node}/{object}/config"), config)
    };
    let sensor = |key: &str, name, mut config: Value| {
        config["state_topic"] = status.clone().into();
        config["value_template"] = format!("{{{{ value_json.{key} }}}}").into();
        entity("sensor", key, name, config)
    };
    let notifier = |to: &String| {
        let order = format!("{{{{ {{'to': {}, 'text': value}} | to_json }}}}", json!(to));
        let config = json!({
            "command_topic": format!("{}/send", mqtt.topic.value.0), "command_template": order, "qos": 1,
        });
        entity("notify", &hex::encode(&Sha256::digest(to)[..6]), &format!("SMS to {to}"), config)
    };
    let received = json!({
        "state_topic": topic(mqtt, "received"), "event_types": ["received"], "value_template": EVENT, "qos": 1,
    });
    let ready = json!({
        "state_topic": topic(mqtt, "ready"), "payload_on": "yes", "payload_off": "no", "device_class": "connectivity",
    });
    let signal = json!({
        "device_class": "signal_strength", "unit_of_measurement": "dBm", "state_class": "measurement",
    });
    let fixed = [
        entity("event", "received", "SMS", received),
        entity("binary_sensor", "ready", "Mobile network", ready),
        sensor("signal_dbm", "Signal", signal),
        sensor("operator", "Operator", json!({})),
        sensor("outgoing", "Waiting to be sent", json!({ "state_class": "measurement" })),
    ];
    fixed
        .into_iter()
        .chain(mqtt.notify.iter().map(notifier))
        .filter(|_| mqtt.home_assistant)
        .collect()
}
