//! A bound on how many things go on at once.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

pub(super) struct Slots {
    taken: Arc<AtomicUsize>,
    count: usize,
}

/// It is free again when this is dropped.
pub(super) struct TakenSlot(Arc<AtomicUsize>);

impl Slots {
    pub fn new(count: usize) -> Self {
        Self { taken: Arc::default(), count }
    }

    pub fn take(&self) -> Option<TakenSlot> {
        let before = self.taken.fetch_add(1, Ordering::Relaxed);
        let slot = TakenSlot(Arc::clone(&self.taken));
        (before < self.count).then_some(slot)
    }
}

impl Drop for TakenSlot {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Ordering::Relaxed);
    }
}
