//! Debian's smstools, on a port of the simulator's.

use std::fs;
use std::path::Path;
use std::process::Command;

use super::Running;

/// `ci/test` unpacks it.
pub fn start_smsd(dir: &Path, port: &Path) -> Running {
    let smsd = std::env::var("FOXGATE_SMSD").expect("FOXGATE_SMSD names smsd; ci/test sets it");
    let mut config = format!(
        "devices = GSM1\nloglevel = 7\ndelaytime = 1\ndelaytime_mainprocess = 1\nincoming_utf8 = yes\nlogfile = {}/log\n",
        dir.display()
    );
    for folder in ["outgoing", "checked", "incoming", "sent", "failed", "report"] {
        fs::create_dir_all(dir.join(folder)).unwrap();
        config += &format!("{folder} = {}/{folder}\n", dir.display());
    }
    config += &format!(
        "[GSM1]\ndevice = {}\nincoming = yes\nrtscts = no\nsmsc = 12025550199\ninit2 = AT+CNMI=2,0,0,2,1;+CPMS=\"SM\",\"SM\",\"SM\"\n",
        port.display()
    );
    fs::write(dir.join("smsd.conf"), config).unwrap();
    let option = |flag: &str, file: &str| format!("-{flag}{}", dir.join(file).display());
    // In a namespace of their own, its modem processes end with it.
    let mut command = Command::new("unshare");
    command.args(["--map-root-user", "--pid", "--kill-child", &smsd, "-t"]);
    command.args([option("c", "smsd.conf"), option("p", "pid"), option("i", "working")]);
    Running(command.stdout(std::process::Stdio::null()).spawn().unwrap())
}
