//! Starts gateways, and waits for things to happen in them.

mod channels;
mod forms;
mod gateway;
mod hook;
mod http;
mod kannel;
mod messages;
mod mms;
mod random;
mod server;
mod smstools;

use std::path::Path;
use std::process::{Command, Output};
use std::sync::atomic::{AtomicU32, Ordering};
use std::thread::sleep;
use std::time::{Duration, Instant};

pub use forms::encode;
pub use gateway::{Gateway, Setup};
pub use hook::Hook;
pub use http::{Answer, Client};
pub use kannel::{Kannel, SENDSMS};
pub use mms::{attachment, noise, picture};
pub use random::{Random, soak_setting};
pub use server::{Server, peer};
pub use smstools::start_smsd;

pub const PASSWORD: &str = "correct horse";
/// From the range that is reserved for fiction.
pub const PHONE: &str = "12025550123";

/// Reached only by a test that has failed.
fn give_up() -> Duration {
    let seconds = std::env::var("FOXGATE_TEST_PATIENCE").ok().and_then(|it| it.parse().ok());
    Duration::from_secs(seconds.unwrap_or(240))
}

/// Waits until `look` finds something.
#[track_caller]
pub fn eventually<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let (start, mut pause) = (Instant::now(), Duration::from_millis(5));
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(start.elapsed() < give_up(), "never happened: {what}");
        sleep(pause);
        pause = (pause * 2).min(Duration::from_millis(100));
    }
}

#[track_caller]
pub fn wait_until(what: &str, mut is_so: impl FnMut() -> bool) {
    eventually(what, || is_so().then_some(()));
}

#[track_caller]
pub fn assert_has(text: impl ToString, wanted: &str) {
    let text = text.to_string();
    assert!(text.contains(wanted), "{wanted:?} is not in {text}");
}

/// All of 127.0.0.0/8 is loopback, so each gateway has an address that no other test can take.
pub fn own_address() -> String {
    static STARTED: AtomicU32 = AtomicU32::new(0);
    let (count, process) = (STARTED.fetch_add(1, Ordering::Relaxed), std::process::id());
    format!(
        "127.{}.{}.{}:{}",
        1 + process / 256 % 250,
        process % 256,
        1 + count % 250,
        18_080 + count / 250
    )
}

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap()
}

pub fn foxgate() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_foxgate"));
    command.env_remove("FOXGATE_ADMIN_PASSWORD").env_remove("FOXGATE_DATA").env("TZ", "UTC");
    command
}

/// The output of a command that must succeed.
#[track_caller]
pub fn succeeds(command: &mut Command) -> String {
    let Output { status, stdout, stderr } = command.output().unwrap();
    assert!(status.success(), "{command:?}: {}", String::from_utf8_lossy(&stderr));
    String::from_utf8(stdout).unwrap()
}

/// The error output of a command that must fail.
#[track_caller]
pub fn fails(command: &mut Command) -> String {
    let Output { status, stderr, .. } = command.output().unwrap();
    assert!(!status.success(), "{command:?} succeeded");
    String::from_utf8(stderr).unwrap()
}

/// A process that ends with its test.
pub struct Running(pub std::process::Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
