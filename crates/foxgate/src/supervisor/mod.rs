//! `foxgate demo` and `foxgate run`: every service on a private bus, without root or systemd.

mod bus;
mod child;
mod control;

use std::ffi::OsString;
use std::fs::DirBuilder;
use std::io::ErrorKind;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, ensure};
use foxgate_bus::logging;
use foxgate_files::DataDir;
use foxgate_settings::ModemName;
use futures_util::future::{join_all, select_all};

use crate::cli::{Demo, Run, demo_data};
use crate::service::{first_password, stop_signal, until};
pub use bus::become_bus;
use child::Child;

pub async fn demo(options: Demo) -> anyhow::Result<()> {
    let data = std::path::absolute(options.data.unwrap_or_else(demo_data))?;
    let port = data.join("simulated-modem");
    supervise(&data, options.listen, &[port], true).await
}

pub async fn run(options: Run) -> anyhow::Result<()> {
    let device = |port: &PathBuf| port.canonicalize().unwrap_or_else(|_| port.clone());
    for (index, port) in options.modems.iter().enumerate() {
        let is_repeat = options.modems[..index].iter().any(|other| device(other) == device(port));
        ensure!(!is_repeat, "the modem {} is given twice", port.display());
    }
    supervise(&std::path::absolute(options.data)?, options.listen, &options.modems, false).await
}

async fn supervise(
    root: &Path,
    listen: SocketAddr,
    ports: &[PathBuf],
    is_demo: bool,
) -> anyhow::Result<()> {
    let data = DataDir::new(root);
    logging::start("foxgate", Some(&data));
    let made = DirBuilder::new().recursive(true).mode(0o750).create(root);
    made.with_context(|| format!("cannot make the data folder {}", root.display()))?;
    let _lock = foxgate_files::lock(root).map_err(|error| match error.kind() {
        ErrorKind::WouldBlock => anyhow!("another foxgate is running in {}", root.display()),
        _ => anyhow!("cannot lock {}: {error}", root.display()),
    })?;
    // On a full disk the services go without their log files.
    let _ = DirBuilder::new().mode(0o700).create(data.logs());
    let orders = control::listen(&data).context("cannot make the control socket")?;
    // A box that has run before goes on with its last valid settings: it may be unattended.
    if !data.last_good_settings().exists() {
        foxgate_netconfig::read_settings(&data.settings()).map_err(|problem| anyhow!(problem))?;
    }

    let option =
        |name: &str, value: &dyn AsRef<std::ffi::OsStr>| [OsString::from(name), value.into()];
    let modem = |(index, port): (usize, &PathBuf)| {
        Child::new(
            &data,
            "modem",
            [option("--name", &ModemName::nth(index).as_str()), option("--port", port)].concat(),
        )
        .named(ModemName::nth(index))
    };
    let web =
        option("--listen", &listen.to_string()).into_iter().chain(is_demo.then(|| "--demo".into()));
    let mut mmsc = Vec::new();
    if is_demo {
        let free = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?.local_addr()?;
        mmsc.extend(option("--listen", &free.to_string()).into_iter().chain(["--demo".into()]));
    }
    let simulator = [&mmsc[..], &option("--port", &ports[0])].concat();
    let simulator = is_demo.then(|| Child::new(&data, "simulator", simulator));
    // Each stage starts after the one before it, and stops before it.
    let mut stages: [Vec<Child>; 5] = [
        vec![Child::new(&data, "bus", vec![])],
        [Child::new(&data, "netconfig", mmsc)].into_iter().chain(simulator).collect(),
        vec![Child::new(&data, "queue", vec![])],
        vec![Child::new(&data, "gateway", vec![])],
        ports
            .iter()
            .enumerate()
            .map(modem)
            .chain(["lcd-panel", "led-buzzer"].map(|name| Child::new(&data, name, vec![])))
            .chain([Child::new(&data, "web", web.collect())])
            .collect(),
    ];

    let life = async {
        for child in stages.iter_mut().flatten() {
            child.start().await?;
        }
        greet(root, is_demo);
        loop {
            let mut children: Vec<_> = stages.iter_mut().flatten().collect();
            let due = async {
                select_all(children.iter_mut().map(|child| Box::pin(child.restart_due()))).await.1
            };
            tokio::select! {
                index = due => children[index].restart(),
                Ok((order, _)) = orders.accept() => drop(control::obey(order, &mut children).await),
            }
        }
    };
    let result = until(stop_signal()?, life).await;
    for stage in stages.iter_mut().rev() {
        join_all(stage.iter_mut().map(Child::stop)).await;
    }
    result
}

fn greet(root: &Path, is_demo: bool) {
    log::info!("running, with its data in {}", root.display());
    if is_demo && first_password().is_none() {
        log::info!("the first login is admin, with the password admin");
    }
}
