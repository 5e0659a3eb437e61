//! Progress on a terminal. A thread of its own draws it, so work that reports nothing is seen too.

use std::io::IsTerminal;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::base::error::Result;
use crate::{Monitor, Stage};

/// Nothing is drawn for work that ends sooner than this.
const PATIENCE: Duration = Duration::from_millis(300);
const REDRAW: Duration = Duration::from_millis(100);

/// Runs `work`, and meanwhile shows on standard error the `activity`, its latest stage and the time so far.
pub(super) fn with_progress<R>(activity: &str, work: impl FnOnce() -> Result<R>) -> Result<R> {
    if !std::io::stderr().is_terminal() {
        return work();
    }
    let monitor = &Monitor::new();
    let (working, ended) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let start = Instant::now();
            let style = ProgressStyle::with_template("{spinner} {wide_msg}")
                .unwrap_or_else(|_| ProgressStyle::default_spinner());
            let spinner = ProgressBar::new_spinner().with_style(style).with_finish(ProgressFinish::AndClear);
            while ended.recv_timeout(REDRAW) == Err(RecvTimeoutError::Timeout) {
                if start.elapsed() > PATIENCE {
                    spinner.set_message(describe(activity, monitor.stage(), start.elapsed()));
                    spinner.tick();
                }
            }
        });
        let result = monitor.run(work);
        drop(working);
        result
    })
}

fn describe(activity: &str, stage: Option<Stage>, elapsed: Duration) -> String {
    let seconds = elapsed.as_secs_f64();
    match stage {
        Some(stage) => format!("{activity}, {seconds:.1} s: {stage}"),
        None => format!("{activity}, {seconds:.1} s"),
    }
}
