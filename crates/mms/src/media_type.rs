//! Media types, as names.

pub const MMS: &str = "application/vnd.wap.mms-message";
pub const SMIL: &str = "application/smil";
pub const TEXT: &str = "text/plain";
pub const UNKNOWN: &str = "application/octet-stream";

const MAX_LENGTH: usize = 127;
const EXTENSIONS: [(&str, &str); 19] = [
    ("jpg", "image/jpeg"),
    ("jpeg", "image/jpeg"),
    ("png", "image/png"),
    ("gif", "image/gif"),
    ("webp", "image/webp"),
    ("bmp", "image/bmp"),
    ("amr", "audio/amr"),
    ("mp3", "audio/mpeg"),
    ("m4a", "audio/mp4"),
    ("ogg", "audio/ogg"),
    ("wav", "audio/wav"),
    ("3gp", "video/3gpp"),
    ("mp4", "video/mp4"),
    ("webm", "video/webm"),
    ("txt", TEXT),
    ("vcf", "text/x-vcard"),
    ("ics", "text/calendar"),
    ("pdf", "application/pdf"),
    ("smil", SMIL),
];

/// In lower case and without parameters, which makes it safe in any header. `None` if it is no type.
pub fn essence(text: &str) -> Option<String> {
    let essence = text.split(';').next()?.trim().to_ascii_lowercase();
    let is_word = |word: &str| {
        !word.is_empty()
            && word.bytes().all(|it| it.is_ascii_alphanumeric() || b"+-._".contains(&it))
    };
    let (kind, variety) = essence.split_once('/')?;
    let is_valid = is_word(kind) && is_word(variety) && essence.len() <= MAX_LENGTH;
    is_valid.then(|| if essence == "image/jpg" { "image/jpeg".to_owned() } else { essence })
}

pub fn extension(media_type: &str) -> &'static str {
    EXTENSIONS.iter().find(|(_, known)| *known == media_type).map_or("bin", |it| it.0)
}

pub fn of_file_name(name: &str) -> &'static str {
    let extension = name.rsplit_once('.').unwrap_or_default().1;
    EXTENSIONS
        .iter()
        .find(|(known, _)| known.eq_ignore_ascii_case(extension))
        .map_or(UNKNOWN, |it| it.1)
}
