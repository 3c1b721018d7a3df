//! `org.foxgate.Queue1.Mms`.

use foxgate_bus::mms::{Errand, Setback};
use foxgate_bus::{Result, content};
use tokio::io::AsyncWriteExt;
use zbus::object_server::SignalEmitter;
use zbus::{OwnedFd, interface};

use crate::engine::Source;
use crate::store::media;
use crate::worker::Worker;

pub struct Mms(pub Worker);

#[interface(name = "org.foxgate.Queue1.Mms")]
impl Mms {
    /// The next request to make, or none: Claim x, Modem s, and Url s unless it is a POST to the MMSC.
    #[zbus(out_args("errands"))]
    async fn claim(&self, run: i64) -> Result<Vec<Errand>> {
        self.0.call(move |engine| Ok(Vec::from_iter(engine.claim_errand(run)?))).await
    }

    /// What to post, in a pipe.
    #[zbus(out_args("size", "body"))]
    async fn body(&self, claim: i64) -> Result<(u64, OwnedFd)> {
        let sources = self.0.call(move |engine| engine.errand_body(claim)).await?;
        Ok((sources.iter().map(Source::size).sum(), pour(&self.0, sources)?))
    }

    /// Commits the MMSC's answer, which is a file, and gives the errands that follow from it.
    #[zbus(out_args("errands"))]
    async fn answered(&self, claim: i64, answer: OwnedFd) -> Result<Vec<Errand>> {
        let (file, size) = content::file(answer)?;
        self.0.call(move |engine| engine.errand_answered(claim, &file, size)).await
    }

    /// The same for an errand that was unreached, refused, unanswered, forbidden or too-large.
    #[zbus(out_args("errands"))]
    async fn failed(&self, claim: i64, setback: Setback, reason: String) -> Result<Vec<Errand>> {
        self.0.call(move |engine| engine.errand_failed(claim, setback, &reason)).await
    }

    /// A Claim may now return an errand.
    #[zbus(signal)]
    async fn errand_waiting(emitter: &SignalEmitter<'_>) -> zbus::Result<()>;
}

/// A pipe that is filled as fast as it is read. It ends early if the message is deleted.
pub fn pour(worker: &Worker, sources: Vec<Source>) -> Result<OwnedFd> {
    let ((mut pipe, other_end), worker) = (content::pipe()?, worker.clone());
    tokio::spawn(async move {
        for source in sources {
            match source {
                Source::Bytes(bytes) => pipe.write_all(&bytes).await.ok()?,
                Source::Attachment { id, mut from, size } => {
                    while from < size {
                        let chunk = worker.read(move |db| Ok(media::read(db, id, from)?)).await;
                        let chunk = chunk.ok().filter(|chunk| !chunk.is_empty())?;
                        pipe.write_all(&chunk).await.ok()?;
                        from += chunk.len() as u64;
                    }
                }
            }
        }
        Some(())
    });
    Ok(other_end)
}
