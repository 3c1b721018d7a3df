//! The socket on which netconfig asks for a service to be started or stopped.

use std::time::Duration;
use std::{fs, io};

use foxgate_files::DataDir;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{UnixListener, UnixStream};

use super::child::Child;

const MAX_ORDER: u64 = 100;
const ORDER_TIMEOUT: Duration = Duration::from_secs(2);

pub fn listen(data: &DataDir) -> io::Result<UnixListener> {
    data.with_socket(DataDir::CONTROL, |path| {
        let _ = fs::remove_file(path);
        UnixListener::bind(path)
    })
}

/// An order is empty, or like `Stop GSM1`. The answer is each service's name and state.
pub async fn obey(mut stream: UnixStream, children: &mut [&mut Child]) -> io::Result<()> {
    if stream.peer_cred()?.uid() != rustix::process::geteuid().as_raw() {
        return Ok(());
    }
    let mut order = String::new();
    tokio::time::timeout(ORDER_TIMEOUT, (&mut stream).take(MAX_ORDER).read_to_string(&mut order))
        .await??;
    let mut units: Vec<_> = children.iter_mut().filter(|child| child.is_unit()).collect();
    let states = units.iter().map(|unit| format!("{} {}\n", unit.name(), unit.state()));
    stream.write_all(states.collect::<String>().as_bytes()).await?;
    drop(stream);

    let (verb, name) = order.split_once(' ').unwrap_or_default();
    if let Some(unit) = units.iter_mut().find(|unit| unit.name() == name) {
        if verb != "Start" {
            unit.stop().await;
        }
        if verb != "Stop" {
            unit.resume();
        }
    }
    Ok(())
}
