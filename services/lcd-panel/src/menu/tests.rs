use foxgate_bus::modem::ModemStatus;
use foxgate_bus::queue::Summary;

use super::*;

const HOME: [&str; 2] = ["3  Main menu   N", "<  IP address  >"];

fn menu() -> Menu {
    let modem = ModemStatus {
        ready: true,
        signal_dbm: -80,
        operator: "Réseau".into(),
        ..Default::default()
    };
    let facts = Facts {
        modems: vec![modem],
        summary: Some(Summary { unread: 3, ..Summary::default() }),
        address: Some([192, 168, 0, 98].into()),
        disk_percent: Some(7),
        disk_megabytes: 935,
        may_reset_password: true,
        ..Facts::default()
    };
    Menu { facts, ..Menu::default() }
}

fn press(menu: &mut Menu, keys: &str) -> Vec<Errand> {
    keys.chars().filter_map(|key| menu.press(key.to_string().parse().unwrap())).collect()
}

#[track_caller]
fn assert_shows(keys: &str, lines: [&str; 2], errands: &[Errand]) {
    let mut menu = menu();
    assert_eq!(press(&mut menu, keys), errands, "{keys}");
    assert_eq!(menu.frame().lines(), lines, "{keys}");
}

#[test]
fn the_main_menu_goes_round_with_either_pair_of_keys() {
    let items = [
        "  IP address  ",
        "   Try ping   ",
        "  Disk space  ",
        "    Reboot    ",
        "   Shutdown   ",
        "Reset password",
        "    Status    ",
    ];
    for (place, item) in items.iter().enumerate() {
        for keys in
            ["R".repeat(place), "D".repeat(place + 7), "L".repeat(7 - place), "U".repeat(7 - place)]
        {
            assert_shows(&keys, [HOME[0], &format!("<{item}>")], &[]);
        }
    }
}

#[test]
fn an_address_is_edited_digit_by_digit() {
    assert_shows("C", ["3  IP address  N", "192.168.000.098 "], &[]);
    assert_shows("CDRURRDDLLLLUU", ["3  IP address  N", "002.968.000.090 "], &[]);
    let mut menu = menu();
    let cursors = ["C", "RR", "R", "LLLL"].map(|keys| {
        press(&mut menu, keys);
        menu.frame().cursor
    });
    assert_eq!(cursors, [0, 2, 4, 14].map(Some));
}

#[test]
fn an_address_is_saved_only_by_right() {
    let question = ["3 L:no R:save  N", "  192.168.0.99  "];
    assert_shows("CLUC", question, &[]);
    assert_shows("CLUCUDC", question, &[]);
    assert_shows("CLUCL", HOME, &[]);
    assert_shows(
        "CLUCR",
        ["3    Saving    N", question[1]],
        &[Errand::SetAddress("192.168.0.99".into())],
    );
}

#[test]
fn an_invalid_address_is_an_error_and_changes_nothing() {
    for edit in ["CU", "CDRURDD", "CLLLUUU"] {
        assert_shows(&format!("{edit}C"), ["3    Error     N", "Invalid address "], &[]);
        assert_shows(&format!("{edit}CR"), HOME, &[]);
    }
}

#[test]
fn a_ping_shows_its_result_unless_the_person_has_moved_on() {
    let home = [HOME[0], "<   Try ping   >"];
    assert_shows("RC", ["3   Try ping   N", "192.168.000.098 "], &[]);
    assert_shows("RCLDC", ["3 L:no R:ping  N", "  192.168.0.97  "], &[]);
    assert_shows("RCLDCL", home, &[]);
    assert_shows("RCUC", ["3    Error     N", "Invalid address "], &[]);
    assert_shows(
        "RCLDCR",
        ["3   Pinging    N", "  192.168.0.97  "],
        &[Errand::Ping("192.168.0.97".into())],
    );
    for (keys, lines) in [("RCCR", ["3   Ping OK    N", "      1 ms      "]), ("RCCRL", home)] {
        let mut menu = menu();
        press(&mut menu, keys);
        menu.report(Notice::new("Ping OK", "1 ms"));
        assert_eq!(menu.frame().lines(), lines);
    }
}

#[test]
fn any_key_leaves_the_disk_screen() {
    assert_shows("RRC", ["3  Disk space  N", "  7% of 935 MB  "], &[]);
    for key in "LRUDC".chars() {
        assert_shows(&format!("RRC{key}"), [HOME[0], "<  Disk space  >"], &[]);
    }
}

#[test]
fn what_cannot_be_undone_is_asked_first() {
    for (way, item, question, working, errand) in [
        ("RRR", "<    Reboot    >", "3   Reboot?    N", "3    Reboot    N", Errand::Reboot),
        ("RRRR", "<   Shutdown   >", "3  Shutdown?   N", "3   Shutdown   N", Errand::ShutDown),
        ("LL", "<Reset password>", "3 Reset admin? N", "3   Password   N", Errand::ResetPassword),
    ] {
        assert_shows(&format!("{way}CUDC"), [question, "L:no       R:yes"], &[]);
        assert_shows(&format!("{way}CL"), [HOME[0], item], &[]);
        assert_shows(&format!("{way}CR"), [working, "  Please wait   "], &[errand]);
        let mut menu = menu();
        press(&mut menu, &format!("{way}C"));
        menu.drop_question();
        assert_eq!(press(&mut menu, "R"), []);
    }
}

#[test]
fn the_status_has_each_fault_and_the_unread_count() {
    assert_shows("LC", ["3    R?seau    N", "    3 unread    "], &[]);
    let mut menu = menu();
    menu.facts.modems =
        vec![ModemStatus { fault: "SIM PIN needed: one try is left".into(), ..Default::default() }];
    let screens = ["LC", "R", "U", "C"].map(|keys| {
        press(&mut menu, keys);
        menu.frame().lines()
    });
    let (title, pin) = ("! No operator  N", " SIM PIN needed ");
    assert_eq!(
        screens,
        [
            [title, pin],
            [title, "    3 unread    "],
            [title, pin],
            ["!  Main menu   N", "<    Status    >"]
        ]
    );
}

#[test]
fn the_tags_follow_the_signal_and_the_traffic() {
    let mut menu = menu();
    for (dbm, stored, outgoing, row) in [
        (0, 0, 0, "!  Main menu   N"),
        (-105, 1, 0, "1  Main menu   I"),
        (-95, 0, 1, "2  Main menu   O"),
        (-93, 2, 2, "3  Main menu   B"),
        (-73, 0, 0, "4  Main menu   N"),
    ] {
        (menu.facts.modems[0].signal_dbm, menu.facts.modems[0].storage_used) = (dbm, stored);
        menu.facts.summary = Some(Summary { outgoing, ..Summary::default() });
        assert_eq!(menu.frame().lines()[0], row);
    }
}

#[test]
fn keys_do_nothing_while_the_box_starts_or_stops() {
    for (phase, title) in [
        (Phase::Starting("queue".into()), "3   Starting   N"),
        (Phase::Failing("queue".into()), "3    Failed    N"),
        (Phase::Stopping("queue".into()), "3   Stopping   N"),
    ] {
        let mut menu = Menu { phase, ..menu() };
        assert_eq!(press(&mut menu, "RRRCR"), []);
        assert_eq!(menu.frame().lines(), [title, "     queue      "]);
        menu.phase = Phase::Running;
        assert_eq!(menu.frame().lines(), HOME);
    }
}

#[test]
fn a_failed_unit_is_named_once_and_stays_in_the_status() {
    let mut menu = menu();
    menu.note_failed_units(vec!["web".into()]);
    assert_eq!(menu.frame().lines(), ["3    Failed    N", "      web       "]);
    press(&mut menu, "C");
    menu.note_failed_units(vec!["web".into()]);
    press(&mut menu, "LC");
    assert_eq!(menu.frame().lines()[1], "   Down: web    ");
}
