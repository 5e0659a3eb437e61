//! Whether the pivots of a factorisation show that its matrix is positive definite.

use crate::base::number::Lanes;

/// This share of the metric is added to a diagonal entry when its pivot is judged, so that an entry
/// that is itself only rounding cannot pass for positive.
const METRIC_FLOOR: f64 = 1e-3;

pub(super) struct PivotTest<T> {
    /// The share of its diagonal entry that a pivot must exceed.
    margin: T,
    /// Positive in the lanes where all have done that.
    pub definite: T,
}

impl<T: Lanes> PivotTest<T> {
    #[inline(always)]
    pub fn new(margin: T) -> Self {
        Self { margin, definite: T::from_f64(1.0) }
    }

    #[inline(always)]
    pub fn see(&mut self, pivot: T, diagonal: T, metric: T) {
        let least = self.margin * (diagonal.magnitude() + metric * T::from_f64(METRIC_FLOOR));
        self.definite = (pivot - least).select(self.definite, T::zero());
    }
}
