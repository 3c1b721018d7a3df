//! As much of a mail as an SMS can need, gathered as it streams past: no attachments, and no more
//! than a little memory.

use super::MAX_MAIL;

const MAX_KEPT: usize = 128 * 1024;
const NOT_TEXT: [&str; 4] = ["application/", "audio/", "image/", "video/"];

#[derive(Default)]
pub struct Gist {
    pub kept: Vec<u8>,
    size: usize,
    is_in_body: bool,
    is_attachment: bool,
}

impl Gist {
    pub fn push(&mut self, line: &[u8]) {
        self.size += line.len();
        let is_skipped = self.is_in_body && self.is_attachment && !line.starts_with(b"--");
        if line.starts_with(b"--") {
            (self.is_in_body, self.is_attachment) = (false, false);
        } else if line.trim_ascii().is_empty() {
            self.is_in_body = true;
        } else if !self.is_in_body
            && let Some(kind) =
                String::from_utf8_lossy(line).to_lowercase().strip_prefix("content-type:")
        {
            self.is_attachment = NOT_TEXT.iter().any(|start| kind.trim().starts_with(start));
        }
        if !is_skipped {
            self.kept.extend(&line[..line.len().min(MAX_KEPT - self.kept.len())]);
        }
    }

    pub fn is_too_large(&self) -> bool {
        self.size > MAX_MAIL
    }
}
