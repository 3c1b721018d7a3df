//! Which column holds what, by the header or else by the content.

use foxgate_sms::phrase;

/// Without case, accents, spaces and signs. The best comes first.
const PHONE: &[&str] = &[
    "mobile",
    "mobilephone",
    "mobilenumber",
    "cell",
    "cellphone",
    "cellulare",
    "phone",
    "phonenumber",
    "phone1value",
    "telephone",
    "telefono",
    "tel",
    "msisdn",
    "number",
    "numero",
    "numeroditelefono",
    "to",
];
const NAME: &[&str] = &[
    "name",
    "fullname",
    "displayname",
    "contact",
    "contactname",
    "nome",
    "nominativo",
    "firstname",
    "givenname",
];
const SURNAME: &[&str] = &["lastname", "surname", "familyname", "cognome"];
const GROUP: &[&str] = &[
    "group",
    "groups",
    "groupnotes",
    "gruppo",
    "gruppi",
    "grupponote",
    "labels",
    "categories",
    "notes",
    "note",
];
const TIMES: &[&str] = &["times", "howmanytimes", "volte", "quantevolte"];

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Columns {
    /// The header's cells, or with no header 1, 2, 3.
    pub names: Vec<String>,
    /// The first that is filled counts.
    pub phones: Vec<usize>,
    /// They are joined.
    pub name: Vec<usize>,
    pub group: Option<usize>,
    pub times: Option<usize>,
}

pub fn key(header: &str) -> String {
    phrase::fold(header).chars().filter(|it| it.is_alphanumeric()).collect()
}

impl Columns {
    /// `None` if it names no phone column.
    pub fn of_header(cells: &[String]) -> Option<Self> {
        let columns = Self::named(cells);
        (!columns.phones.is_empty() && !cells.iter().any(|cell| is_phone_like(cell)))
            .then_some(columns)
    }

    /// From the first row of data, and the row above it in case that is a header in other words.
    pub fn of_data(cells: &[String], above: Option<&[String]>) -> Option<Self> {
        let phone = cells.iter().position(|cell| is_phone_like(cell))?;
        let header =
            above.filter(|above| above.len() == cells.len() && !above.contains(&String::new()));
        let mut others = (0..cells.len()).filter(|index| *index != phone);
        let numbered = || Self {
            names: (1..=cells.len()).map(|it| it.to_string()).collect(),
            ..Self::default()
        };
        let mut columns = Self { phones: vec![phone], ..header.map_or_else(numbered, Self::named) };
        if columns.name.is_empty() {
            columns.name.extend(others.next());
        }
        if header.is_none() {
            columns.group = others.next();
            columns.times = others.next().filter(|index| cells[*index].parse::<u8>().is_ok());
        }
        Some(columns)
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|header| key(header) == key(name) && !key(name).is_empty())
    }

    fn named(cells: &[String]) -> Self {
        let keys: Vec<String> = cells.iter().map(|cell| key(cell)).collect();
        let all = |words: &[&str]| -> Vec<usize> {
            words.iter().filter_map(|word| keys.iter().position(|key| key == word)).collect()
        };
        let first = |words| all(words).first().copied();
        let mut phones = all(PHONE);
        // "Number" and "To" are phones only where nothing else is.
        let is_vague = |index: &usize| ["number", "numero", "to"].contains(&keys[*index].as_str());
        if !phones.iter().all(is_vague) {
            phones.retain(|index| !is_vague(index));
        }
        Self {
            names: cells.to_vec(),
            phones,
            name: first(NAME).into_iter().chain(first(SURNAME)).collect(),
            group: first(GROUP),
            times: first(TIMES),
        }
    }
}

/// A ruined number counts too, so that it is refused and not skipped. A date does not.
fn is_phone_like(cell: &str) -> bool {
    let digits = cell.chars().filter(char::is_ascii_digit).count();
    let is_date = digits == 8 && cell.len() == 10 && cell.matches(['-', '/', '.']).count() == 2;
    let is_ruined = cell.contains(['E', 'e']) && cell.replace(',', ".").parse::<f64>().is_ok();
    is_ruined || (digits >= 7 && !is_date && cell.parse::<foxgate_sms::PhoneNumber>().is_ok())
}
