//! Writing a backup.

use std::io::{self, BufWriter, Read, Write};
use std::os::unix::net::UnixStream;

use flate2::Compression;
use flate2::write::GzEncoder;
use foxgate_bus::storage::{DatabaseProxy, UserFile};
use foxgate_bus::{Result, blocking, clock};
use foxgate_files::DataDir;
use tar::{Builder, Header};

use super::{DATABASE, FORMAT, MARK, STALL_TIMEOUT};
use crate::core::Core;
use crate::host::cannot;
use crate::user_files;

/// Returns once nothing but the transfer can fail. A byte that the caller has written to the socket
/// is read only after a whole archive, so that any other end reaches the caller as a reset.
pub async fn create(core: &Core, sink: UnixStream) -> Result<()> {
    let _turn = super::restore::take_turn(core)?;
    let (settings, data) = (core.settings().await, core.data.clone());
    let mut files = vec![
        (MARK, format!("{FORMAT}\n").into_bytes()),
        (DataDir::SETTINGS, core.settings_text().await.into_bytes()),
    ];
    let files = blocking(move || {
        for file in UserFile::ALL {
            let Ok(path) = user_files::path(&data, &settings, *file) else { continue };
            files.extend(
                path.exists()
                    .then(|| user_files::read(&path))
                    .transpose()?
                    .map(|it| (file.word(), it)),
            );
        }
        Ok(files)
    })
    .await?;
    let (database, writer) = io::pipe().map_err(cannot("make a pipe"))?;
    let writer = std::os::fd::OwnedFd::from(writer).into();
    let size = DatabaseProxy::new(&core.connection).await?.snapshot(writer).await?;
    tokio::task::spawn_blocking(move || {
        if let Err(error) = write(&files, database, size, &sink) {
            log::warn!("a backup broke off: {error}");
        }
    });
    Ok(())
}

fn write(
    files: &[(&str, Vec<u8>)],
    database: impl Read,
    size: u64,
    mut sink: &UnixStream,
) -> io::Result<()> {
    sink.set_write_timeout(Some(STALL_TIMEOUT))?;
    let mut archive = Builder::new(GzEncoder::new(
        Box::new(BufWriter::new(sink)) as Box<dyn Write>,
        Compression::fast(),
    ));
    let mut append = |name: &str, size, content: &mut dyn Read| {
        let mut header = Header::new_ustar();
        header.set_size(size);
        header.set_mode(0o600);
        header.set_mtime(clock::now().max(0) as u64);
        archive.append_data(&mut header, name, content)
    };
    let mut database = database.take(size);
    let written = files
        .iter()
        .try_for_each(|(name, content)| append(name, content.len() as u64, &mut &content[..]));
    let written = written.and_then(|()| append(DATABASE, size, &mut database));
    if written.is_err() || database.limit() > 0 {
        // Or dropping the encoder would give it a proper end.
        *archive.get_mut().get_mut() = Box::new(io::sink());
        return written.and(Err(io::Error::other("the queue stopped")));
    }
    archive.into_inner()?.finish()?.flush()?;
    sink.set_nonblocking(true)?;
    let _ = sink.read(&mut [0]);
    Ok(())
}
