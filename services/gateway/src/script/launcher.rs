//! Starts the runner: under systemd as a unit with a user of its own, and elsewhere in namespaces.

use std::os::fd::OwnedFd;
use std::process::Stdio;
use std::time::Duration;

use anyhow::Context;
use foxgate_files::DataDir;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::UnixStream;
use tokio::process::Command;
use tokio::sync::{Mutex, OnceCell};

use super::{Ending, Job, Outcome};

const SOCKET: &str = "/run/foxgate-script";
const UNSHARE: [&str; 4] = ["--mount", "--keep-caps", "--map-user=65534", "--map-group=65534"];
const MAX_OUTCOME: u64 = 256 * 1024;
/// Beyond the script's own time, for a slow board to start the unit.
const START_TIME: Duration = Duration::from_secs(60);

pub struct Launcher {
    /// The data folder, where there is no systemd.
    supervised: Option<DataDir>,
    has_namespaces: OnceCell<bool>,
    turn: Mutex<()>,
}

impl Launcher {
    pub fn new(supervised: Option<DataDir>) -> Self {
        Self { supervised, has_namespaces: OnceCell::new(), turn: Mutex::default() }
    }

    /// An error means that nothing has run.
    pub async fn run(&self, job: &Job) -> anyhow::Result<Outcome> {
        let _turn = self.turn.lock().await;
        let runner = match &self.supervised {
            None => UnixStream::connect(SOCKET).await,
            Some(data) => spawn(data, *self.has_namespaces.get_or_init(|| probe(data)).await),
        };
        exchange(runner.context("cannot start a script")?, job).await
    }
}

async fn probe(data: &DataDir) -> bool {
    let job = Job { program: "/bin/true".into(), seconds: 60, megabytes: 64, ..Job::default() };
    let outcome = async { exchange(spawn(data, true)?, &job).await }.await;
    let works = outcome.is_ok_and(|outcome| matches!(outcome.ending, Ending::Status(0)));
    if !works {
        log::warn!("this machine allows no user namespaces, so scripts can read the data folder");
    }
    works
}

fn spawn(data: &DataDir, is_veiled: bool) -> std::io::Result<UnixStream> {
    let (own, theirs) = std::os::unix::net::UnixStream::pair()?;
    let foxgate = std::env::current_exe()?;
    let mut command =
        Command::new(if is_veiled { "unshare".as_ref() } else { foxgate.as_os_str() });
    match is_veiled {
        true => command.args(UNSHARE).arg(&foxgate).args(["script", "--veil"]).arg(data.root()),
        false => command.arg("script"),
    };
    let [input, output] = [theirs.try_clone()?, theirs].map(|it| Stdio::from(OwnedFd::from(it)));
    command.env_remove("NOTIFY_SOCKET").stdin(input).stdout(output).spawn()?;
    own.set_nonblocking(true)?;
    UnixStream::from_std(own)
}

async fn exchange(mut runner: UnixStream, job: &Job) -> anyhow::Result<Outcome> {
    runner.write_all(&serde_json::to_vec(job)?).await?;
    runner.shutdown().await?;
    let (mut runner, mut answer) = (runner.take(MAX_OUTCOME), Vec::new());
    let limit = Duration::from_secs(job.seconds.into()) + START_TIME;
    let _ = tokio::time::timeout(limit, runner.read_to_end(&mut answer)).await;
    Ok(serde_json::from_slice(&answer).unwrap_or_else(|_| Outcome {
        output: String::new(),
        ending: Ending::Broken("it was stopped from outside".to_owned()),
    }))
}
