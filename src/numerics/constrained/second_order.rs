//! The Hessian of the Lagrange function on the moves that some rows allow.

use super::kkt::Kkt;
use super::survey::Magnitudes;
use super::{Expansion, Precise, RowKind};
use crate::numerics::{Definiteness, Stiffness};

/// In floats, an eigenvalue below this share of the mean diagonal may be zero.
const NEXT_TO_ZERO: f64 = 1e-7;
/// No eigenvalue is this many times the mean diagonal.
const BEYOND_ALL: f64 = 1e8;
/// These leave a shift within a few percent of the least eigenvalue, where inverse iteration is quick.
const BISECTIONS: usize = 12;
const INVERSE_ITERATIONS: usize = 6;

pub(crate) struct ReducedHessian<'a, T> {
    at: Expansion<'a, T>,
    scales: &'a [f64],
    survey: Magnitudes,
    kkt: Kkt<T>,
    compliances: Vec<f64>,
}

impl<'a, T: Precise> ReducedHessian<'a, T> {
    /// No row is imposed at first.
    pub fn new(at: Expansion<'a, T>, kinds: &[RowKind], x: &[T], scales: &'a [f64], held: &[usize]) -> Self {
        let mut survey = Magnitudes::default();
        survey.take(&at, kinds, x, scales, 0.0);
        Self { at, scales, survey, kkt: Kkt::new(scales.len(), held), compliances: vec![f64::INFINITY; kinds.len()] }
    }

    /// Allows only the moves that keep these rows.
    pub fn impose(&mut self, rows: impl IntoIterator<Item = usize>) {
        self.compliances.fill(f64::INFINITY);
        rows.into_iter().for_each(|i| self.compliances[i] = 0.0);
    }

    fn is_positive_with(&mut self, shift: f64) -> bool {
        self.kkt.factor(&self.at, &self.survey, &self.compliances, shift)
    }

    fn negate(&mut self) {
        let q = &mut self.at.quadratic;
        let couplings = self.at.couplings.iter_mut().map(|coupling| &mut coupling.value);
        let entries = q.hessian.iter_mut().chain(q.pairs.iter_mut().flat_map(|[u, _]| u)).chain(couplings);
        entries.for_each(|entry| *entry = T::zero() - *entry);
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
            false if self.is_positive_with(NEXT_TO_ZERO * T::ROUNDING) => Definiteness::Semidefinite,
            false => Definiteness::Mixed,
        }
    }

    /// The imposed rows whose gradients are combinations of the others'.
    pub fn dependent(&mut self) -> Vec<usize> {
        self.survey.row_stiffness.iter_mut().for_each(|stiffness| *stiffness *= BEYOND_ALL);
        self.is_positive_with(BEYOND_ALL);
        self.survey.row_stiffness.iter_mut().for_each(|stiffness| *stiffness /= BEYOND_ALL);
        self.kkt.dependent().collect()
    }

    /// With the mean diagonal for both, unless it is positive.
    pub fn stiffness(&mut self) -> Stiffness {
        if self.is_positive_with(0.0) {
            return stiffness(&self.kkt, self.scales);
        }
        let typical = self.survey.metric.first().map_or(0.0, |metric| metric * self.scales[0].powi(2));
        Stiffness { least: typical, typical }
    }

    /// An allowed direction near the eigenvector of the least eigenvalue. Its largest part is one scale.
    pub fn weakest_direction(&mut self) -> Option<Vec<f64>> {
        let mut too_little = NEXT_TO_ZERO * NEXT_TO_ZERO * T::ROUNDING;
        let mut enough = BEYOND_ALL;
        for _ in 0..BISECTIONS {
            let middle = (too_little * enough).sqrt();
            *(if self.is_positive_with(middle) { &mut enough } else { &mut too_little }) = middle;
        }
        if !self.is_positive_with(enough) {
            return None;
        }

        let mut random = fastrand::Rng::with_seed(7);
        let mut v: Vec<f64> = self.scales.iter().map(|scale| scale * (2.0 * random.f64() - 1.0)).collect();
        for _ in 0..INVERSE_ITERATIONS {
            let mut next: Vec<T> =
                v.iter().zip(&self.survey.metric).map(|(v, metric)| T::from_f64(v * metric)).collect();
            self.kkt.solve(&self.at, &mut next, &mut vec![T::zero(); self.compliances.len()]);
            let size = next.iter().zip(self.scales).map(|(v, scale)| v.to_f64().abs() / scale).fold(0.0, f64::max);
            v = next.iter().map(|v| v.to_f64() / size).collect();
        }
        v.iter().all(|part| part.is_finite()).then_some(v)
    }
}

/// From the pivots of the last factorisation.
pub(super) fn stiffness<T: Precise>(kkt: &Kkt<T>, scales: &[f64]) -> Stiffness {
    let pivots = || kkt.pivots().map(|(j, pivot)| pivot * scales[j] * scales[j]);
    Stiffness {
        least: pivots().fold(f64::INFINITY, f64::min),
        typical: pivots().sum::<f64>() / scales.len().max(1) as f64,
    }
}
