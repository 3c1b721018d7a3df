//! `org.foxgate.Queue1`.

use foxgate_bus::Error;
use foxgate_bus::Result;
use foxgate_bus::queue::{Accepted, ListOptions, Message, MessageId, SubmitOptions, Summary};
use zbus::interface;
use zbus::object_server::SignalEmitter;

use crate::engine::Draft;
use crate::worker::Worker;

pub struct Messages(pub Worker);

#[interface(name = "org.foxgate.Queue1")]
impl Messages {
    /// Queues a text for each recipient, and returns once that is on disk. Each result is the id,
    /// number, status and error. Options: Author s, Flash b, Report b, Priority s, SendAt x,
    /// Validity u, Modem s, IdempotencyKey s.
    #[zbus(out_args("accepted"))]
    async fn submit(
        &self,
        to: Vec<String>,
        text: String,
        options: SubmitOptions,
    ) -> Result<Vec<Accepted>> {
        self.0.call(move |engine| engine.submit(&Draft::parse(&to, text, options)?, None)).await
    }

    /// A page of inbox, outgoing, sent or failed, newest first. More may follow until the cursor
    /// is empty. Options: Search s, Limit u, Cursor s.
    #[zbus(out_args("messages", "cursor"))]
    async fn list(&self, folder: &str, options: ListOptions) -> Result<(Vec<Message>, String)> {
        let folder = folder.parse().map_err(|rule| Error::Invalid(format!("folder {rule}")))?;
        let (page, next) = self.0.call(move |engine| engine.list(folder, &options)).await?;
        Ok((page, next.unwrap_or_default()))
    }

    /// One message.
    #[zbus(out_args("message"))]
    async fn get(&self, id: MessageId) -> Result<Message> {
        self.0.call(move |engine| engine.get(id)).await
    }

    /// Deletes messages, which cancels those that are queued, and says how many there were.
    #[zbus(out_args("deleted"))]
    async fn delete(&self, ids: Vec<MessageId>) -> Result<u32> {
        self.0.call(move |engine| engine.delete(&ids)).await
    }

    /// Takes messages out of the unread count.
    async fn mark_read(&self, ids: Vec<MessageId>) -> Result<()> {
        self.0.call(move |engine| engine.mark_read(&ids)).await
    }

    /// The counts Inbox, Unread, Outgoing, Sent and Failed, and Refusal if new messages are refused.
    #[zbus(out_args("summary"))]
    async fn summary(&self) -> Result<Summary> {
        self.0.call(|engine| engine.summary()).await
    }

    /// A folder or the event log may have changed.
    #[zbus(signal)]
    async fn changed(emitter: &SignalEmitter<'_>) -> zbus::Result<()>;
}
