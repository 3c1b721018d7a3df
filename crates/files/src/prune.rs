//! Keeping a folder to a count of files.

use std::path::Path;
use std::{fs, io};

/// Removes the oldest files with this ending once there are more than `keep` beside the newest
/// `spared`, and says how many are left. It goes a tenth below the limit, so that the folder is not
/// listed again for each new file.
pub fn prune(dir: &Path, ending: &str, keep: usize, spared: usize) -> io::Result<usize> {
    let mut files = Vec::new();
    for entry in fs::read_dir(dir)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if let Ok(file) = entry.metadata()
            && !file.is_dir()
            && !name.starts_with('.')
            && name.ends_with(ending)
        {
            files.push((file.modified()?, entry.file_name()));
        }
    }
    if files.len() <= keep + spared {
        return Ok(files.len());
    }
    files.sort();
    let left = keep - keep / 10 + spared;
    for (_, name) in &files[..files.len() - left] {
        // A script may have taken it in the meantime.
        let _ = fs::remove_file(dir.join(name));
    }
    Ok(left)
}
