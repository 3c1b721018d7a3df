//! The files of an MMS, on their way in and out.

use axum::body::Body;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use foxgate_bus::queue::{Attachment, Enclosure, MAX_ATTACHMENTS, MessageId};
use foxgate_bus::{Error, content, patiently};
use foxgate_mms::{MAX_CONTENT, media_type};

use crate::App;
use crate::refusal::Refusal;
use crate::transfer::Kept;
use crate::visit::Visit;

/// SVG is not among them, because it can hold script.
const PICTURES: [&str; 5] = ["image/jpeg", "image/png", "image/gif", "image/webp", "image/bmp"];
/// Should a browser take one for a page after all, that page can do nothing and has no origin.
const POLICY: &str = "sandbox; default-src 'none'; img-src 'self'; media-src 'self'";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Showing {
    Picture,
    Audio,
    Video,
    Download,
}

impl Showing {
    /// A browser reads any type that ends in `+xml` as a page.
    pub fn of(attachment: &Attachment) -> Self {
        match attachment.content_type.split_once('/') {
            _ if PICTURES.contains(&attachment.content_type.as_str()) => Self::Picture,
            Some(("audio", variety)) if !variety.contains('+') => Self::Audio,
            Some(("video", variety)) if !variety.contains('+') => Self::Video,
            _ => Self::Download,
        }
    }
}

/// What a request has attached so far.
#[derive(Default)]
pub struct Attached {
    files: Vec<(Attachment, Kept)>,
    total: u64,
}

impl Attached {
    pub async fn start(
        &mut self,
        app: &App,
        content_type: &str,
        name: &str,
    ) -> Result<(), Refusal> {
        if self.files.len() == MAX_ATTACHMENTS {
            Err(Error::TooLarge(format!("the limit is {MAX_ATTACHMENTS} attachments")))?;
        }
        let attachment =
            Attachment { content_type: content_type.to_owned(), name: name.to_owned(), size: 0 };
        self.files.push((attachment, Kept::new(app).await?));
        Ok(())
    }

    /// Past the most that any MMS holds, it only counts.
    pub async fn append(&mut self, bytes: impl Into<axum::body::Bytes>) -> Result<(), Refusal> {
        let (bytes, Some((attachment, kept))) = (bytes.into(), self.files.last_mut()) else {
            return Ok(());
        };
        attachment.size += bytes.len() as u64;
        self.total += bytes.len() as u64;
        if self.total <= MAX_CONTENT && !bytes.is_empty() {
            kept.append(bytes).await?;
        }
        Ok(())
    }

    pub fn total(&self) -> u64 {
        self.total
    }

    pub fn ensure_within_limit(&self, app: &App) -> Result<(), Refusal> {
        app.settings()
            .mms
            .excess(self.total)
            .map_or(Ok(()), |cause| Err(Error::TooLarge(cause).into()))
    }

    pub fn list(&mut self) -> Vec<&mut Attachment> {
        self.files.iter_mut().map(|(attachment, _)| attachment).collect()
    }

    pub fn is_empty(&self) -> bool {
        self.files.is_empty()
    }

    pub fn enclosures(&self, app: &App) -> Result<Vec<Enclosure>, Refusal> {
        self.ensure_within_limit(app)?;
        let enclose = |(Attachment { content_type, name, .. }, kept): &(Attachment, Kept)| {
            crate::guard::no_nul([content_type.as_str(), name])?;
            Ok(Enclosure {
                content_type: content_type.clone(),
                name: name.clone(),
                file: content::share(kept.file())?,
            })
        };
        self.files.iter().map(enclose).collect()
    }
}

pub async fn serve(
    visit: &Visit,
    headers: &HeaderMap,
    id: i64,
    number: &str,
) -> Result<Response, Refusal> {
    let message = visit.message(MessageId(id)).await?;
    let found = (1u32..).zip(&message.attachments).find(|(place, _)| place.to_string() == number);
    let (number, attachment) =
        found.ok_or(Error::NotFound("there is no such attachment".to_owned()))?;
    let (content_type, disposition) = match Showing::of(attachment) {
        Showing::Download => (media_type::UNKNOWN, "attachment"),
        _ => (attachment.content_type.as_str(), "inline"),
    };
    let (size, range) = (attachment.size, range(headers, attachment.size));
    let (from, end) = range.unwrap_or((0, size));
    let pipe = patiently(|| visit.app.queue.open_attachment(message.id, number, from)).await?;
    let name: String = attachment.name.bytes().map(percent_encoded).collect();
    let head = [
        (header::CONTENT_TYPE, content_type.to_owned()),
        (header::CONTENT_LENGTH, (end - from).to_string()),
        (header::CONTENT_DISPOSITION, format!("{disposition}; filename*=UTF-8''{name}")),
        (header::CONTENT_SECURITY_POLICY, POLICY.to_owned()),
        (header::ACCEPT_RANGES, "bytes".to_owned()),
    ];
    let part = range.map(|_| [(header::CONTENT_RANGE, format!("bytes {from}-{}/{size}", end - 1))]);
    let status = if range.is_some() { StatusCode::PARTIAL_CONTENT } else { StatusCode::OK };
    Ok((status, part, head, Body::from_stream(content::chunks(pipe, end - from)?)).into_response())
}

fn percent_encoded(byte: u8) -> String {
    let is_plain = byte.is_ascii_alphanumeric() || b"-._".contains(&byte);
    if is_plain { char::from(byte).into() } else { format!("%{byte:02X}") }
}

/// Safari plays nothing without ranges. Any but a simple one gets the whole (RFC 9110, 14.2).
fn range(headers: &HeaderMap, size: u64) -> Option<(u64, u64)> {
    let (first, last) =
        headers.get(header::RANGE)?.to_str().ok()?.strip_prefix("bytes=")?.split_once('-')?;
    let (from, end) = match (first, last) {
        ("", count) => (size.saturating_sub(count.parse().ok()?), size),
        (first, "") => (first.parse().ok()?, size),
        (first, last) => {
            (first.parse().ok()?, last.parse::<u64>().ok()?.saturating_add(1).min(size))
        }
    };
    (from < end).then_some((from, end))
}
