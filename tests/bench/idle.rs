//! The board with nothing to do. The readings are taken inside the guest, so the console costs nothing.

use crate::board::{SECTORS, numbers, switch_everything_on};
use crate::guest::Guest;
use crate::row;

/// A channel whose server is down tries often for five minutes, and then once a minute.
const SETTLING: &str = "sleep 330";
/// Jiffies at work, and in all.
const JIFFIES: &str =
    "awk '/^cpu / { busy = $2 + $3 + $4 + $7 + $8; print busy, busy + $5 + $6 }' /proc/stat";
const EACH: &str = "awk '{ print $1, $14 + $15, $2 }' /proc/[0-9]*/stat";
const SPENT: &str =
    "awk 'NR == FNR { was[$1] = $2; next } $2 > was[$1] { printf \"%s %d \", $3, $2 - was[$1] }'";

pub fn measure(minutes: u32) {
    let mut guest = Guest::new();
    guest.set_up();
    guest.assert_healthy();
    switch_everything_on(&mut guest);
    let script = format!(
        "{SETTLING}; {EACH} >/tmp/then; {SECTORS}; {JIFFIES}; sleep {minutes}m; {JIFFIES}; {SECTORS}; {EACH} >/tmp/now"
    );
    let [sectors, busy, all, busy_after, all_after, sectors_after] =
        numbers(&mut guest, &script)[..]
    else {
        panic!()
    };
    guest.assert_healthy();
    let share = 100.0 * (busy_after - busy) / (all_after - all);
    row(&format!("CPU in {minutes} idle minutes"), format!("{share:.2}%"), "under 1%");
    let bytes = (sectors_after - sectors) * 512.0;
    row(
        &format!("Written to the card in {minutes} idle minutes"),
        format!("{bytes} bytes"),
        "none",
    );
    eprintln!("Jiffies of each process: {}", guest.sh(&format!("{SPENT} /tmp/then /tmp/now")));
}
