//! HTML as lines of text.

use mail_parser::decoders::html::html_to_text;

const BLOCKS: [&str; 14] = [
    "div",
    "p",
    "li",
    "tr",
    "table",
    "h1",
    "h2",
    "h3",
    "h4",
    "h5",
    "h6",
    "hr",
    "blockquote",
    "pre",
];
/// Stands for a block's edge until the converter is done. However many meet, they make one break.
const EDGE: char = '\u{1}';

pub fn to_text(html: &str) -> String {
    let text = html_to_text(&marked(html)).replace('\u{A0}', " ");
    let blocks = text.split(EDGE).map(str::trim).filter(|block| !block.is_empty());
    blocks.collect::<Vec<_>>().join("\n")
}

/// The converter breaks lines only at `<br>` and `</p>`, and takes each `<` for a tag.
fn marked(html: &str) -> String {
    let mut pieces = html.split('<');
    let (mut marked, mut is_preformatted) = (pieces.next().unwrap_or_default().to_owned(), false);
    for piece in pieces {
        let tag = piece
            .split(['>', ' ', '\t', '\r', '\n'])
            .next()
            .unwrap_or_default()
            .to_ascii_lowercase();
        let name = tag.trim_matches('/');
        if name == "pre" {
            is_preformatted = tag == name;
        }
        marked += &match name {
            _ if !piece.starts_with(|it: char| it.is_ascii_alphabetic() || "/!?".contains(it)) => {
                "&lt;".to_owned()
            }
            "td" | "th" => " <".to_owned(),
            name if BLOCKS.contains(&name) => format!("{EDGE}<"),
            _ => "<".to_owned(),
        };
        // A ">" in the text would end a tag that is not there.
        let (tag, text) =
            piece.split_once('>').filter(|_| marked.ends_with('<')).unwrap_or(("", piece));
        let text = if tag.starts_with('!') || text.contains("-->") {
            text.to_owned()
        } else {
            text.replace('>', "&gt;")
        };
        marked += tag;
        marked += if tag.is_empty() { "" } else { ">" };
        marked += &if is_preformatted { text.replace('\n', "<br>") } else { text };
    }
    marked
}
