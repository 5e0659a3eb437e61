//! Progress on a terminal. A thread of its own draws it, so work that reports nothing is seen too.

use std::io::IsTerminal;
use std::sync::Mutex;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::progress::{Progress, SILENT, Stage};

/// Nothing is drawn for work that ends sooner than this.
const PATIENCE: Duration = Duration::from_millis(300);
const REDRAW: Duration = Duration::from_millis(100);

/// Runs `work`, and meanwhile shows on standard error the `activity`, its latest stage and the time so far.
pub(super) fn with_progress<R>(activity: &str, work: impl FnOnce(Progress) -> R) -> R {
    if !std::io::stderr().is_terminal() {
        return work(SILENT);
    }
    let latest = &Mutex::new(None);
    let (working, ended) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let start = Instant::now();
            let style = ProgressStyle::with_template("{spinner} {wide_msg}")
                .unwrap_or_else(|_| ProgressStyle::default_spinner());
            let spinner = ProgressBar::new_spinner().with_style(style).with_finish(ProgressFinish::AndClear);
            while ended.recv_timeout(REDRAW) == Err(RecvTimeoutError::Timeout) {
                if start.elapsed() > PATIENCE {
                    spinner.set_message(describe(
                        activity,
                        latest.lock().ok().and_then(|stage| *stage),
                        start.elapsed(),
                    ));
                    spinner.tick();
                }
            }
        });
        let result = work(&|stage| drop(latest.lock().map(|mut latest| *latest = Some(stage))));
        drop(working);
        result
    })
}

fn describe(activity: &str, stage: Option<Stage>, elapsed: Duration) -> String {
    let seconds = elapsed.as_secs_f64();
    match stage {
        Some(Stage { name, done, total: 0 }) => format!("{activity}, {seconds:.1} s: {done} {name}"),
        Some(Stage { name, done, total }) => format!("{activity}, {seconds:.1} s: {done} of {total} {name}"),
        None => format!("{activity}, {seconds:.1} s"),
    }
}
