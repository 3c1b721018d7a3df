use foxgate_settings::*;

#[test]
fn an_empty_file_gives_the_defaults() {
    assert_eq!(Settings::from_file(b""), Ok(Settings::default()));
}

#[test]
fn a_file_from_notepad_reads_like_a_clean_one() {
    let clean = "[engine]\nerrorsleeptime = 3\n";
    let notepad = format!("\u{FEFF}{}", clean.replace('\n', "\r\n"));
    let utf16: Vec<u8> = notepad.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for content in [clean.as_bytes(), notepad.as_bytes(), &utf16] {
        assert_eq!(Settings::from_file(content).unwrap().engine.errorsleeptime, Ranged(3));
    }
}

#[test]
fn a_mistake_is_named_by_line_and_key() {
    for (text, start) in [
        ("[engine]\n\nautosplit = 4", "line 3: engine.autosplit: 4 is not from 0 to 3"),
        ("[engine]\nautosplt = 1", "line 2: engine.autosplt: there is no setting `autosplt`"),
        ("# x\n[engin]", "line 2: engin: there is no setting `engin`"),
        ("[engine]\nloglevel = \"7\"", "line 2: engine.loglevel: invalid type: string"),
        ("[engine]\npin = \"12\"", "line 2: engine.pin: a PIN is 4 to 8 digits"),
        ("[engine]\npin = 0000", "line 2: engine.pin: "),
        ("[engine]\nblacklist = /mnt/flash/x", "line 2: engine.blacklist: "),
        ("[engine]\nreport = true\nreport = true", "line 3: engine.report: duplicate key"),
        ("[engine]\nshift_tables = [\"thai\"]", "line 2: engine.shift_tables[0]: must be"),
        ("[modem.GSM1]\ninit = [\"AT+CMUX=0\"]", "line 2: modem.GSM1.init[0]: that command"),
        ("[modem.GSM1]\npower_key = \"PA22\"", "line 2: modem.GSM1.power_key: a pin is"),
    ] {
        let error = text.parse::<Settings>().unwrap_err().to_string();
        assert!(error.starts_with(start), "{error}");
    }
}

#[test]
fn a_modem_falls_back_on_the_engines_pin() {
    let settings: Settings = "engine.pin = 1234\nmodem.GSM2.pin = \"0000\"".parse().unwrap();
    let pin = |index| settings.of_modem(&ModemName::nth(index)).pin.unwrap().value;
    assert_eq!([pin(0).digits(), pin(1).digits()], ["1234", "0000"]);
    assert_eq!(Settings::from_table(settings.to_table()), Ok(settings));
}
