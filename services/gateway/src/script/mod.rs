//! Users' scripts run in a process of their own, `foxgate script`, which gets a job and gives an
//! outcome. This service holds passwords and may read the settings, so a script cannot be its child
//! with its rights.

mod launcher;
pub mod runner;
mod veil;

use std::path::PathBuf;

use foxgate_bus::queue::MessageId;
use serde::{Deserialize, Serialize};

pub use launcher::Launcher;

#[derive(Default, Serialize, Deserialize)]
pub struct Job {
    pub program: PathBuf,
    /// The eventhandler's first argument.
    pub event: Option<String>,
    pub file: PathBuf,
    /// The content of a made-up file, to pass in its place.
    pub sample: Option<String>,
    pub reference: Option<u8>,
    pub message: Option<MessageId>,
    pub seconds: u32,
    pub megabytes: u32,
}

#[derive(Serialize, Deserialize)]
pub struct Outcome {
    pub output: String,
    pub ending: Ending,
}

#[derive(Serialize, Deserialize)]
pub enum Ending {
    Status(i32),
    /// It could not start, or was stopped.
    Broken(String),
}
