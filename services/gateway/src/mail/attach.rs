//! A mail with the attachments of an MMS. They are encoded as they are sent, since the board has
//! no memory for a second and a third copy.

use anyhow::Context as _;
use base64::prelude::{BASE64_STANDARD, Engine};
use foxgate_bus::queue::Message;
use foxgate_bus::{content, random_token};
use futures_util::TryStreamExt;
use lettre::address::Envelope;
use lettre::message::header::{ContentTransferEncoding, ContentType};
use lettre::message::{Attachment, Body, MessageBuilder, MultiPart, SinglePart};

use crate::context::Context;

/// What one line of base64 holds.
const LINE: usize = 57;

pub struct Outgoing {
    pub envelope: Envelope,
    /// An attachment goes between each two of these.
    frame: Vec<String>,
    files: Vec<Vec<u8>>,
}

impl Outgoing {
    pub async fn new(
        context: &Context,
        head: MessageBuilder,
        text: String,
        message: &Message,
    ) -> anyhow::Result<Self> {
        let (mark, mut files) = (random_token(), Vec::new());
        let mut parts = MultiPart::mixed().singlepart(SinglePart::plain(text.clone()));
        for (number, attachment) in (1..).zip(&message.attachments) {
            let pipe = context.queue.open_attachment(message.id, number, 0).await?;
            let mut file = Vec::with_capacity(attachment.size as usize);
            let mut chunks = std::pin::pin!(content::chunks(pipe, attachment.size)?);
            while let Some(chunk) = chunks.try_next().await.context("cannot read an attachment")? {
                file.extend(chunk);
            }
            files.push(file);
            // These two may not be in base64, and a mail program would unpack them.
            let is_mail =
                ["message/", "multipart/"].iter().any(|it| attachment.content_type.starts_with(it));
            let content_type = ContentType::parse(if is_mail {
                foxgate_mms::media_type::UNKNOWN
            } else {
                &attachment.content_type
            })?;
            let place =
                Body::dangerous_pre_encoded(mark.clone().into(), ContentTransferEncoding::Base64);
            parts = parts
                .singlepart(Attachment::new(attachment.name.clone()).body(place, content_type));
        }
        let mail = match files.is_empty() {
            true => head.header(ContentType::TEXT_PLAIN).body(text)?,
            false => head.multipart(parts)?,
        };
        let frame = String::from_utf8(mail.formatted())?.split(&mark).map(str::to_owned).collect();
        Ok(Self { envelope: mail.envelope().clone(), frame, files })
    }

    pub fn pieces(&self) -> Box<dyn Iterator<Item = String> + Send + '_> {
        let files = self.files.iter().map(Vec::as_slice).chain([&[][..]]);
        Box::new(self.frame.iter().zip(files).flat_map(|(before, file)| {
            std::iter::once(before.clone()).chain(file.chunks(256 * LINE).map(lines))
        }))
    }
}

fn lines(bytes: &[u8]) -> String {
    bytes.chunks(LINE).map(|line| BASE64_STANDARD.encode(line) + "\r\n").collect()
}
