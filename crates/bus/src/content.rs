//! Content that is too large for a message of the bus, and crosses it as a file descriptor.

use std::fs::File;
use std::io;
use std::os::fd;
use std::os::unix::fs::FileExt;

use futures_util::{Stream, stream};
use tokio::io::AsyncReadExt;
use tokio::net::unix::pipe;
use zbus::OwnedFd;

use crate::{Error, Result};

pub const CHUNK: usize = 32 * 1024;

pub fn share(file: &File) -> Result<OwnedFd> {
    Ok(fd::OwnedFd::from(file.try_clone().map_err(failed)?).into())
}

/// A file with its size. Anything else could keep its reader waiting.
pub fn file(descriptor: OwnedFd) -> Result<(File, u64)> {
    let file = File::from(fd::OwnedFd::from(descriptor));
    let facts = file.metadata().ok().filter(|facts| facts.is_file());
    Ok((file, facts.ok_or_else(|| Error::invalid("the content must be a regular file"))?.len()))
}

/// It leaves alone the file's position, which its other holders share.
pub fn read(file: &File, from: u64, count: u64) -> Result<Vec<u8>> {
    let mut bytes = vec![0; count as usize];
    file.read_exact_at(&mut bytes, from).map_err(failed).map(|()| bytes)
}

/// The end to write to, and the one to give away.
pub fn pipe() -> Result<(pipe::Sender, OwnedFd)> {
    let (sender, receiver) = pipe::pipe().map_err(failed)?;
    Ok((sender, receiver.into_blocking_fd().map_err(failed)?.into()))
}

/// Exactly `size` bytes from a pipe, or else an error.
pub fn chunks(pipe: OwnedFd, size: u64) -> Result<impl Stream<Item = io::Result<Vec<u8>>> + Send> {
    let pipe = pipe::Receiver::from_owned_fd(pipe.into()).map_err(failed)?;
    Ok(stream::try_unfold((pipe, size), async |(mut pipe, left)| {
        let mut chunk = vec![0; left.min(CHUNK as u64) as usize];
        let count = pipe.read_exact(&mut chunk).await? as u64;
        Ok((count > 0).then_some((chunk, (pipe, left - count))))
    }))
}

fn failed(error: io::Error) -> Error {
    Error::Failed(format!("cannot pass the content on: {error}"))
}
