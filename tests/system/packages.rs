//! The Debian package and `cargo install`. Neither is installed on this machine.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::harness::*;

fn assert_passes_an_sms(program: PathBuf) {
    let gateway = Setup { program: Some(program), ..Setup::new("", &[]) }.start();
    gateway.assert_works();
    assert_eq!(gateway.anybody.get("/login").status, 200);
}

#[test]
fn the_debian_package_has_all_that_a_host_needs() {
    let dir = tempfile::tempdir().unwrap();
    let mut build = Command::new(repository().join("packaging/deb"));
    let package = succeeds(build.arg(foxgate().get_program()).arg(dir.path()));
    let root = dir.path().join("root");
    succeeds(Command::new("dpkg-deb").args(["--raw-extract", package.trim()]).arg(&root));
    assert_passes_an_sms(root.join("usr/bin/foxgate"));

    let read = |path: &str| fs::read_to_string(root.join(path)).unwrap();
    let run = |script: &str| {
        succeeds(Command::new("unshare").args(["-rm", "bash", "-euc", script]).current_dir(&root))
    };
    assert_has(read("DEBIAN/control"), "Depends: libc6 (>= 2.");
    assert_has(read("usr/share/dbus-1/system.d/org.foxgate.conf"), "org.foxgate.Queue1");
    assert_has(read("usr/lib/systemd/system/foxgate-queue.service"), "/var/lib/foxgate/store");
    // Only the card's own files make netconfig take over the network and the clock.
    assert_eq!(run("grep -rlE 'APPLIANCE=|--board|/mnt/flash' usr/lib etc || true"), "");
    assert_has(
        run(
            "mount -t overlay -o lowerdir=usr:/usr overlay /usr; systemd-analyze verify foxgate.target 2>&1; echo fine",
        ),
        "fine",
    );
    assert_has(run("systemd-sysusers --root=$PWD; cat etc/passwd"), "foxgate-script:x:");
    assert_has(run("man -l usr/share/man/man1/foxgate-send.1.gz"), "Ask for a delivery report");
    let complete = ". usr/share/bash-completion/completions/foxgate; COMP_WORDS=(foxgate send --fl); COMP_CWORD=2; \
        _foxgate foxgate --fl send; echo $COMPREPLY";
    assert_eq!(run(complete), "--flash\n");
}

#[test]
#[ignore = "it builds the last commit from nothing"]
fn cargo_installs_it_from_git() {
    let dir = tempfile::tempdir().unwrap();
    let mut install = Command::new("cargo");
    install
        .args(["install", "--locked", "--debug", "foxgate", "--git"])
        .arg(format!("file://{}", repository().display()));
    succeeds(
        install
            .arg("--root")
            .arg(dir.path())
            .current_dir(dir.path())
            .env_remove("CARGO_TARGET_DIR"),
    );
    assert_passes_an_sms(dir.path().join("bin/foxgate"));
}
