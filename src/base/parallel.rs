//! Work that is shared out among the threads, under the monitor of the thread that asks for it.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::base::monitor::Supervision;

/// Items differ in their work, so each thread gets its share in many small parts.
const PARTS_OF_THREAD: usize = 64;

/// What one task takes, and what it gives.
struct Portion<T, R> {
    items: Vec<T>,
    results: Vec<R>,
}

/// The results are in the order of the items. Cancelling is looked for before each.
pub(crate) fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let mut items = items.into_iter();
    let count = items.len();
    let size = count.div_ceil(PARTS_OF_THREAD * rayon::current_num_threads());
    let mut portions = Vec::new();
    while items.len() > 0 {
        portions.push(Mutex::new(Portion { items: items.by_ref().take(size).collect(), results: Vec::new() }));
    }

    run_tasks(portions.len(), &|k, supervision| {
        let mut portion = portions[k].lock().unwrap_or_else(PoisonError::into_inner);
        for item in std::mem::take(&mut portion.items) {
            supervision.check();
            portion.results.push(work(item));
        }
    });

    let mut results = Vec::with_capacity(count);
    for portion in portions {
        results.append(&mut portion.into_inner().unwrap_or_else(PoisonError::into_inner).results);
    }
    results
}

/// This is not generic, so that rayon's machinery is compiled once.
fn run_tasks(count: usize, task: &(dyn Fn(usize, &Supervision) + Sync)) {
    let supervision = Supervision::of_this_thread();
    (0..count).into_par_iter().with_max_len(1).for_each(|k| supervision.over(|| task(k, &supervision)));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{ErrorKind, Monitor};

    #[test]
    fn results_keep_their_order_and_cancelling_stops_the_rest() {
        for count in [0, 1, 7, 5000] {
            assert!(map(0..count, |k: usize| k * k).into_iter().eq((0..count).map(|k| k * k)));
        }
        let monitor = Monitor::new();
        let done = Mutex::new(0);
        let work = |_: usize| {
            monitor.cancel();
            *done.lock().unwrap() += 1;
        };
        assert_eq!(monitor.run(|| Ok(map(0..100_000, work))).unwrap_err().kind(), ErrorKind::Cancelled);
        assert!(*done.lock().unwrap() <= rayon::current_num_threads());
    }
}
