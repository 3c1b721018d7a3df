//! SMIL, the part that tells a phone how to show the others (OMA's MMS Conformance Document, 8).

use std::fmt::Write;

use crate::Part;
use crate::media_type::{self, SMIL, TEXT};

const ROOT: &str = "show.smil";
const MAX_NAME: usize = 60;
/// Far more than a hundred slides take.
const MAX_READ: usize = 64 * 1024;
const LAYOUT: &str = concat!(
    r#"<root-layout width="320" height="480"/>"#,
    r#"<region id="Image" left="0%" top="0%" width="100%" height="75%" fit="meet"/>"#,
    r#"<region id="Text" left="0%" top="75%" width="100%" height="25%" fit="scroll"/>"#,
);

/// Names the parts, and puts a presentation before them: a slide for each, with a text that comes
/// last under the one before it.
pub fn arrange<D: From<String>>(mut parts: Vec<Part<D>>) -> Vec<Part<D>> {
    let (mut slides, mut taken) = (Vec::<String>::new(), vec![ROOT.to_owned()]);
    let mut was_text = true;
    for (number, part) in (1..).zip(&mut parts) {
        let mut name = plain_name(part, number);
        while taken.contains(&name) {
            name = format!("{number}-{name}");
        }
        let element = match part.media_type.split('/').next() {
            _ if part.media_type == TEXT => r#"text region="Text""#,
            Some("image") => r#"img region="Image""#,
            Some("video") => r#"video region="Image""#,
            Some("audio") => "audio",
            _ => "ref",
        };
        let is_text = part.media_type == TEXT;
        if std::mem::replace(&mut was_text, is_text) || !is_text {
            slides.push(String::new());
        }
        slides.last_mut().map(|slide| write!(slide, r#"<{element} src="{name}"/>"#));
        (part.id, part.location, part.name) =
            (Some(name.clone()), Some(name.clone()), Some(name.clone()));
        taken.push(name);
    }
    let body: String = slides.iter().map(|it| format!(r#"<par dur="10s">{it}</par>"#)).collect();
    let smil = format!("<smil><head><layout>{LAYOUT}</layout></head><body>{body}</body></smil>");
    let (id, location) = (Some(ROOT.to_owned()), Some(ROOT.to_owned()));
    parts.insert(0, Part { id, location, ..Part::new(SMIL, None, smil.into()) });
    parts
}

/// Phones differ in how they read any other name, and this one needs no escape in XML.
fn plain_name<D>(part: &Part<D>, number: usize) -> String {
    let is_plain = |it: char| it.is_ascii_alphanumeric() || "-_.".contains(it);
    let name = part.name.as_deref().unwrap_or_default().replace(|it| !is_plain(it), "_");
    match name.split('.').next().filter(|stem| stem.contains(char::is_alphanumeric)) {
        Some(_) => name[name.len().saturating_sub(MAX_NAME)..].to_owned(),
        None => format!("part{number}.{}", media_type::extension(&part.media_type)),
    }
}

/// Every part but the presentation: those that it shows in its order, and then the rest.
pub fn in_order_shown(parts: Vec<Part<&[u8]>>) -> Vec<Part<&[u8]>> {
    let (shows, mut parts): (Vec<_>, Vec<_>) =
        parts.into_iter().partition(|it| it.media_type == SMIL);
    let smil = shows.first().map(|show| &show.data[..show.data.len().min(MAX_READ)]);
    let smil = crate::charset::decode(smil.unwrap_or_default(), None);
    let sources = smil.split("src").skip(1).filter_map(|rest| rest.split(['"', '\'']).nth(1));
    let sources: Vec<_> = sources.map(|source| source.trim_start_matches("cid:")).collect();
    parts.sort_by_cached_key(|part| {
        let names = [&part.location, &part.id, &part.name].map(Option::as_deref);
        sources.iter().position(|source| names.contains(&Some(source))).unwrap_or(usize::MAX)
    });
    parts
}
