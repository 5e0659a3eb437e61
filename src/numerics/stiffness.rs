//! The size of a Hessian, as its pivots show it.

use super::{Cholesky, Profile, Quadratic};
use crate::base::number::Lanes;

/// Second derivatives in the unknowns' scales: about twice the change in L for a move by one scale.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stiffness {
    /// The least pivot of a positive Hessian, or infinity if it has none. The least eigenvalue is no larger.
    pub least: f64,
    pub typical: f64,
}

impl Stiffness {
    /// The `pivots` are in the unknowns' scales.
    #[inline(always)]
    pub(super) fn of_pivots(pivots: impl Iterator<Item = f64>, unknowns: usize) -> Self {
        let mut least = f64::INFINITY;
        let mut total = 0.0;
        for pivot in pivots {
            least = if pivot < least { pivot } else { least };
            total += pivot;
        }
        Self { least, typical: total / unknowns.max(1) as f64 }
    }

    #[inline(always)]
    pub(super) fn of_factor<T: Lanes>(factor: &Cholesky<T>, profile: &Profile, lane: usize, scales: &[f64]) -> Self {
        let inverses = scales.iter().zip(factor.inverse_pivots(profile));
        Self::of_pivots(inverses.map(|(scale, inverse)| scale * scale / inverse.lane(lane)), scales.len())
    }

    /// `None` if the Hessian is not positive definite.
    pub fn of<T: Lanes>(q: &Quadratic<T>, scales: &[f64]) -> Option<Self> {
        let mut factor = Cholesky::new(q.profile, 2 * q.pairs.len());
        let is_definite = q.factor(&mut factor, &vec![T::zero(); scales.len()], T::zero(), T::zero()).lane(0) > 0.0;
        is_definite.then(|| Self::of_factor(&factor, q.profile, 0, scales))
    }
}
