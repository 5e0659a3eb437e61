//! Writing files so that a failure, or Ctrl-C, leaves the old ones as they were and no new ones.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};
use tempfile::NamedTempFile;

use super::entries::usage;
use crate::error::{Error, ErrorKind, Result};

/// Ctrl-C is looked for after each so many bytes.
const CHUNK: usize = 1 << 20;

fn failure(path: &Path, error: &io::Error) -> Error {
    let why = if error.kind() == io::ErrorKind::NotFound { "no such folder".into() } else { error.kind().to_string() };
    Error::new(ErrorKind::File, format!("cannot write {}: {why}", path.display()))
}

/// What can be told before any work is done. An input is never written over.
pub(super) fn check_targets(inputs: &[PathBuf], outputs: &[PathBuf], plot: Option<&Path>) -> Result<()> {
    if plot.and_then(Path::extension).is_some_and(|extension| !extension.eq_ignore_ascii_case("svg")) {
        return Err(usage("a plot is an SVG file", "end its name with .svg"));
    }
    let resolved = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
    let mut taken: Vec<_> = inputs.iter().map(|path| resolved(path)).collect();
    for target in outputs.iter().map(PathBuf::as_path).chain(plot) {
        let place = resolved(target);
        if taken.contains(&place) {
            return Err(usage(
                format!("{} is already an input or an output of this run", target.display()),
                "choose another name",
            ));
        } else if !target.exists() && place.as_deref().and_then(Path::parent).is_some_and(|folder| !folder.is_dir()) {
            return Err(failure(target, &io::ErrorKind::NotFound.into()));
        }
        taken.push(place);
    }
    Ok(())
}

/// While this lives, a signal to stop waits. It takes effect when this is dropped.
struct HeldSignals {
    is_released: Arc<AtomicBool>,
    received: Arc<AtomicUsize>,
}

impl HeldSignals {
    fn new() -> Self {
        let held = Self { is_released: Arc::default(), received: Arc::default() };
        for signal in [SIGINT, SIGTERM] {
            // Where a signal cannot be held, it stops the program at once, as it would anyway.
            let _ = flag::register_conditional_default(signal, held.is_released.clone());
            let _ = flag::register_usize(signal, held.received.clone(), signal as usize);
        }
        held
    }

    fn check(&self) -> io::Result<()> {
        if self.received.load(Ordering::SeqCst) == 0 { Ok(()) } else { Err(io::ErrorKind::Interrupted.into()) }
    }
}

impl Drop for HeldSignals {
    fn drop(&mut self) {
        self.is_released.store(true, Ordering::SeqCst);
        if self.check().is_err() {
            let _ = low_level::emulate_default_handler(self.received.load(Ordering::SeqCst) as i32);
        }
    }
}

/// Writes each file beside its target, and only when all are written puts them in place. A pipe or a
/// device is written to after that, and not replaced.
pub(super) fn save_all(files: &[(&Path, Vec<u8>)]) -> Result<()> {
    let is_stream = |path: &Path| std::fs::metadata(path).is_ok_and(|old| !old.is_file() && !old.is_dir());
    let (streams, plain): (Vec<_>, Vec<_>) = files.iter().partition(|(path, _)| is_stream(path));
    if !plain.is_empty() {
        let signals = HeldSignals::new();
        let staged =
            plain.iter().map(|(path, content)| stage(path, content, &signals).map_err(|error| failure(path, &error)));
        for (file, target) in staged.collect::<Result<Vec<_>>>()? {
            file.persist(&target).map_err(|error| failure(&target, &error.error))?;
        }
    }
    streams
        .into_iter()
        .try_for_each(|(path, content)| std::fs::write(path, content).map_err(|error| failure(path, &error)))
}

fn stage(path: &Path, content: &[u8], signals: &HeldSignals) -> io::Result<(NamedTempFile, PathBuf)> {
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
    content.chunks(CHUNK).try_for_each(|chunk| signals.check().and_then(|()| file.write_all(chunk)))?;
    file.as_file().sync_all()?;
    signals.check().map(|()| (file, target))
}
