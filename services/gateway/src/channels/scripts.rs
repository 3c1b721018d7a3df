//! The eventhandler, and after it the custom application.

use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use async_trait::async_trait;
use foxgate_bus::clock::local_time;
use foxgate_bus::gateway::SCRIPTS;
use foxgate_bus::queue::{Event, EventKind, Message};
use foxgate_bus::storage::UserFile;

use super::{Channel, Failure};
use crate::context::{Context, brief};
use crate::script::{Ending, Job, Outcome};

/// A file that the spool refused is moved just after its event is committed.
const MOVE_TIME: Duration = Duration::from_secs(2);
const HANDLED: [(EventKind, &str); 4] = [
    (EventKind::Received, "RECEIVED"),
    (EventKind::Sent, "SENT"),
    (EventKind::Failed, "FAILED"),
    (EventKind::Report, "REPORT"),
];

pub struct Scripts(Arc<Context>);

impl Scripts {
    pub fn open(context: Arc<Context>) -> Option<Self> {
        Some(Self(context)).filter(|scripts| !scripts.kinds().is_empty())
    }

    fn path(&self, script: UserFile) -> PathBuf {
        self.0.data.root().join(script.word())
    }

    fn scripts_for(&self, kind: EventKind) -> Vec<UserFile> {
        let custom = match kind {
            EventKind::Received => Some(UserFile::OnReceived),
            EventKind::Sent => Some(UserFile::OnSent),
            _ => None,
        };
        let is_executable = |script: &UserFile| {
            let file = self.path(*script).metadata();
            file.is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
        };
        [UserFile::Eventhandler].into_iter().chain(custom).filter(is_executable).collect()
    }

    fn job(&self, script: UserFile, kind: EventKind) -> Job {
        let limits = &self.0.settings().scripts;
        let word = HANDLED.iter().find(|(handled, _)| *handled == kind).map(|(_, word)| *word);
        Job {
            program: self.path(script),
            event: word.filter(|_| script == UserFile::Eventhandler).map(str::to_owned),
            seconds: limits.timeout.0,
            megabytes: limits.memory_mb.0,
            ..Job::default()
        }
    }

    async fn run(&self, script: UserFile, job: &Job) -> Result<Outcome, Failure> {
        let outcome = self.0.launcher.run(job).await?;
        for line in outcome.output.lines().map(brief).filter(|line| !line.is_empty()) {
            log::info!("{}: {line}", script.word());
        }
        Ok(outcome)
    }
}

#[async_trait]
impl Channel for Scripts {
    fn kinds(&self) -> Vec<EventKind> {
        let kinds = HANDLED.into_iter().map(|(kind, _)| kind);
        kinds.filter(|kind| !self.scripts_for(*kind).is_empty()).collect()
    }

    /// A script that has run is not run again, whatever its status: it may have done half its work.
    async fn deliver(&mut self, event: &Event, _: bool) -> Result<(), Failure> {
        let file = Some(self.0.events.file(event.id).await?).filter(|file| !file.is_empty());
        let file = self.0.data.root().join(file.ok_or(Failure::Moot)?);
        if !file.exists() {
            tokio::time::sleep(MOVE_TIME).await;
        }
        if !file.exists() {
            return Err(Failure::Lasting(format!("the spool file {} is gone", file.display())));
        }
        let (scripts, mut failure) = (self.scripts_for(event.kind), None);
        if scripts.is_empty() {
            return Err(Failure::Passing("the script has gone".to_owned()));
        }
        for script in scripts {
            let (file, reference, message) = (file.clone(), event.reference, event.message);
            let job = Job { file, reference, message, ..self.job(script, event.kind) };
            match self.run(script, &job).await?.ending {
                Ending::Status(0) => {}
                Ending::Status(status) => self.0.note_error(SCRIPTS, &ended(script, status), false),
                Ending::Broken(cause) => failure = Some(format!("{}: {cause}", script.word())),
            }
        }
        failure.map(Failure::Lasting).map_or(Ok(()), Err)
    }

    async fn test(&mut self, sample: Message) -> Result<String, Failure> {
        let (time, mut report) = (&local_time(sample.created)[2..], String::new());
        let Message { number, text, .. } = &sample;
        let received = format!("From: {number}\nSent: {time}\nReceived: {time}\nSubject: GSM1");
        let runs = self
            .scripts_for(EventKind::Received)
            .into_iter()
            .map(|script| (script, received.clone()));
        let on_sent =
            self.scripts_for(EventKind::Sent).into_iter().filter(|it| *it == UserFile::OnSent);
        for (script, headers) in
            runs.chain(on_sent.map(|it| (it, format!("To: {number}\nSent: {time}"))))
        {
            let sample = Some(format!("{headers}\nModem: GSM1\nAlphabet: UTF-8\n\n{text}\n"));
            let outcome =
                self.run(script, &Job { sample, ..self.job(script, EventKind::Received) }).await?;
            report += &match outcome.ending {
                Ending::Status(status) => {
                    format!("{}\n{}\n", ended(script, status), outcome.output.trim_end())
                }
                Ending::Broken(cause) => {
                    return Err(Failure::Lasting(format!("{}: {cause}", script.word())));
                }
            };
        }
        Ok(report.trim_end().to_owned())
    }
}

fn ended(script: UserFile, status: i32) -> String {
    format!("{} ended with status {status}", script.word())
}
