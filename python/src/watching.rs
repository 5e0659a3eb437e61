//! Long calls. The work runs on a thread of its own, while the caller's thread lets go of the interpreter and
//! comes back now and then to look for Ctrl-C and to report progress.

use std::sync::OnceLock;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use pyo3::prelude::*;
use varicurve::{Error, Monitor};

use crate::errors::{OrRaise, exception_of_panic};

/// Too short for a user to notice after Ctrl-C, and too long to slow other threads.
const POLL: Duration = Duration::from_millis(50);
/// That of a main thread on Linux, for which the library's limits on nesting are made.
const STACK_BYTES: usize = 8 << 20;

/// The process that imported the module.
static FIRST_PROCESS: OnceLock<u32> = OnceLock::new();

pub(crate) fn note_process() {
    FIRST_PROCESS.get_or_init(std::process::id);
}

/// A Python function that takes the name of a stage, how much of it is done, and its total.
pub(crate) type Listener = Option<Py<PyAny>>;

/// Runs `work` without the interpreter's lock. An exception from a signal handler or from the listener cancels it.
pub(crate) fn watched<T: Send>(
    py: Python,
    listener: Listener,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> PyResult<T> {
    let monitor = &Monitor::new();
    let look = |py: Python| {
        py.check_signals()?;
        let Some((listener, stage)) = listener.as_ref().zip(monitor.stage()) else { return Ok(()) };
        listener.call1(py, (stage.name, stage.done, stage.total)).map(drop)
    };
    let outcome = py.detach(|| {
        std::thread::scope(|scope| {
            let (working, ended) = channel::<()>();
            let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
                let _working = working;
                with_threads(|| monitor.run(work))
            })?;
            while ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                Python::attach(look).inspect_err(|_| monitor.cancel())?;
            }
            worker.join().unwrap_or_else(|payload| Err(exception_of_panic(&*payload)))
        })
    });
    outcome?.or_raise()
}

/// A forked process has none of its parent's threads, and would wait for ever for those of the shared pool.
fn with_threads<T: Send>(work: impl FnOnce() -> T + Send) -> PyResult<T> {
    if FIRST_PROCESS.get() == Some(&std::process::id()) {
        return Ok(work());
    }
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build().map_err(std::io::Error::other)?;
    Ok(pool.install(work))
}
