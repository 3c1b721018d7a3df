//! An XML file for each message.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use anyhow::Context as _;
use async_trait::async_trait;
use foxgate_bus::json::time;
use foxgate_bus::queue::{Event, EventKind, Message, Status};
use foxgate_files::{prune, replace_with_mode};
use foxgate_settings::Settings;

use super::{Channel, Failure, parties, switched_on};
use crate::context::Context;

const FILES_BETWEEN_PRUNINGS: u32 = 100;

pub struct Xml(Arc<Context>);

impl Xml {
    pub fn open(context: Arc<Context>) -> Option<Self> {
        context.settings().xml.enabled.then_some(Self(context))
    }
}

#[async_trait]
impl Channel for Xml {
    fn kinds(&self) -> Vec<EventKind> {
        kinds(&self.0.settings())
    }

    async fn deliver(&mut self, event: &Event, _: bool) -> Result<(), Failure> {
        write(&self.0, self.0.message(event).await?).await.map(drop)
    }

    async fn test(&mut self, sample: Message) -> Result<String, Failure> {
        Ok(format!("the test file is {}", write(&self.0, sample).await?))
    }
}

/// For an eventhandler that asks.
pub async fn export(context: &Context, message: Message) -> Result<(), Failure> {
    let kind =
        if message.status == Status::Received { EventKind::Received } else { EventKind::Sent };
    if !kinds(&context.settings()).contains(&kind) {
        write(context, message).await?;
    }
    Ok(())
}

fn kinds(settings: &Settings) -> Vec<EventKind> {
    let xml = &settings.xml;
    switched_on([(EventKind::Received, xml.enabled), (EventKind::Sent, xml.enabled && xml.sent)])
}

/// A message always gets the same name, so a repeat leaves one file.
async fn write(context: &Context, message: Message) -> Result<String, Failure> {
    static WRITTEN: AtomicU32 = AtomicU32::new(0);
    let xml = &context.settings().xml;
    let (folder, keep) = (context.data.root().join(&xml.folder), xml.keep.0 as usize);
    let stamp = time(message.created).unwrap_or_default().replace(['-', ':'], "");
    let path = folder.join(format!("{stamp}-{}.xml", message.id));
    let shown = path.display().to_string();
    let written = tokio::task::spawn_blocking(move || {
        std::fs::create_dir_all(&folder)?;
        replace_with_mode(&path, document(&message).as_bytes(), 0o644)?;
        let is_due = WRITTEN.fetch_add(1, Ordering::Relaxed).is_multiple_of(FILES_BETWEEN_PRUNINGS);
        if is_due && keep > 0 { prune(&folder, ".xml", keep, 0).map(drop) } else { Ok(()) }
    });
    written.await.map_err(anyhow::Error::from)?.with_context(|| format!("cannot write {shown}"))?;
    Ok(shown)
}

fn document(message: &Message) -> String {
    let (from, to) = parties(message);
    let is_exact = message.text.chars().all(is_allowed);
    let fields = [
        ("status", Some(message.status.word().to_owned())),
        ("from", Some(from.to_owned())),
        ("to", Some(to.to_owned())),
        ("modem", message.modem.clone()),
        ("smsc", message.smsc.clone()),
        ("created", time(message.created)),
        ("sent", message.sent.and_then(time)),
        ("subject", message.subject.clone()),
        ("text", Some(message.text.clone())),
        ("text-hex", (!is_exact).then(|| hex::encode_upper(&message.text))),
        ("data", message.data.as_ref().map(hex::encode_upper)),
    ];
    let element = |(name, value): (&str, Option<String>)| {
        Some(format!("  <{name}>{}</{name}>\n", escape(&value?)))
    };
    let elements: String = fields.into_iter().filter_map(element).collect();
    let id = message.id;
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<message id=\"{id}\">\n{elements}</message>\n"
    )
}

/// XML 1.0, section 2.2. The rest cannot be written even as references.
fn is_allowed(character: char) -> bool {
    matches!(character, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}

/// A parser would turn a bare CR into LF.
fn escape(text: &str) -> String {
    let text = text.replace(|character| !is_allowed(character), "\u{FFFD}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('\r', "&#13;")
}
