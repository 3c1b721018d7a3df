//! Root's password and SSH keys. A path unit opens or shuts SSH when they change.

use std::fs;
use std::path::PathBuf;
use std::process::Stdio;

use foxgate_bus::{Error, Result};
use foxgate_files::DataDir;
use tokio::io::AsyncWriteExt;
use tokio::process::Command;

use super::write;
use crate::host::cannot;
use crate::ssh_key::SshKey;

/// The console's first login uses it too, so both have the same rules.
const SET_PASSWORD: &str = "/usr/lib/foxgate/set-root-password";

pub async fn set_root_password(password: &str) -> Result<()> {
    let run = async {
        let mut command = Command::new(SET_PASSWORD);
        let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        if let Some(mut input) = child.stdin.take() {
            input.write_all(format!("{password}\n").as_bytes()).await?;
        }
        child.wait_with_output().await
    };
    let output = run.await.map_err(cannot("set the password"))?;
    let refusal = || Error::invalid(String::from_utf8_lossy(&output.stderr).trim());
    output.status.success().then_some(()).ok_or_else(refusal)
}

pub fn ssh_keys(data: &DataDir) -> Vec<String> {
    let content = fs::read_to_string(authorized_keys(data)).unwrap_or_default();
    let lines = content.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines.map(str::to_owned).collect()
}

pub async fn set_ssh_keys(data: &DataDir, keys: &[SshKey]) -> Result<()> {
    let content = keys.iter().map(|key| format!("{}\n", key.0)).collect();
    write(&authorized_keys(data), Some(content)).await
}

fn authorized_keys(data: &DataDir) -> PathBuf {
    data.root().join("root/.ssh/authorized_keys")
}
