//! The private `dbus-daemon`.

use std::os::unix::process::CommandExt;
use std::process::Command;
use std::time::Duration;
use std::{fs, io};

use anyhow::anyhow;
use foxgate_bus::Bus;
use foxgate_files::DataDir;

const CONFIG_FILE: &str = ".bus.conf";
const CONNECT_PAUSE: Duration = Duration::from_millis(5);

/// With no rule about users, only the daemon's own may connect. The socket's path is relative,
/// because the data folder's may be longer than a socket's can be.
const CONFIG: &str = r#"<busconfig>
  <listen>unix:path=bus</listen>
  <auth>EXTERNAL</auth>
  <policy context="default">
    <allow own="*"/>
    <allow send_destination="*"/>
    <allow receive_sender="*"/>
  </policy>
  <limit name="max_replies_per_connection">1024</limit>
</busconfig>
"#;

/// Replaces this process with the daemon, and returns only if that fails.
pub fn become_bus(data: &DataDir) -> anyhow::Error {
    // A full disk must not stop a start that needs no change.
    let path = data.root().join(CONFIG_FILE);
    if fs::read_to_string(&path).ok().as_deref() != Some(CONFIG)
        && let Err(error) = fs::write(&path, CONFIG)
    {
        return anyhow!("cannot write {}: {error}", path.display());
    }
    let mut daemon = Command::new("dbus-daemon");
    daemon.args(["--nofork", "--nopidfile", "--nosyslog", "--config-file"]).arg(path);
    match daemon.current_dir(data.root()).exec() {
        error if error.kind() == io::ErrorKind::NotFound => {
            anyhow!("dbus-daemon is not installed; on Debian, install the package dbus-daemon")
        }
        error => anyhow!("cannot run dbus-daemon: {error}"),
    }
}

/// Not every build of the daemon can say when it is ready.
pub async fn listening(data: &DataDir) {
    while Bus::Private(data.clone()).connect().await.is_err() {
        tokio::time::sleep(CONNECT_PAUSE).await;
    }
}
