//! What a new card does.

use std::fs;
use std::os::unix::fs::FileExt;
use std::process::Command;

use foxgate_sim::{Modem, Simulator};
use serde_json::json;

use crate::guest::*;
use crate::harness::*;

fn make_key(guest: &Guest) -> String {
    let key = guest.dir.path().join("key");
    succeeds(
        Command::new("ssh-keygen")
            .args(["-q", "-t", "ed25519", "-N", "", "-C", "desk", "-f"])
            .arg(&key),
    );
    fs::read_to_string(key.with_extension("pub")).unwrap().trim().to_owned()
}

/// With the key, or else with the password.
fn ssh(guest: &Guest, address: &str, password: Option<&str>) -> bool {
    let (host, port) = address.split_once(':').unwrap();
    let asker = guest.dir.path().join("asker");
    succeeds(
        Command::new("sh")
            .arg("-c")
            .arg(r#"printf '#!/bin/sh\necho "$PASSWORD"' >"$0"; chmod +x "$0""#)
            .arg(&asker),
    );
    let mut ssh = Command::new("ssh");
    ssh.args([
        "-F",
        "none",
        "-oStrictHostKeyChecking=no",
        "-oUserKnownHostsFile=/dev/null",
        "-oConnectTimeout=30",
    ]);
    ssh.env("SSH_ASKPASS", asker)
        .env("SSH_ASKPASS_REQUIRE", "force")
        .env("PASSWORD", password.unwrap_or_default());
    ssh.arg(format!("-oPreferredAuthentications={}", password.map_or("publickey", |_| "password")));
    ssh.args(["-oNumberOfPasswordPrompts=1", "-i"]).arg(guest.dir.path().join("key"));
    ssh.args(["-p", port, &format!("root@{host}"), "id -un"]).output().unwrap().stdout == b"root\n"
}

#[test]
fn a_new_card_boots_into_a_working_and_guarded_gateway() {
    let mut guest = Guest::new();
    let (https, ssh_port) = (guest.forward("192.168.0.98:443"), guest.forward("192.168.0.98:22"));
    let stick = Simulator::start(&guest.dir.path().join("stick"), Modem::default(), || ()).unwrap();
    let chardev = format!("serial,id=stick,path={}", stick.port().display());
    guest.options.extend(
        ["--", "-chardev", &chardev, "-device", "usb-serial,chardev=stick"].map(String::from),
    );
    guest.switch_on();
    guest.choose_admin_password();
    guest.assert_works("Grüße 🦊");
    assert_eq!(guest.api.modem_status()["port"], "/dev/ttyAMA1");

    let handshake = Command::new("curl")
        .args(["-skv", "--noproxy", "*", &format!("https://{https}/healthz")])
        .output()
        .unwrap();
    assert_has(String::from_utf8_lossy(&handshake.stderr), "SSL connection using TLSv1.3");
    assert_has(String::from_utf8_lossy(&handshake.stdout), "ok");

    guest.enter("foxbox");
    guest.answer("new root password: ", "foxbox");
    guest.answer("again: ", "foxbox");
    guest.answer("new root password: ", "\u{3}");
    assert!(!ssh(&guest, &ssh_port, Some("foxbox")));
    guest.choose_root_password();
    wait_until("SSH", || ssh(&guest, &ssh_port, Some(ROOT_PASSWORD)));
    guest.assert_healthy();

    the_card_is_as_promised(&mut guest);
    the_bus_and_the_devices_are_guarded(&mut guest);

    guest.sh(r#"f=$(mktemp /mnt/flash/spool/outgoing/send_XXXXXX); printf 'To: 12025550123\n\nby root' >>$f"#);
    wait_until("the spool", || guest.api.texts("sent").contains(&"by root".to_owned()));

    // QEMU's USB serial port is no known modem, so a rule marks it, as a user's would.
    let rule = r#"SUBSYSTEM=="tty", ATTRS{idVendor}=="0403", ENV{FOXGATE_MODEM}="1""#;
    guest
        .sh(&format!("mkdir -p /etc/udev/rules.d; echo '{rule}' >/etc/udev/rules.d/60-mine.rules"));
    guest.sh("udevadm control --reload; udevadm trigger --action=add /dev/ttyUSB0");
    wait_until("the USB modem", || guest.api.get("/api/v1/status")["modems"][1]["ready"] == true);
    guest.api.wait_for(guest.api.send_with("by USB", json!({ "modem": "USB1p1" })), "sent");
    assert_eq!(stick.with(|modem| modem.carrier.texts_from_box()), ["by USB"]);

    let fed = "systemctl show --value -p WatchdogTimestampMonotonic";
    let units =
        guest.sh("systemctl list-units --plain --no-legend 'foxgate-*.service' | cut -d' ' -f1");
    let before = Vec::from_iter(units.lines().map(|unit| guest.sh(&format!("{fed} {unit}"))));
    for (unit, before) in units.lines().zip(before) {
        wait_until(unit, || guest.sh(&format!("{fed} {unit}")) != before);
    }
    guest.assert_healthy();
}

fn the_card_is_as_promised(guest: &mut Guest) {
    assert_has(guest.sh("uname -m; grep -i model /proc/cpuinfo"), "armv5tejl");
    let system = guest.api.get("/api/v1/system");
    assert!(system["memory_total"].as_u64().unwrap() < 64 << 20);
    assert!(system["disk_total"].as_u64().unwrap() > 550 << 20, "{}", system.text);
    assert_eq!((&system["simulated"], &system["problems"]), (&json!(false), &json!([])));
    assert_has(guest.try_sh("touch /usr/x").0, "Read-only");
    assert_eq!(
        guest.sh(
            r#"/bin/sh -c '[ a == a ] && echo ${BASH_VERSION:0:1}'; /bin/php -r 'echo 6 * 7;'"#
        ),
        "5\n42"
    );
    assert_has(guest.sh("ls -l /proc/1/fd"), "/dev/watchdog0");
    assert_eq!(guest.sh("cat /sys/devices/platform/wires/gpiochip*/sim_gpio5/value"), "1");
    assert_has(&guest.api.get("/api/v1/log?service=queue").text, "was sent by GSM1");
    assert_has(&guest.api.get("/api/v1/services").text, r#"{"name":"GSM1","state":"active"}"#);
}

fn the_bus_and_the_devices_are_guarded(guest: &mut Guest) {
    let queue = "org.foxgate.Queue1 /org/foxgate/Queue1 org.foxgate.Queue1";
    let system = "org.foxgate.System1 /org/foxgate/System1 org.foxgate.System1";
    let submit = format!("{queue} Submit 'assa{{sv}}' 1 12025550123 hello 0");
    for (who, call, is_allowed) in [
        ("--uid=nobody", submit.clone(), false),
        ("--uid=nobody", format!("{system} ReadSettings"), false),
        ("--uid=nobody --gid=foxgate", submit.clone(), true),
        ("--uid=nobody --gid=foxgate", format!("{queue}.Users ResetAdmin"), false),
        ("--uid=foxgate-modem", submit, false),
        ("--uid=foxgate-modem", format!("{system}.Machine Reboot"), false),
    ] {
        let (output, has_succeeded) = guest
            .try_sh(&format!("systemd-run -q --pipe --wait --collect {who} busctl call {call}"));
        assert_eq!(
            (has_succeeded, output.contains("Access denied")),
            (is_allowed, !is_allowed),
            "{who} {call}: {output}"
        );
    }
    let users =
        guest.sh("for pid in $(pidof foxgate); do stat -c %U /proc/$pid; done | sort | uniq -d");
    assert_eq!(users, "", "two services share a user");
    let in_the_unit = "echo $BASHPID >/sys/fs/cgroup/system.slice/foxgate-web.service/cgroup.procs";
    assert_has(guest.try_sh(&format!("{in_the_unit}; head -c1 /dev/mmcblk0")).0, "not permitted");
}

#[test]
fn a_file_from_notepad_presets_the_address_and_a_key() {
    let mut guest = Guest::new();
    let preset = format!(
        "\u{FEFF}Address = 192.168.0.50\r\nhostname = cupboard\r\nssh_key = {}\r\n",
        make_key(&guest)
    );
    let file = guest.dir.path().join("foxgate.txt");
    fs::write(&file, preset.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()).unwrap();
    succeeds(
        Command::new("mcopy")
            .args(["-o", "-i", &format!("{}{BOOT_PARTITION}", guest.card().display())])
            .arg(file)
            .arg("::"),
    );
    let (gui, ssh_port) =
        (Client::new(&guest.forward("192.168.0.50:80")), guest.forward("192.168.0.50:22"));
    guest.switch_on();
    wait_until("the GUI", || gui.is_healthy());
    wait_until("SSH", || ssh(&guest, &ssh_port, None));
    assert!(!ssh(&guest, &ssh_port, Some("foxbox")));
    guest.choose_root_password();
    guest.wait_for_output("hostname", "cupboard");
    assert!(!guest.sh("ip -4 address").contains("192.168.0.98"));
}

#[test]
fn a_ruined_data_partition_is_left_alone_and_the_box_still_sends() {
    let mut guest = Guest::new();
    let card = fs::OpenOptions::new().read(true).write(true).open(guest.card()).unwrap();
    let (start, ruin) = (crate::cards::partitions(&guest.card())[3].start, [0x55; 4096]);
    card.write_all_at(&ruin, start).unwrap();
    guest.switch_on();
    guest.choose_admin_password();
    guest.assert_works("still here");
    assert_has(&guest.api.get("/api/v1/system")["problems"], "data partition is damaged");
    let mut found = [0; 4096];
    card.read_exact_at(&mut found, start).unwrap();
    assert_eq!(found, ruin);
}
