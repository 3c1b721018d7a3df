//! `foxgate.txt` on the card's FAT partition, which presets the network and SSH from any computer.

use foxgate_files::text;
use foxgate_settings::Settings;

use crate::settings_file::Change;
use crate::ssh_key::SshKey;

const KEYS: &str = "address, netmask, broadcast, gateway, dns, dhcp, hostname and ssh_key";
/// Those that describe one fixed network, and are of no use in another.
const FIXED: [&str; 4] = ["netmask", "broadcast", "gateway", "dns"];

#[derive(Debug, Default, PartialEq)]
pub struct Preset {
    pub change: Change,
    pub ssh_keys: Vec<SshKey>,
}

impl Preset {
    pub fn parse(content: &[u8]) -> Result<Self, String> {
        let mut preset = Self::default();
        for (index, line) in text::decode(content).lines().enumerate() {
            let line = line.trim();
            if !line.is_empty() && !line.starts_with(['#', ';']) {
                preset.take(line).map_err(|problem| format!("line {}: {problem}", index + 1))?;
            }
        }
        if preset.change.set.contains_key("network.address") {
            preset.change.set.entry("network.dhcp").or_insert(false.into());
            preset.change.unset = FIXED.map(|name| format!("network.{name}")).into();
        }
        Ok(preset)
    }

    /// The settings that it gives on a new card.
    pub fn alone(&self) -> Result<Settings, String> {
        let lines = self.change.set.iter().map(|(key, value)| format!("{key} = {value}\n"));
        let settings = lines.collect::<String>().parse::<Settings>();
        settings.map_err(|error| format!("{}: {}", error.key.unwrap_or_default(), error.problem))
    }

    fn take(&mut self, line: &str) -> Result<(), String> {
        let (name, value) = line.split_once(['=', ':']).ok_or("write a name, \"=\" and a value")?;
        let name = name.trim().to_lowercase().replace([' ', '-'], "_");
        let value = value.split(" #").flat_map(|it| it.split("\t#")).next().unwrap_or_default();
        let value = value.trim().trim_matches(['"', '\'', '“', '”']);
        match name.as_str() {
            "ssh_key" if !value.is_empty() => self.ssh_keys.push(value.parse()?),
            "dhcp" if !value.is_empty() => self.set("dhcp", yes_or_no(value)?)?,
            "dns" if !value.is_empty() => {
                let servers = value.split([',', ';', ' ']).filter(|server| !server.is_empty());
                self.set("dns", servers.collect::<Vec<_>>())?;
            }
            "address" if value.contains('/') => {
                let (address, length) = value.split_once('/').unwrap_or_default();
                self.set("address", address)?;
                self.set("netmask", length)?;
            }
            "address" | "netmask" | "broadcast" | "gateway" | "hostname" if !value.is_empty() => {
                self.set(&name, value)?;
            }
            _ if value.is_empty() => {}
            _ => return Err(format!("there is no setting {name:?}; there are {KEYS}")),
        }
        Ok(())
    }

    fn set(&mut self, name: &str, value: impl Into<toml::Value>) -> Result<(), String> {
        let value = value.into();
        let network = toml::Table::from_iter([(name.to_owned(), value.clone())]);
        let alone = toml::Table::from_iter([("network".to_owned(), network.into())]);
        Settings::from_table(alone).map_err(|error| format!("{name}: {}", error.problem))?;
        match self.change.set.insert(format!("network.{name}"), value) {
            Some(_) => Err(format!("{name} is given twice")),
            None => Ok(()),
        }
    }
}

fn yes_or_no(word: &str) -> Result<bool, String> {
    match word.to_lowercase().as_str() {
        "yes" | "true" | "on" | "1" => Ok(true),
        "no" | "false" | "off" | "0" => Ok(false),
        _ => Err(format!("dhcp is yes or no, not {word:?}")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const KEY: &str =
        "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA desk";

    #[test]
    fn a_file_from_notepad_reads_like_a_clean_one() {
        let clean = format!("address = 10.1.2.3/16\ndns = 10.1.0.1, 10.1.0.2\nssh_key = {KEY}\n");
        let typed = format!(
            "\u{FEFF}# mine\r\n Address: \"10.1.2.3/16\" \r\ngateway =\r\nDNS=10.1.0.1 10.1.0.2 # both\r\nSSH key =  {KEY}"
        );
        let utf16: Vec<u8> = typed.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let preset = Preset::parse(clean.as_bytes()).unwrap();
        assert_eq!(preset.alone().unwrap().network.netmask.value.prefix_length, 16);
        assert_eq!(preset.ssh_keys, [SshKey(KEY.into())]);
        assert_eq!(Preset::parse(typed.as_bytes()).unwrap(), preset);
        assert_eq!(Preset::parse(&utf16).unwrap(), preset);
    }

    #[test]
    fn a_mistake_is_named_with_its_line() {
        for (content, problem) in [
            ("\nadress = 10.0.0.1", "line 2: there is no setting \"adress\""),
            ("address = 10.0.0", "line 1: address: \"10.0.0\" is not an address"),
            ("dhcp = maybe", "line 1: dhcp is yes or no"),
            ("dhcp = no\ndhcp = yes", "line 2: dhcp is given twice"),
            (&format!("ssh_key = {}", &KEY[..60]), "line 1: the key is cut"),
        ] {
            let error = Preset::parse(content.as_bytes()).unwrap_err();
            assert!(error.starts_with(problem), "{error}");
        }
    }

    #[test]
    fn the_file_on_a_new_card_presets_nothing() {
        let shipped = include_bytes!("../../../board/common/foxgate.txt");
        assert_eq!(Preset::parse(shipped).unwrap(), Preset::default());
    }
}
