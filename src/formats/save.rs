//! Writing files so that a failure leaves the old ones as they were, and no new ones.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::write::Written;
use crate::base::error::{Error, ErrorKind, Result};

/// An interruption is looked for after each so many bytes.
const CHUNK: usize = 1 << 20;

/// Fails if the writing is to stop.
pub(crate) type Interruption<'a> = &'a dyn Fn() -> io::Result<()>;

pub(crate) fn cannot_write(path: &Path, error: &io::Error) -> Error {
    let why = if error.kind() == io::ErrorKind::NotFound { "no such folder".into() } else { error.kind().to_string() };
    Error::new(ErrorKind::File, format!("cannot write {}: {why}", path.display()))
}

impl Written {
    /// Writes the bytes beside `path`, and then puts them in its place. After an error, a file that was there is unchanged.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        if is_stream(path) { pour(path, &self.bytes) } else { replace_all(&[(path, &self.bytes)], &|| Ok(())) }
    }
}

/// A pipe or a device, which is written to and not replaced.
pub(crate) fn is_stream(path: &Path) -> bool {
    std::fs::metadata(path).is_ok_and(|old| !old.is_file() && !old.is_dir())
}

pub(crate) fn pour(stream: &Path, content: &[u8]) -> Result<()> {
    std::fs::write(stream, content).map_err(|error| cannot_write(stream, &error))
}

/// Writes each file beside its target, and only when all are written puts them in place.
pub(crate) fn replace_all(files: &[(&Path, &[u8])], interruption: Interruption) -> Result<()> {
    let staged = files
        .iter()
        .map(|(path, content)| stage(path, content, interruption).map_err(|error| cannot_write(path, &error)));
    for (file, target) in staged.collect::<Result<Vec<_>>>()? {
        file.persist(&target).map_err(|error| cannot_write(&target, &error.error))?;
    }
    Ok(())
}

fn stage(path: &Path, content: &[u8], interruption: Interruption) -> io::Result<(NamedTempFile, PathBuf)> {
    let existing = std::fs::metadata(path).ok();
    match &existing {
        Some(old) if old.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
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
    content.chunks(CHUNK).try_for_each(|chunk| interruption().and_then(|()| file.write_all(chunk)))?;
    file.as_file().sync_all()?;
    interruption().map(|()| (file, target))
}
