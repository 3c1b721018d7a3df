//! The machine: its network, clock, services and power.

use std::sync::Arc;

use axum::extract::Path;
use axum::http::{StatusCode, Uri};
use axum::response::IntoResponse;
use axum::routing::{get, post, put};
use axum::{Extension, Router};
use foxgate_bus::machine::Link;
use foxgate_bus::system::{Dictionary, to_dictionary};
use foxgate_bus::{Error, patiently};
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::extract::{Caller, Json};
use super::shapes::time;
use super::{Reply, answer};
use crate::fields::Fields;
use crate::guard::no_nul;
use crate::refusal::Refusal;
use crate::server::Door;
use crate::{App, State};

const DEFAULT_LOG_LINES: u32 = 100;

pub fn routes() -> Router<Arc<App>> {
    Router::new()
        .route("/api/v1/system", get(details))
        .route("/api/v1/system/{action}", post(power))
        .route("/api/v1/network", get(link).put(try_network))
        .route("/api/v1/network/confirm", post(confirm))
        .route("/api/v1/network/rollback", post(roll_back))
        .route("/api/v1/ping", post(ping))
        .route("/api/v1/time", get(now).put(set_time))
        .route("/api/v1/services", get(services))
        .route("/api/v1/services/{name}/{action}", post(control))
        .route("/api/v1/log", get(log))
        .route("/api/v1/ssh", put(set_ssh))
}

fn done() -> Reply {
    Ok(StatusCode::NO_CONTENT.into_response())
}

async fn details(app: State, _: Caller) -> Reply {
    let it = patiently(|| app.machine.details()).await?;
    let details = json!({
        "simulated": it.simulated,
        "version": it.version,
        "model": it.model,
        "system": it.system,
        "kernel": it.kernel,
        "uptime": it.uptime,
        "load": it.load,
        "memory_total": it.memory_total,
        "memory_available": it.memory_available,
        "disk_total": it.disk_total,
        "disk_available": it.disk_available,
        "problems": it.problems,
    });
    Ok(answer(StatusCode::OK, &details))
}

async fn power(app: State, _: Caller, Path(action): Path<String>) -> Reply {
    match action.as_str() {
        "reboot" => app.machine.reboot().await?,
        "shutdown" => app.machine.power_off().await?,
        "factory-reset" => app.machine.factory_reset().await?,
        _ => return Err(super::no_route()),
    }
    done()
}

fn link_json(link: &Link) -> Value {
    let trial =
        link.trial_left.map(|left| json!({ "seconds_left": left, "address": link.trial_address }));
    let Link { address, netmask, gateway, dns, mac, .. } = link;
    json!({ "address": address, "netmask": netmask, "gateway": gateway, "dns": dns, "mac": mac, "trial": trial })
}

async fn link(app: State, _: Caller) -> Reply {
    Ok(answer(StatusCode::OK, &link_json(&patiently(|| app.network.link()).await?)))
}

/// The keys of `table` to set, and those given as null to unset.
fn change_of(
    table: &str,
    fields: Map<String, Value>,
) -> Result<(Dictionary, Vec<String>), Refusal> {
    no_nul(fields.keys().map(String::as_str))?;
    let (mut set, mut unset) = (toml::Table::new(), Vec::new());
    for (key, value) in fields.into_iter().map(|(name, value)| (format!("{table}.{name}"), value)) {
        match toml::Value::deserialize(&value) {
            Ok(value) => drop(set.insert(key, value)),
            Err(_) if value.is_null() => unset.push(key),
            Err(error) => return Err(Refusal::bad_request(format!("{key}: {error}"))),
        }
    }
    Ok((to_dictionary(set)?, unset))
}

async fn try_network(app: State, _: Caller, Json(fields): Json<Map<String, Value>>) -> Reply {
    let (set, unset) = change_of("network", fields)?;
    app.network.try_out(set, &unset).await?;
    Ok(answer(StatusCode::ACCEPTED, &link_json(&app.network.link().await?)))
}

async fn confirm(app: State, _: Caller, Extension(door): Extension<Door>) -> Reply {
    app.network.confirm(&door.address.ip().to_canonical().to_string()).await?;
    done()
}

async fn roll_back(app: State, _: Caller) -> Reply {
    app.network.roll_back().await?;
    done()
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Ping {
    host: String,
}

async fn ping(app: State, _: Caller, Json(Ping { host }): Json<Ping>) -> Reply {
    no_nul([host.as_str()])?;
    let microseconds = app.network.ping(&host).await?;
    Ok(answer(StatusCode::OK, &json!({ "milliseconds": f64::from(microseconds) / 1000.0 })))
}

async fn now(app: State, _: Caller) -> Reply {
    let (now, synchronized) = patiently(|| app.clock.now()).await?;
    let zone = foxgate_bus::clock::zone();
    Ok(answer(
        StatusCode::OK,
        &json!({ "time": time(now), "zone": zone.iana_name(), "synchronized": synchronized }),
    ))
}

async fn set_time(app: State, _: Caller, Json(mut fields): Json<Map<String, Value>>) -> Reply {
    let not_a_time = || Refusal::bad_request("time: write it like 2030-01-31T08:00:00+01:00");
    let parse = |time: Value| time.as_str().and_then(|it| it.parse().ok()).ok_or_else(not_a_time);
    let time: Option<jiff::Timestamp> = fields.remove("time").map(parse).transpose()?;
    let (set, unset) = change_of("time", fields)?;
    Ok(app.clock.change(set, &unset, &Vec::from_iter(time.map(|time| time.as_second()))).await?)
        .and_then(|()| done())
}

async fn services(app: State, _: Caller) -> Reply {
    Ok(answer(StatusCode::OK, &json!({ "services": patiently(|| app.units.list()).await? })))
}

async fn control(app: State, _: Caller, Path((name, action)): Path<(String, String)>) -> Reply {
    no_nul([name.as_str()])?;
    match action.as_str() {
        "start" => app.units.start(&name).await?,
        "stop" => app.units.stop(&name).await?,
        "restart" => app.units.restart(&name).await?,
        _ => return Err(super::no_route()),
    }
    done()
}

async fn log(app: State, _: Caller, uri: Uri) -> Reply {
    let query = Fields::of_query(&uri)?;
    let lines = if query.has("lines") { query.get("lines").parse() } else { Ok(DEFAULT_LOG_LINES) };
    let lines = lines.map_err(|_| Error::invalid("lines must be a number"))?;
    let lines = patiently(|| app.units.log(query.get("service"), lines)).await?.into_iter();
    let lines = lines.map(
        |it| json!({ "at": time(it.at), "level": it.level, "source": it.source, "text": it.text }),
    );
    Ok(answer(StatusCode::OK, &json!({ "lines": lines.collect::<Vec<_>>() })))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Ssh {
    root_password: Option<String>,
    keys: Option<Vec<String>>,
}

async fn set_ssh(app: State, _: Caller, Json(ssh): Json<Ssh>) -> Reply {
    no_nul(ssh.keys.iter().flatten().chain(&ssh.root_password).map(String::as_str))?;
    match (ssh.keys, ssh.root_password) {
        (Some(keys), None) => app.machine.set_ssh_keys(&keys).await?,
        (None, Some(password)) => app.machine.set_root_password(&password).await?,
        _ => return Err(Refusal::bad_request("give either keys or root_password")),
    }
    done()
}
