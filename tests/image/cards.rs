//! The boards' images, taken apart.

use std::fs::{self, File};
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

use crate::guest::*;
use crate::harness::*;

const TREE_MAGIC: [u8; 4] = [0xD0, 0x0D, 0xFE, 0xED];
const ZIMAGE_MAGIC: u32 = 0x016F_2818;

/// In bytes.
pub struct Partition {
    pub start: u64,
    size: u64,
    kind: u8,
    is_bootable: bool,
}

fn bytes_at<const N: usize>(file: &Path, offset: u64) -> [u8; N] {
    let mut bytes = [0; N];
    File::open(file).unwrap().read_exact_at(&mut bytes, offset).unwrap();
    bytes
}

pub fn partitions(card: &Path) -> [Partition; 4] {
    [446, 462, 478, 494].map(|entry| {
        let sectors = |offset| 512 * u64::from(u32::from_le_bytes(bytes_at(card, entry + offset)));
        let [flag, _, _, _, kind] = bytes_at(card, entry);
        Partition { start: sectors(8), size: sectors(12), kind, is_bootable: flag == 0x80 }
    })
}

/// Checks what both cards have, and returns the files of the FAT partition.
fn open(board: &str, boot_files: &[&str]) -> TempDir {
    let (card, files) = (image(board), tempfile::tempdir().unwrap());
    let sums = format!("foxgate-{board}.img.sha256");
    succeeds(
        Command::new("sha256sum").args(["--check", &sums]).current_dir(card.parent().unwrap()),
    );
    assert!(fs::metadata(card.with_extension("img.gz")).unwrap().len() < 80_000_000);

    let [boot, root, spare, data] = partitions(&card);
    assert_eq!(
        (boot.kind, boot.is_bootable, &bytes_at(&card, boot.start + 82)),
        (0x0C, true, b"FAT32")
    );
    assert_eq!((&bytes_at(&card, root.start), spare.size), (b"hsqs", root.size));
    assert_eq!(bytes_at(&card, data.start + 1080), [0x53, 0xEF]);
    assert!([&root, &spare, &data].iter().all(|it| it.kind == 0x83 && it.start % (4 << 20) == 0));

    let fat = format!("{}{BOOT_PARTITION}", card.display());
    succeeds(Command::new("mcopy").args(["-i", &fat, "::*"]).arg(files.path()));
    let mut names: Vec<_> =
        fs::read_dir(&files).unwrap().map(|it| it.unwrap().file_name()).collect();
    names.sort();
    assert_eq!(names, boot_files);

    let of_root = |path| {
        Command::new("unsquashfs")
            .args(["-o", &root.start.to_string(), "-cat"])
            .arg(&card)
            .arg(path)
            .output()
            .unwrap()
            .stdout
    };
    assert_eq!(
        of_root("usr/share/foxgate/board.toml"),
        fs::read(repository().join(format!("board/{board}/board.toml"))).unwrap()
    );
    let arm = 40;
    assert_eq!(of_root("usr/bin/foxgate")[18], arm);
    files
}

fn assert_tree_has(tree: &Path, facts: &[(&str, &str, &str)]) {
    for (node, property, value) in facts {
        assert_eq!(
            succeeds(Command::new("fdtget").arg(tree).args([node, property])).trim(),
            *value,
            "{node}"
        );
    }
}

#[test]
fn the_g20_card_has_a_uimage_with_its_tree_appended() {
    let files = open("g20", &["foxgate.txt", "uImage"]);
    let uimage = files.path().join("uImage");
    let header = succeeds(Command::new("mkimage").arg("-l").arg(&uimage));
    for fact in [
        "ARM Linux Kernel Image (uncompressed)",
        "Load Address: 20008000",
        "Entry Point:  20008000",
    ] {
        assert_has(&header, fact);
    }
    let word = |offset: u64| u32::from_le_bytes(bytes_at(&uimage, 64 + offset));
    assert_eq!(word(0x24), ZIMAGE_MAGIC);
    let (whole, tree) = (fs::read(&uimage).unwrap(), files.path().join("tree"));
    assert!(whole.len() < 4 << 20, "the watchdog gives it 16 seconds to load");
    let appended = &whole[64 + word(0x2C) as usize..];
    assert_eq!(appended[..4], TREE_MAGIC);
    fs::write(&tree, appended).unwrap();
    assert_tree_has(
        &tree,
        &[
            ("/", "model", "FoxBox G20"),
            ("/chosen", "bootargs", "console=ttyS0,115200 root=/dev/mmcblk0p2"),
            ("/memory@20000000", "reg", "536870912 67108864"),
            ("/aliases", "i2c0", "/i2c-gpio-0"),
            ("/i2c-gpio-0", "status", "okay"),
            ("/leds/user_led", "label", "foxgate"),
            ("/ahb/apb/rtc@fffffd20", "status", "okay"),
            ("/ahb/apb/syscon@fffffd50", "status", "okay"),
            ("/ahb/apb/watchdog@fffffd40", "status", "okay"),
            ("/ahb/apb/pinctrl@fffff400/gpio@fffff400/modem-reset-hog", "gpios", "11 0"),
        ],
    );
}

#[test]
fn the_g25_card_has_what_its_boot_loader_asks_for() {
    // The variables that cargo gives a test would make the cross-build start again.
    let own = ["CARGO_PKG", "CARGO_MANIFEST", "CARGO_BIN", "OUT_DIR", "LD_LIBRARY_PATH"];
    let environment =
        || std::env::vars().filter(|(name, _)| !own.iter().any(|it| name.starts_with(it)));
    let build = |arguments: &[&Path]| {
        succeeds(
            Command::new(repository().join("image/build"))
                .env_clear()
                .envs(environment())
                .arg("g25")
                .args(arguments),
        )
    };
    let dir = tempfile::tempdir().unwrap();
    let loader = dir.path().join("my loader");
    fs::write(&loader, "stands in for at91bootstrap").unwrap();
    assert!(!build(&[Path::new("--boot-bin"), &loader]).contains("will not boot"));
    let files = open("g25", &["at91-ariag25.dtb", "boot.bin", "foxgate.txt", "zImage"]);
    assert_has(build(&[]), "will not boot until you copy a boot.bin");

    assert_eq!(fs::read(files.path().join("boot.bin")).unwrap(), fs::read(loader).unwrap());
    assert_eq!(u32::from_le_bytes(bytes_at(&files.path().join("zImage"), 0x24)), ZIMAGE_MAGIC);
    assert_tree_has(
        &files.path().join("at91-ariag25.dtb"),
        &[
            ("/", "model", "FoxBox G25"),
            ("/leds/aria_led", "label", "foxgate"),
            ("/ahb/apb/i2c@f8010000", "status", "okay"),
            ("/ahb/apb/rtc@fffffeb0", "status", "okay"),
            ("/ahb/apb/watchdog@fffffe40", "status", "okay"),
            ("/ahb/apb/pinctrl@fffff400/gpio@fffff800/usb-power-hog", "gpios", "5 0 6 0 7 0"),
        ],
    );
}
