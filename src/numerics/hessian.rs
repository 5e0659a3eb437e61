//! What the second derivatives say of a point: their sign, their size, and where they are weakest.

use super::{Factor, Profile, Quadratic};
use crate::base::number::{Double, Lanes, Number, Real};

/// In double-doubles, an eigenvalue below this share of the mean diagonal may be zero.
const NEXT_TO_ZERO: f64 = 1e-22;
/// No eigenvalue is this many times the mean diagonal, short of a diagonal that is all zeros.
const BEYOND_ALL: f64 = 1e8;
/// These leave a shift within half a percent of the least eigenvalue, where inverse iteration is quick.
const BISECTIONS: usize = 14;
const INVERSE_ITERATIONS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Definiteness {
    Positive,
    /// No eigenvalue is negative, as far as can be told, and some may be zero.
    Semidefinite,
    Negative,
    /// Neither of those.
    Mixed,
}

/// Second derivatives in the unknowns' scales: about twice the change in L for a move by one scale.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stiffness {
    /// The least pivot of a positive Hessian. The least eigenvalue is no larger.
    pub least: f64,
    pub typical: f64,
}

impl Stiffness {
    #[inline(always)]
    pub(super) fn of_factor<T: Lanes>(factor: &Factor<T>, profile: &Profile, lane: usize, scales: &[f64]) -> Self {
        let mut least = f64::INFINITY;
        let mut total = 0.0;
        for (scale, inverse) in scales.iter().zip(factor.inverse_pivots(profile)) {
            let pivot = scale * scale / inverse.lane(lane);
            least = if pivot < least { pivot } else { least };
            total += pivot;
        }
        Self { least, typical: total / scales.len().max(1) as f64 }
    }

    /// `None` if the Hessian is not positive definite.
    pub fn of<T: Lanes>(q: &Quadratic<T>, scales: &[f64]) -> Option<Self> {
        let mut factor = Factor::new(q.profile, q.pairs.len());
        let is_definite = factor.factor(q, &vec![T::zero(); scales.len()], T::zero(), T::zero()).lane(0) > 0.0;
        is_definite.then(|| Self::of_factor(&factor, q.profile, 0, scales))
    }
}

/// In double-doubles, since rounding can change the sign of an ill-conditioned Hessian's pivot.
pub(crate) struct Hessian<'a> {
    q: Quadratic<'a, Double>,
    scales: &'a [f64],
    /// The mean size of the diagonal, in those scales.
    typical: f64,
    /// The diagonal that a shift multiplies: `typical`, in the unknowns' own units.
    metric: Vec<Double>,
    factor: Factor<Double>,
}

impl<'a> Hessian<'a> {
    pub fn new(q: Quadratic<'a, Double>, scales: &'a [f64]) -> Self {
        let diagonal = |(i, scale): (usize, &f64)| q.hessian[q.profile.place(i, i)].to_f64().abs() * scale * scale;
        let typical = scales.iter().enumerate().map(diagonal).sum::<f64>() / scales.len().max(1) as f64;
        let unit = if typical > 0.0 { typical } else { 1.0 };
        let metric = scales.iter().map(|scale| Double::from_f64(unit / (scale * scale))).collect();
        Self { factor: Factor::new(q.profile, q.pairs.len()), q, scales, typical, metric }
    }

    /// Whether it is positive definite once it is shifted by this share of its mean diagonal.
    fn is_positive_with(&mut self, shift: f64) -> bool {
        self.factor.factor(&self.q, &self.metric, Double::from_f64(shift), Double::zero()).lane(0) > 0.0
    }

    pub fn negate(&mut self) {
        let entries = self.q.hessian.iter_mut().chain(self.q.pairs.iter_mut().flat_map(|[u, _]| u));
        entries.for_each(|entry| *entry = Double::zero() - *entry);
    }

    pub fn definiteness(&mut self) -> Definiteness {
        if self.is_positive_with(0.0) {
            return Definiteness::Positive;
        }
        self.negate();
        let is_negative = self.is_positive_with(0.0);
        self.negate();
        match is_negative {
            true => Definiteness::Negative,
            false if self.is_positive_with(NEXT_TO_ZERO) => Definiteness::Semidefinite,
            false => Definiteness::Mixed,
        }
    }

    /// Whether it is positive definite on the unknowns that are not `held`. Those stay held from then on.
    pub fn is_positive_without(&mut self, held: &[usize]) -> bool {
        for &j in held {
            let place = self.q.profile.place(j, j);
            self.q.hessian[place] = self.metric[j] * Double::from_f64(BEYOND_ALL * BEYOND_ALL);
        }
        self.is_positive_with(0.0)
    }

    /// With `typical` for `least` as well, unless it is clearly positive.
    pub fn stiffness(&mut self) -> Stiffness {
        match self.is_positive_with(-NEXT_TO_ZERO) {
            true => Stiffness::of_factor(&self.factor, self.q.profile, 0, self.scales),
            false => Stiffness { least: self.typical, typical: self.typical },
        }
    }

    /// Newton's step, damped by this share of the mean diagonal. It leaves out what is weaker than that.
    pub fn damped_step(&mut self, damping: f64) -> Vec<Double> {
        self.is_positive_with(damping);
        let mut step: Vec<Double> = self.q.gradient.iter().map(|&g| Double::zero() - g).collect();
        self.factor.solve(self.q.profile, &mut step);
        step
    }

    /// Directions near the eigenvectors of the least eigenvalue. If that is repeated, they are random
    /// ones among those. The largest part of each is one scale.
    pub fn weakest_directions(&mut self, count: usize) -> Vec<Vec<f64>> {
        // The least shift that makes it positive.
        let mut enough = NEXT_TO_ZERO;
        if !self.is_positive_with(enough) {
            let mut too_little = enough;
            enough = BEYOND_ALL;
            for _ in 0..BISECTIONS {
                let middle = (too_little * enough).sqrt();
                *(if self.is_positive_with(middle) { &mut enough } else { &mut too_little }) = middle;
            }
            if !self.is_positive_with(enough) {
                return Vec::new();
            }
        }

        let mut random = fastrand::Rng::with_seed(7);
        let direction = |_| {
            let mut v: Vec<f64> = self.scales.iter().map(|scale| scale * (2.0 * random.f64() - 1.0)).collect();
            for _ in 0..INVERSE_ITERATIONS {
                let mut next: Vec<Double> =
                    v.iter().zip(&self.metric).map(|(&v, &m)| Double::from_f64(v) * m).collect();
                self.factor.solve(self.q.profile, &mut next);
                let size = next.iter().zip(self.scales).map(|(v, scale)| v.to_f64().abs() / scale).fold(0.0, f64::max);
                v = next.iter().map(|v| v.to_f64() / size).collect();
            }
            v
        };
        (0..count).map(direction).filter(|v| v.iter().all(|part| part.is_finite())).collect()
    }
}
