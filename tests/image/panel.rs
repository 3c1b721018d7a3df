//! The panel on the guest's kernel: keys and the LED on GPIO lines, and the LCD on an I2C bus.

use std::fs;

use embedded_hal::i2c::I2c;
use foxgate_sim::Panel;

use crate::guest::*;
use crate::harness::*;

const WIRES: &str = "cd /sys/devices/platform/wires/gpiochip*";

/// Each screen so far. QEMU traces the bytes that reach its I2C device, and they are played to the
/// emulated controller.
fn screens(guest: &Guest) -> Vec<[String; 2]> {
    let (mut panel, mut bytes, mut screens) = (Panel::default(), Vec::new(), Vec::new());
    for line in fs::read_to_string(guest.dir.path().join("i2c")).unwrap_or_default().lines() {
        if let Some((_, byte)) = line.split_once("send(addr:0x3e) data:0x") {
            bytes.extend(u8::from_str_radix(byte, 16));
        } else if line.contains("finish(addr:0x3e)") {
            panel.write(Panel::LCD_ADDRESS, &std::mem::take(&mut bytes)).unwrap();
            let [top, bottom] = panel.lines();
            screens.push([top[1..15].trim().to_owned(), bottom.trim().to_owned()]);
        }
    }
    screens
}

#[track_caller]
fn wait_for_screen(guest: &Guest, wanted: [&str; 2]) {
    wait_until(&format!("{wanted:?}"), || {
        screens(guest).last().is_some_and(|last| *last == wanted)
    });
}

/// Holds each key until the LCD has been written to, which is sooner than it repeats.
fn press(guest: &mut Guest, keys: &str) {
    for key in keys.chars() {
        let (line, before) = ("LRUDC".find(key).unwrap(), screens(guest).len());
        guest.type_line(&format!(
            "{WIRES}; echo pull-up >sim_gpio{line}/pull; read; echo pull-down >sim_gpio{line}/pull"
        ));
        wait_until("the key's effect", || screens(guest).len() > before);
        guest.type_line("");
        guest.sh("true");
    }
}

#[test]
fn keys_on_gpio_lines_work_the_lcd_and_change_the_address() {
    let mut guest = Guest::new();
    let new = Client::new(&guest.forward("192.168.0.99:80"));
    let trace = guest.dir.path().join("i2c").display().to_string();
    guest.options.extend(
        ["--", "-trace", "i2c_send", "-trace", "i2c_event", "-D", &trace].map(String::from),
    );
    guest.set_up();
    guest.api.wait_for_fault("");
    wait_for_screen(&guest, ["Main menu", "<  IP address  >"]);
    let has_shown = |guest: &Guest, title: &str, texts: &[&str]| {
        screens(guest).iter().any(|[top, bottom]| top == title && texts.contains(&bottom.as_str()))
    };
    assert!(has_shown(&guest, "Starting", &["growing data"]));
    assert!(has_shown(&guest, "Starting", &["queue", "web", "modem GSM1", "led-buzzer"]));

    for (line, name) in [(6, "LED"), (7, "buzzer")] {
        // A new run of the service, so that this message is no part of a burst.
        guest.sh("systemctl restart foxgate-led-buzzer");
        guest.wait_for_output("busctl get-property org.foxgate.Indicator1 /org/foxgate/Indicator1 org.foxgate.Indicator1 Pattern", "\"\"");
        guest.type_line(&format!("{WIRES}; v=0; echo watching; until [ $v = 1 ]; do read v <sim_gpio{line}/value; done; echo raised"));
        guest.expect("watching");
        guest.modem.with(|modem| modem.text_the_box(PHONE, name)).unwrap();
        guest.expect("raised\n");
        guest.wait_for_output(&format!("cat sim_gpio{line}/value"), "0");
    }
    guest.sh("/etc/sms/scripts/led29");

    press(&mut guest, "R");
    wait_for_screen(&guest, ["Main menu", "<   Try ping   >"]);
    press(&mut guest, "LCLU");
    wait_for_screen(&guest, ["IP address", "192.168.000.099"]);
    press(&mut guest, "CR");
    wait_for_screen(&guest, ["Address saved", "192.168.0.99"]);
    wait_until("the new address", || new.is_healthy());
    guest.assert_healthy();

    press(&mut guest, "C");
    guest.sh("systemd-run -q --unit=broken false");
    wait_for_screen(&guest, ["Failed", "broken"]);
    press(&mut guest, "CLLLCR");
    wait_for_screen(&guest, ["Stopped", "Safe to unplug"]);
    assert!(screens(&guest).iter().any(|[title, _]| title == "Stopping"));
}
