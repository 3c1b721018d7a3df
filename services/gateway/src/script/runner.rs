//! `foxgate script`: runs one job from its input, within the job's limits.

use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;

use anyhow::Context;
use foxgate_files::{DataDir, text, write_synced};
use rustix::process::{Pid, Resource, Rlimit, Signal, getrlimit, kill_process_group, setrlimit};
use tokio::io::AsyncReadExt;
use tokio::net::unix::pipe::Receiver;
use tokio::process::Command;
use tokio::time::timeout;

use super::{Ending, Job, Outcome, veil};

const BASH: &str = "/bin/bash";
const MAX_OUTPUT: usize = 8 * 1024;
const STACK: u64 = 2 << 20;
/// For the last of the output, which a process that has left the group may hold open for ever.
const LINGER: Duration = Duration::from_millis(200);

pub async fn serve(veiled: Option<DataDir>) -> anyhow::Result<()> {
    veiled.as_ref().map(veil::draw).transpose().context("cannot hide the data folder")?;
    let (job, mut output) = (serde_json::from_reader(io::stdin())?, Vec::new());
    let ending = run(job, &mut output).await;
    let ending = ending.unwrap_or_else(|error| Ending::Broken(format!("it cannot start: {error}")));
    let outcome = Outcome { output: text::unmarked(&output).into_owned(), ending };
    Ok(serde_json::to_writer(io::stdout(), &outcome)?)
}

async fn run(mut job: Job, output: &mut Vec<u8>) -> io::Result<Ending> {
    let scratch = tempfile::tempdir()?;
    if let Some(sample) = &job.sample {
        job.file = scratch.path().join("GSM1.sample");
        fs::write(&job.file, sample)?;
    }
    let mut command = command_for(&runnable(&job.program, scratch.path())?)?;
    let reference = job.reference.filter(|_| job.event.is_some()).map(|it| it.to_string());
    command.args(&job.event).arg(&job.file).args(reference);
    command.envs(job.message.map(|id| ("FOXGATE_MESSAGE", id.to_string())));
    let (reader, writer) = io::pipe()?;
    command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer).process_group(0);
    command.current_dir(job.program.parent().unwrap_or(Path::new("/")));
    let bytes = Some(u64::from(job.megabytes) << 20);
    setrlimit(Resource::Data, Rlimit { current: bytes, maximum: bytes })?;
    // Each thread's stack counts as data.
    setrlimit(Resource::Stack, Rlimit { current: Some(STACK), ..getrlimit(Resource::Stack) })?;
    let mut child = command.spawn().map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => io::Error::other("the program of its #! line is missing"),
        _ => error,
    })?;
    drop(command);

    let group = child.id().and_then(|id| Pid::from_raw(id as i32));
    let end = async {
        let status = timeout(Duration::from_secs(job.seconds.into()), child.wait()).await;
        group.map(|group| kill_process_group(group, Signal::KILL));
        status
    };
    let mut reader = Receiver::from_owned_fd(reader.into())?;
    let (mut end, mut collecting) =
        (std::pin::pin!(end), std::pin::pin!(collect(&mut reader, output)));
    let status = tokio::select! {
        () = &mut collecting => end.await,
        status = &mut end => (status, timeout(LINGER, collecting).await).0,
    };
    let Ok(status) = status else {
        return Ok(Ending::Broken(format!(
            "it was stopped at the limit of {} seconds",
            job.seconds
        )));
    };
    let status = status?;
    let killed = || Ending::Broken(format!("it died of signal {}", status.signal().unwrap_or(0)));
    Ok(status.code().map_or_else(killed, Ending::Status))
}

async fn collect(reader: &mut Receiver, output: &mut Vec<u8>) {
    let mut chunk = [0; 4096];
    while let Ok(count @ 1..) = reader.read(&mut chunk).await {
        output.extend(&chunk[..count.min(MAX_OUTPUT - output.len())]);
    }
}

fn head(program: &Path) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    File::open(program)?.take(256).read_to_end(&mut head).map(|_| head)
}

/// A FoxBox's /bin/sh is bash, and its scripts rely on that. Debian's is not.
fn command_for(program: &Path) -> io::Result<Command> {
    let head = String::from_utf8_lossy(&head(program)?).into_owned();
    let mut words =
        head.lines().next().unwrap_or_default().trim_start_matches("#!").split_whitespace();
    if words.next() != Some("/bin/sh") || !Path::new(BASH).exists() {
        return Ok(Command::new(program));
    }
    let mut bash = Command::new(BASH);
    bash.arg0("sh").args(words).arg(program);
    Ok(bash)
}

/// The script itself, or a mended copy of one that a Windows editor saved or that has no `#!`.
fn runnable(program: &Path, scratch: &Path) -> io::Result<PathBuf> {
    let head = head(program)?;
    if head.starts_with(b"\x7FELF") || (head.starts_with(b"#!") && !head.contains(&b'\r')) {
        return Ok(program.to_owned());
    }
    let script = text::unix_lines(&text::decode(&fs::read(program)?));
    let script = script.trim_start();
    let first_line = if script.starts_with("#!") { "" } else { "#!/bin/sh\n" };
    let copy = scratch.join(program.file_name().unwrap_or_default());
    write_synced(&copy, format!("{first_line}{script}").as_bytes(), 0o700)?;
    Ok(copy)
}
