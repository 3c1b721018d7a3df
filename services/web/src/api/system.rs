//! The machine: its network, clock, services and power.

use axum::http::StatusCode;
use foxgate_bus::json::time;
use foxgate_bus::{Error, clock, patiently};
use serde_json::{Value, json};

use super::route::route;
use super::settings::{Object, change_of};
use super::{Call, Reply, Route, answer, done, ok};
use crate::fields::not_a_time;
use crate::refusal::Refusal;
use crate::visit::ADMIN;

const DEFAULT_LOG_LINES: u32 = 100;

pub fn routes() -> Vec<Route> {
    vec![
        route!(GET "/system", ADMIN, details, "Versions, memory, disk and problems")
            .gives::<Object>(200),
        route!(POST "/system/{action}", ADMIN, power, "reboot, shutdown or factory-reset"),
        route!(GET "/network", ADMIN, link, "The network as it is now").gives::<Object>(200),
        route!(PUT "/network", ADMIN, try_network, "Try out keys of [network]")
            .takes::<Object>()
            .gives::<Object>(202),
        route!(POST "/network/confirm", ADMIN, confirm, "Keep the network on trial; call it at the new address"),
        route!(POST "/network/rollback", ADMIN, roll_back, "Undo the network on trial"),
        route!(POST "/ping", ADMIN, ping, "Ping a host").takes::<Ping>().gives::<Object>(200),
        route!(GET "/time", ADMIN, now, "The time and its zone").gives::<Object>(200),
        route!(PUT "/time", ADMIN, set_time, "Set keys of [time], and the time").takes::<Object>(),
        route!(GET "/services", ADMIN, services, "The services and their states")
            .gives::<Object>(200),
        route!(POST "/services/{name}/{action}", ADMIN, control, "start, stop or restart a service"),
        route!(GET "/log", ADMIN, log, "The end of a log")
            .query(&["service", "lines"])
            .gives::<Object>(200),
        route!(PUT "/ssh", ADMIN, set_ssh, "Set root's keys or password").takes::<Ssh>(),
    ]
}

#[derive(serde::Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
struct Ping {
    host: String,
}

#[derive(serde::Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
struct Ssh {
    root_password: Option<String>,
    keys: Option<Vec<String>>,
}

async fn details(call: &Call) -> Reply {
    let it = patiently(|| call.app.machine.details()).await?;
    ok(json!({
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
    }))
}

async fn power(call: &Call) -> Reply {
    call.power(call.path.get("action")).await?;
    done()
}

async fn link_json(call: &Call) -> Result<Value, Refusal> {
    let it = patiently(|| call.app.network.link()).await?;
    let trial =
        it.trial_left.map(|left| json!({ "seconds_left": left, "address": it.trial_address }));
    Ok(
        json!({ "address": it.address, "netmask": it.netmask, "gateway": it.gateway, "dns": it.dns, "mac": it.mac, "trial": trial }),
    )
}

async fn link(call: &Call) -> Reply {
    ok(link_json(call).await?)
}

async fn try_network(call: &Call) -> Reply {
    call.try_network(&change_of("network.", call.json().await?)?).await?;
    Ok(answer(StatusCode::ACCEPTED, &link_json(call).await?))
}

async fn confirm(call: &Call) -> Reply {
    call.confirm_network().await?;
    done()
}

async fn roll_back(call: &Call) -> Reply {
    call.app.network.roll_back().await?;
    done()
}

async fn ping(call: &Call) -> Reply {
    let microseconds = call.app.network.ping(&call.json::<Ping>().await?.host).await?;
    ok(json!({ "milliseconds": f64::from(microseconds) / 1000.0 }))
}

async fn now(call: &Call) -> Reply {
    let (now, synchronized) = patiently(|| call.app.clock.now()).await?;
    ok(
        json!({ "time": time(now), "zone": clock::zone().iana_name(), "synchronized": synchronized }),
    )
}

async fn set_time(call: &Call) -> Reply {
    let mut fields: Object = call.json().await?;
    let parse = |time: Value| {
        time.as_str().and_then(|it| it.parse().ok()).ok_or_else(|| not_a_time("time"))
    };
    let time = fields.remove("time").map(parse).transpose()?.map(jiff::Timestamp::as_second);
    call.change_time(&change_of("time.", fields)?, time).await?;
    done()
}

async fn services(call: &Call) -> Reply {
    ok(json!({ "services": patiently(|| call.app.units.list()).await? }))
}

async fn control(call: &Call) -> Reply {
    call.control(call.path.get("name"), call.path.get("action")).await?;
    done()
}

async fn log(call: &Call) -> Reply {
    let lines = call.query.given("lines").map_or(Ok(DEFAULT_LOG_LINES), |lines| lines.parse());
    let lines = lines.map_err(|_| Error::invalid("lines must be a number"))?;
    let lines =
        patiently(|| call.app.units.log(call.query.get("service"), lines)).await?.into_iter();
    let lines = lines.map(
        |it| json!({ "at": time(it.at), "level": it.level, "source": it.source, "text": it.text }),
    );
    ok(json!({ "lines": lines.collect::<Vec<_>>() }))
}

async fn set_ssh(call: &Call) -> Reply {
    match call.json().await? {
        Ssh { keys: Some(keys), root_password: None } => call.set_ssh_keys(&keys).await?,
        Ssh { keys: None, root_password: Some(password) } => {
            call.set_root_password(&password).await?
        }
        _ => return Err(Refusal::bad_request("give either keys or root_password")),
    }
    done()
}
