//! Work for a request. It has a thread of its own, and is cancelled when its time is up or nobody waits for it.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::slots::Slots;
use crate::base::error::Result;
use crate::base::monitor::Monitor;

/// Longer than anyone looks at a page that does nothing. The command line has no such limit.
pub(super) const TIME_LIMIT: Duration = Duration::from_secs(30);
/// A page asks up to five questions at once, and cancelled work keeps its slot until it has stopped.
const JOBS: usize = 16;
/// How often the wait is broken off to see whether the client is still there: about once for each frame that it draws.
const GLANCE: Duration = Duration::from_millis(15);
/// What the command line has on its main thread.
const STACK_BYTES: usize = 8 << 20;

/// Why work has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unfinished {
    Busy,
    OutOfTime,
    Abandoned,
    Panicked,
}

pub(super) struct JobRunner {
    slots: Slots,
    time_limit: Duration,
}

impl Default for JobRunner {
    fn default() -> Self {
        Self { slots: Slots::new(JOBS), time_limit: TIME_LIMIT }
    }
}

impl JobRunner {
    pub fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Result<T> + Send + 'static,
        is_wanted: impl Fn() -> bool,
    ) -> Result<Result<T>, Unfinished> {
        let slot = self.slots.take().ok_or(Unfinished::Busy)?;
        let deadline = Instant::now() + self.time_limit;
        let monitor = Monitor::new();
        let watched = monitor.clone();
        let (sender, receiver) = mpsc::channel();
        let task = move || {
            let result = watched.run(work);
            drop(slot);
            let _ = sender.send(result);
        };
        thread::Builder::new().stack_size(STACK_BYTES).spawn(task).map_err(|_| Unfinished::Busy)?;

        let unfinished = loop {
            match receiver.recv_timeout(GLANCE) {
                Ok(result) => return Ok(result),
                Err(RecvTimeoutError::Disconnected) => break Unfinished::Panicked,
                Err(RecvTimeoutError::Timeout) if !is_wanted() => break Unfinished::Abandoned,
                Err(RecvTimeoutError::Timeout) if Instant::now() >= deadline => break Unfinished::OutOfTime,
                Err(RecvTimeoutError::Timeout) => {}
            }
        };
        monitor.cancel();
        Err(unfinished)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::monitor::checkpoint;

    /// Works for ever, unless it is cancelled. The receiver is disconnected once it has stopped.
    fn endless() -> (impl FnOnce() -> Result<()> + Send, mpsc::Receiver<()>) {
        let (alive, stopped) = mpsc::channel();
        let work = move || {
            let _alive = alive;
            loop {
                checkpoint();
                thread::yield_now();
            }
        };
        (work, stopped)
    }

    #[test]
    fn work_is_stopped_when_its_time_is_up() {
        let runner = JobRunner { time_limit: Duration::ZERO, ..JobRunner::default() };
        let (work, stopped) = endless();
        assert_eq!(runner.run(work, || true).unwrap_err(), Unfinished::OutOfTime);
        assert_eq!(stopped.recv_timeout(TIME_LIMIT), Err(RecvTimeoutError::Disconnected));
    }

    #[test]
    fn work_is_stopped_when_nobody_waits_for_it() {
        let (work, stopped) = endless();
        assert_eq!(JobRunner::default().run(work, || false).unwrap_err(), Unfinished::Abandoned);
        assert_eq!(stopped.recv_timeout(TIME_LIMIT), Err(RecvTimeoutError::Disconnected));
    }

    #[test]
    fn work_needs_a_slot_and_gives_it_back() {
        let runner = JobRunner { slots: Slots::new(1), ..JobRunner::default() };
        let taken = runner.slots.take();
        assert_eq!(runner.run(|| Ok(()), || true).unwrap_err(), Unfinished::Busy);
        drop(taken);
        assert_eq!(runner.run::<()>(|| panic!("a bug"), || true).unwrap_err(), Unfinished::Panicked);
        assert_eq!(runner.run(|| Ok(7), || true).unwrap().unwrap(), 7);
    }
}
