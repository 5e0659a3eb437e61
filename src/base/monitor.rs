//! Watching long work from another thread, and cancelling it.
//!
//! Work is cancelled by unwinding from a checkpoint, and not by leaving a loop early. So no search that was cut short
//! can pass for a finished one.

use std::cell::RefCell;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use crate::base::error::{Error, ErrorKind, Result};

/// One report from work under way. It displays as `12 of 64 homotopy paths`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Stage {
    /// What is being counted, such as "homotopy paths".
    pub name: &'static str,
    /// How many are done.
    pub done: usize,
    /// Zero if it is not known.
    pub total: usize,
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self { name, done, total: 0 } => write!(f, "{done} {name}"),
            Self { name, done, total } => write!(f, "{done} of {total} {name}"),
        }
    }
}

/// A handle on work that runs under it, for another thread to see its progress or to cancel it. Clones share one state.
///
/// ```
/// use varicurve::{ErrorKind, Monitor, Problem};
///
/// let problem = Problem::built_in("example-6")?;
/// let monitor = Monitor::new();
/// assert!(monitor.run(|| problem.solve())?.solution().is_some());
///
/// monitor.clone().cancel();
/// assert_eq!(monitor.run(|| problem.solve()).unwrap_err().kind(), ErrorKind::Cancelled);
/// # Ok::<(), varicurve::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<Watched>);

#[derive(Debug, Default)]
struct Watched {
    is_cancelled: AtomicBool,
    latest: Mutex<Option<Stage>>,
}

/// What cancelled work unwinds with.
struct Cancellation;

thread_local! {
    static CURRENT: RefCell<Supervision> = const { RefCell::new(Supervision::NONE) };
}

impl Monitor {
    /// One that has seen nothing, and is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Runs `work` on this thread, and watches every call that it makes to this library.
    ///
    /// Once the monitor is cancelled, the result is an error of the kind [`Cancelled`](ErrorKind::Cancelled). The stack
    /// of `work` is then unwound as by a panic, but silently, and every value of this library stays usable. In a program
    /// that is built with `panic = "abort"`, the work runs to its end first.
    pub fn run<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        match catch_unwind(AssertUnwindSafe(|| Supervision(Some(self.clone())).over(work))) {
            Err(payload) if !payload.is::<Cancellation>() => resume_unwind(payload),
            Ok(result) if !self.is_cancelled() => result,
            _ => Err(Error::new(ErrorKind::Cancelled, "the work was cancelled")),
        }
    }

    /// Stops the work under way, and all that is run later.
    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.is_cancelled.load(Ordering::Relaxed)
    }

    /// The latest report of the work, if it has made one.
    pub fn stage(&self) -> Option<Stage> {
        *self.0.latest.lock().ok()?
    }
}

/// The monitor of a thread, or none. Every parallel task that may reach a [`checkpoint`] must run under that of its
/// maker: its thread may be in the midst of another's work.
#[derive(Clone)]
pub(crate) struct Supervision(Option<Monitor>);

impl Supervision {
    /// For work that must not stop half way.
    pub const NONE: Self = Self(None);

    pub fn of_this_thread() -> Self {
        CURRENT.with_borrow(Clone::clone)
    }

    /// A [`checkpoint`] for a parallel task that has no others.
    #[inline]
    pub fn check(&self) {
        if cfg!(panic = "unwind") && self.0.as_ref().is_some_and(Monitor::is_cancelled) {
            resume_unwind(Box::new(Cancellation));
        }
    }

    pub fn over<T>(&self, work: impl FnOnce() -> T) -> T {
        let _outer = OuterMonitor(CURRENT.replace(self.clone()).0);
        checkpoint();
        work()
    }
}

/// It watches its thread again when this is dropped.
struct OuterMonitor(Option<Monitor>);

impl Drop for OuterMonitor {
    fn drop(&mut self) {
        CURRENT.set(Supervision(self.0.take()));
    }
}

/// Does not return if this thread's work is cancelled.
#[inline]
pub(crate) fn checkpoint() {
    CURRENT.with_borrow(Supervision::check);
}

/// Listens to reports, from any thread. Work within a counted step is given [`SILENT`], so that the count stays in view.
pub(crate) type Progress<'a> = &'a (dyn Fn(Stage) + Sync);

pub(crate) const SILENT: Progress = &|_| checkpoint();

/// Hands each report to this thread's monitor.
pub(crate) const MONITORED: Progress = &|stage| {
    CURRENT.with_borrow(|own| {
        if let Some(mut latest) = own.0.as_ref().and_then(|monitor| monitor.0.latest.lock().ok()) {
            *latest = Some(stage);
        }
    });
    checkpoint();
};
