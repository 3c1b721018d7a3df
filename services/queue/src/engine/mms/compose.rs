//! An MMS that is handed in to be sent.

use std::fs::File;
use std::sync::Arc;

use foxgate_bus::queue::{Attachment, Enclosure, MAX_ATTACHMENTS};
use foxgate_bus::{Error, content};
use foxgate_mms::media_type;
use foxgate_sms::Content;
use rusqlite::Connection;

use super::{NOT_SET_UP, file_name, one_line};
use crate::engine::{Draft, Engine};
use crate::fault::Result;
use crate::store::media;
use crate::store::repeats::{Digest, digest};

const MAX_SUBJECT: usize = 100;
/// It is stored for each recipient.
const MAX_TEXT: usize = 10_000;

#[derive(Debug, Clone)]
pub enum Media {
    New {
        subject: Option<String>,
        files: Arc<[(Attachment, File)]>,
        digest: Digest,
    },
    /// That of a failed message which is being replaced.
    Stored(i64),
}

impl Media {
    pub fn digest(&self) -> &[u8] {
        if let Self::New { digest, .. } = self { digest } else { &[] }
    }

    pub fn new_bytes(&self) -> u64 {
        if let Self::New { files, .. } = self { files.iter().map(|it| it.0.size).sum() } else { 0 }
    }

    pub fn store(&self, db: &Connection) -> Result<i64> {
        let (subject, files) = match self {
            Self::New { subject, files, .. } => (subject, files),
            Self::Stored(id) => return Ok(*id),
        };
        let id = media::create(db, subject.as_deref())?;
        for (attachment, file) in files.iter() {
            media::attach(db, id, attachment, |from, count| content::read(file, from, count))?;
        }
        Ok(id)
    }
}

impl Engine {
    pub fn with_media(
        &self,
        draft: Draft,
        subject: &str,
        enclosures: Vec<Enclosure>,
    ) -> Result<Draft> {
        if enclosures.is_empty() {
            return Err(Error::invalid("subject: only an MMS has one, so attach a file").into());
        } else if enclosures.len() > MAX_ATTACHMENTS {
            return Err(
                Error::TooLarge(format!("the limit is {MAX_ATTACHMENTS} attachments")).into()
            );
        } else if subject.chars().count() > MAX_SUBJECT {
            return Err(
                Error::Invalid(format!("subject: the limit is {MAX_SUBJECT} characters")).into()
            );
        }
        let files: Arc<[_]> = (1..).zip(enclosures).map(open).collect::<Result<_>>()?;
        self.ensure_within_limit(files.iter().fold(0, |sum, it| it.0.size.saturating_add(sum)))?;
        let mut whole = digest([subject]);
        for (Attachment { content_type, name, size }, file) in files.iter() {
            whole = digest([&whole[..], content_type.as_bytes(), name.as_bytes()]);
            for from in (0..*size).step_by(content::CHUNK) {
                let count = (size - from).min(content::CHUNK as u64);
                whole = digest([&whole[..], &content::read(file, from, count)?]);
            }
        }
        let subject = Some(one_line(subject, MAX_SUBJECT)).filter(|it| !it.is_empty());
        Ok(Draft { media: Some(Media::New { subject, files, digest: whole }), ..draft })
    }

    pub(in crate::engine) fn check_mms(&self, draft: &Draft, media: &Media) -> Result<()> {
        let text = if let Content::Text(text) = &draft.content { text } else { "" };
        if self.settings.mms.mmsc.is_none() {
            return Err(Error::Conflict(NOT_SET_UP.to_owned()).into());
        } else if draft.class.is_some() {
            return Err(Error::invalid("flash: an MMS cannot be a flash message").into());
        } else if text.chars().count() > MAX_TEXT {
            let cause = format!("text: the limit is {MAX_TEXT} characters");
            return Err(Error::TooLarge(cause).into());
        }
        let stored = if let Media::Stored(id) = media { Some(*id) } else { None };
        let stored: u64 =
            media::attachments(self.store.read(), stored)?.iter().map(|it| it.1.size).sum();
        self.ensure_within_limit(stored + media.new_bytes() + text.len() as u64)
    }

    fn ensure_within_limit(&self, bytes: u64) -> Result<()> {
        self.settings.mms.excess(bytes).map_or(Ok(()), |cause| Err(Error::TooLarge(cause).into()))
    }
}

fn open((number, enclosure): (usize, Enclosure)) -> Result<(Attachment, File)> {
    let refusal = |problem: &str| Error::Invalid(format!("attachment {number}: {problem}"));
    let content_type = media_type::essence(&enclosure.content_type)
        .ok_or_else(|| refusal("its content type is not one like image/jpeg"))?;
    let (file, size) = content::file(enclosure.file)?;
    if size == 0 {
        return Err(refusal("it is empty").into());
    } else if content_type.contains("multipart") {
        return Err(refusal("attach its parts one by one").into());
    }
    Ok((
        Attachment { name: file_name(&enclosure.name, &content_type, number), content_type, size },
        file,
    ))
}
