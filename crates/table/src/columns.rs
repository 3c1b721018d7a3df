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
    "businessphone",
    "homephone",
    "telephone",
    "telefono",
    "tel",
    "msisdn",
    "number",
    "numero",
    "numeroditelefono",
    "to",
];
/// Part of a header in other words.
const PHONE_STEMS: &[&str] = &["mobil", "cell", "phone", "telefon", "handy"];
const NAME: &[&str] =
    &["name", "fullname", "displayname", "contact", "contactname", "nome", "nominativo"];
const FIRST_NAME: &[&str] = &["firstname", "givenname", "nome"];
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

    /// From a row of data, and a header in other words if there is one. `None` if more than one
    /// cell could be the phone: a guess would text a tax number.
    pub fn of_data(cells: &[String], header: Option<&[String]>) -> Option<Self> {
        let likely: Vec<usize> = (0..cells.len()).filter(|it| is_phone_like(&cells[*it])).collect();
        let is_called_so = |index: &&usize| {
            header.is_some_and(|it| PHONE_STEMS.iter().any(|stem| key(&it[**index]).contains(stem)))
        };
        let phone = *(likely.iter().find(is_called_so))
            .or(likely.iter().find(|it| cells[**it].starts_with('+')))
            .or(likely.first().filter(|_| likely.len() == 1))?;
        let mut others = (0..cells.len()).filter(|index| !likely.contains(index));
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
        let name = match (first(FIRST_NAME), first(NAME)) {
            (Some(first_name), Some(whole)) if first_name != whole => vec![whole],
            (first_name, name) => name.or(first_name).into_iter().chain(first(SURNAME)).collect(),
        };
        Self { names: cells.to_vec(), phones, name, group: first(GROUP), times: first(TIMES) }
    }
}

/// A ruined number counts too, so that it is refused and not skipped. A date does not.
pub fn is_phone_like(cell: &str) -> bool {
    let digits = cell.chars().filter(char::is_ascii_digit).count();
    let is_date = digits == 8 && cell.len() == 10 && cell.matches(['-', '/', '.']).count() == 2;
    let is_ruined = cell.contains(['E', 'e']) && cell.replace(',', ".").parse::<f64>().is_ok();
    is_ruined || (digits >= 7 && !is_date && cell.parse::<foxgate_sms::PhoneNumber>().is_ok())
}
