//! Writing files so that a failure, or Ctrl-C, leaves the old ones as they were and no new ones.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

use crate::base::error::{Result, usage};
use crate::formats::save::{cannot_write, is_stream, pour, replace_all};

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
            return Err(cannot_write(target, &io::ErrorKind::NotFound.into()));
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

/// All the files are replaced, or none. A pipe or a device is written to after that.
pub(super) fn save_all(files: &[(&Path, Vec<u8>)]) -> Result<()> {
    let files = files.iter().map(|(path, content)| (*path, &content[..]));
    let (streams, plain): (Vec<_>, Vec<_>) = files.partition(|(path, _)| is_stream(path));
    if !plain.is_empty() {
        let signals = HeldSignals::new();
        replace_all(&plain, &|| signals.check())?;
    }
    streams.into_iter().try_for_each(|(path, content)| pour(path, content))
}
