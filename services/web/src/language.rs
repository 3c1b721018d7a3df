//! The GUI's words, from the Fluent files in `languages/`.
//!
//! The other services give their causes in English. A `cause-` message whose English form fits
//! one, with anything in place of its variables, translates it.

use std::fmt::Display;
use std::sync::LazyLock;

use fluent_bundle::concurrent::FluentBundle;
use fluent_bundle::{FluentArgs, FluentResource, FluentValue};
use foxgate_settings::Language;

const ENGLISH_FILE: &str = include_str!("../languages/en.ftl");
const ITALIAN_FILE: &str = include_str!("../languages/it.ftl");
/// The variables of a cause, in the order that they appear in English.
const SLOTS: [&str; 5] = ["a", "b", "c", "d", "e"];
/// A cause quotes a cause no deeper than this.
const MAX_NESTING: usize = 4;

static ENGLISH: LazyLock<Words> = LazyLock::new(|| Words::new("en", ENGLISH_FILE));
static ITALIAN: LazyLock<Words> = LazyLock::new(|| Words::new("it", ITALIAN_FILE));
/// Each key with the English text between its variables, the most specific first.
static CAUSES: LazyLock<Vec<(&str, Vec<String>)>> = LazyLock::new(|| {
    let gaps = SLOTS.map(|slot| (slot, &"\0" as &(dyn Display + Sync)));
    let pieces =
        |key| (key, ENGLISH.fill(key, &gaps).split('\0').map(str::to_owned).collect::<Vec<_>>());
    let mut causes: Vec<_> =
        keys(ENGLISH_FILE).filter(|key| key.starts_with("cause-")).map(pieces).collect();
    causes.sort_by_key(|(_, pieces)| std::cmp::Reverse(pieces.concat().len()));
    causes
});

pub type Values<'a> = [(&'a str, &'a (dyn Display + Sync))];

pub struct Words {
    pub code: &'static str,
    bundle: FluentBundle<FluentResource>,
}

pub fn words(language: Language) -> &'static Words {
    match language {
        Language::En => &ENGLISH,
        Language::It => &ITALIAN,
    }
}

impl Words {
    fn new(code: &'static str, file: &str) -> Self {
        let mut bundle = FluentBundle::new_concurrent(code.parse().into_iter().collect());
        bundle.set_use_isolating(false);
        bundle.add_resource_overriding(
            FluentResource::try_new(file.to_owned()).unwrap_or_else(|(most, _)| most),
        );
        Self { code, bundle }
    }

    pub fn t(&self, key: &str) -> String {
        self.fill(key, &[])
    }

    /// A variable named `n` is a number, which can choose a plural.
    pub fn fill(&self, key: &str, values: &Values) -> String {
        let Some(pattern) = self.bundle.get_message(key).and_then(|message| message.value()) else {
            return key.to_owned();
        };
        let mut arguments = FluentArgs::new();
        for (name, value) in values {
            let text = value.to_string();
            let number = text.parse::<i64>().ok().filter(|_| *name == "n");
            arguments.set(*name, number.map_or_else(|| FluentValue::from(text), FluentValue::from));
        }
        self.bundle.format_pattern(pattern, Some(&arguments), &mut Vec::new()).into_owned()
    }

    /// One that has no translation stays in English.
    pub fn cause(&self, english: &str) -> String {
        if self.code == "en" { english.to_owned() } else { self.translate(english, MAX_NESTING) }
    }

    fn translate(&self, english: &str, depth: usize) -> String {
        let found = CAUSES.iter().find_map(|(key, pieces)| Some((key, gaps(english, pieces)?)));
        let Some((key, gaps)) = found.filter(|_| depth > 0) else { return english.to_owned() };
        let gaps: Vec<String> =
            gaps.into_iter().map(|gap| self.translate(gap, depth - 1)).collect();
        self.fill(key, &SLOTS.into_iter().zip(gaps.iter().map(|gap| gap as _)).collect::<Vec<_>>())
    }
}

/// What `text` has between `pieces`, if it has them all in order, from its start to its end.
fn gaps<'a>(text: &'a str, pieces: &[String]) -> Option<Vec<&'a str>> {
    let [first, middle @ .., last] = pieces else { return (pieces == [text]).then(Vec::new) };
    let mut rest = text.strip_prefix(first.as_str())?.strip_suffix(last.as_str())?;
    let mut gaps = Vec::new();
    for piece in middle {
        let gap;
        (gap, rest) = rest.split_once(piece.as_str())?;
        gaps.push(gap);
    }
    gaps.push(rest);
    Some(gaps)
}

fn keys(file: &str) -> impl Iterator<Item = &str> {
    file.lines()
        .filter(|line| line.starts_with(char::is_alphabetic))
        .filter_map(|line| Some(line.split_once(" =")?.0))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;
    use std::path::Path;

    use super::*;

    fn source(folder: &Path) -> String {
        let read = |path: std::path::PathBuf| match path.extension() {
            None if path.is_dir() => source(&path),
            Some(extension) if extension == "rs" => std::fs::read_to_string(path).unwrap(),
            _ => String::new(),
        };
        folder.read_dir().unwrap().map(|entry| read(entry.unwrap().path())).collect()
    }

    #[test]
    fn both_files_have_the_same_messages_with_the_same_variables() {
        let outline = |file: &'static str| {
            assert!(FluentResource::try_new(file.to_owned()).is_ok());
            let mut outline: Vec<(&str, BTreeSet<&str>)> = Vec::new();
            for line in file.lines() {
                outline.extend(keys(line).map(|key| (key, BTreeSet::new())));
                let variables = line.split('$').skip(1).filter_map(|rest| rest.split(' ').next());
                outline
                    .last_mut()
                    .into_iter()
                    .for_each(|(_, known)| known.extend(variables.clone()));
            }
            outline
        };
        let (english, italian) = (outline(ENGLISH_FILE), outline(ITALIAN_FILE));
        english.iter().zip(&italian).for_each(|(english, italian)| assert_eq!(english, italian));
        assert_eq!(english.len(), italian.len());
    }

    #[test]
    fn the_pages_use_every_message_and_no_other() {
        let code = source(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
        let is_key = |key: &&str| {
            key.chars().all(|it| it.is_ascii_alphanumeric() || it == '-') && !key.is_empty()
        };
        let used =
            code.split("\"t-").skip(1).filter_map(|rest| rest.split('"').next()).filter(is_key);
        let defined = keys(ENGLISH_FILE).filter_map(|key| key.strip_prefix("t-"));
        let odd: Vec<_> =
            BTreeSet::from_iter(used).symmetric_difference(&defined.collect()).copied().collect();
        assert_eq!(odd, [""; 0]);
    }

    #[test]
    fn each_cause_is_one_that_the_code_still_gives() {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
        let code = ["crates", "services"]
            .map(|folder| source(&root.join(folder)))
            .concat()
            .replace("\\\"", "\"");
        for (key, pieces) in CAUSES.iter() {
            assert!(pieces.iter().all(|piece| code.contains(piece.trim())), "{key}: {pieces:?}");
        }
    }

    #[test]
    fn a_cause_inside_a_cause_is_translated() {
        let cause = ITALIAN.cause("\"12x\" is not a phone number: 'x' is not a digit");
        assert_eq!(cause, "\"12x\" non è un numero di telefono: 'x' non è una cifra");
        assert_eq!(ITALIAN.cause("something unheard of"), "something unheard of");
    }
}
