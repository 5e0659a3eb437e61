//! Writing files so that a failure leaves the old ones as they were.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::failure::unreadable;
use crate::error::Result;

/// Writes each file beside its target, and only when all are written puts them in place.
pub(crate) fn save_all(files: &[(&Path, String)]) -> Result<()> {
    let failure =
        |path: &Path, error: io::Error| unreadable(format!("cannot write {}: {}", path.display(), error.kind()));
    let mut staged = Vec::new();
    for (path, content) in files {
        staged.push(stage(path, content).map_err(|error| failure(path, error))?);
    }
    for ((path, content), staged) in files.iter().zip(staged) {
        let placed = match staged {
            Some((file, target)) => file.persist(target).map(drop).map_err(|error| error.error),
            None => std::fs::write(path, content),
        };
        placed.map_err(|error| failure(path, error))?;
    }
    Ok(())
}

/// `None` for a pipe or a device, which must be written to and not replaced.
fn stage(path: &Path, content: &str) -> io::Result<Option<(NamedTempFile, PathBuf)>> {
    let existing = std::fs::metadata(path).ok();
    match &existing {
        Some(old) if old.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Some(old) if !old.is_file() => return Ok(None),
        Some(old) if old.permissions().readonly() => return Err(io::ErrorKind::PermissionDenied.into()),
        _ => {}
    }
    // Through a link, it is the linked file that is replaced.
    let target = std::fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder.tempfile_in(target.parent().unwrap_or(Path::new(".")))?;
    if let Some(old) = existing {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.write_all(content.as_bytes())?;
    file.as_file().sync_all()?;
    Ok(Some((file, target)))
}
