//! What the second derivatives say of a point: their sign, their size, and where they are weakest.
//!
//! Under constraints they are those of the Lagrange function, on the moves that some rows and held unknowns allow.

use super::constrained::{Kkt, Magnitudes, mean_stiffness};
use super::{Cholesky, Expansion, Precise, Stiffness};
use crate::base::number::{Double, widened};

/// An eigenvalue below this share of the mean diagonal, times the rounding of the kind of number, may be zero. That is
/// 1e-22 in double-doubles: nine digits above their rounding, for what a long chain loses.
const NEXT_TO_ZERO: f64 = 1e-22 / f64::EPSILON;
/// One above this share keeps its sign even at a singular root, which is known to few digits.
const CLEAR_OF_ZERO: f64 = 1e-6;
/// The weakest directions are sought with a shift that is next to zero, or this one if it is less. In floats that
/// would blur eigenvalues which they can still tell apart.
const FINE_SHIFT: f64 = 1e-14;
/// No eigenvalue is this many times the mean diagonal, short of a diagonal that is all zeros.
const BEYOND_ALL: f64 = 1e8;
/// These leave a shift within half a percent of the least eigenvalue, where inverse iteration is quick.
const BISECTIONS: usize = 14;
const INVERSE_ITERATIONS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Definiteness {
    /// This is also the case if no move is allowed.
    Positive,
    /// No eigenvalue is negative, as far as can be told, and some may be zero.
    Semidefinite,
    Negative,
    /// It has eigenvalues of both signs that are far from zero.
    Indefinite,
    /// None of those.
    Mixed,
}

/// In double-doubles unless said otherwise, since rounding can change the sign of an ill-conditioned Hessian's pivot.
pub(crate) struct Hessian<'a, T = Double> {
    at: Expansion<'a, T>,
    scales: &'a [f64],
    /// The mean size of the diagonal, in those scales.
    typical: f64,
    /// Its metric is `typical`, in the unknowns' own units.
    survey: Magnitudes,
    factored: Factored<T>,
}

/// The matrix that is factored.
enum Factored<T> {
    /// With nothing to border it, the Hessian can take its low-rank terms as updates. The pivots are then all its own.
    Alone {
        factor: Cholesky<T>,
        metric: Vec<T>,
    },
    Bordered {
        kkt: Box<Kkt<T>>,
        compliances: Vec<f64>,
    },
}

impl<'a, T: Precise> Hessian<'a, T> {
    /// On all moves.
    pub fn new(at: impl Into<Expansion<'a, T>>, scales: &'a [f64]) -> Self {
        Self::reduced(at.into(), scales, &[], &[])
    }

    /// On the moves that keep these `rows`, and leave the `held` unknowns as they are.
    pub fn reduced(at: Expansion<'a, T>, scales: &'a [f64], rows: &[usize], held: &[usize]) -> Self {
        let q = &at.quadratic;
        let diagonal = |(place, scale): (usize, &f64)| q.hessian[place].to_f64().abs() * scale * scale;
        let typical = q.profile.diagonal().zip(scales).map(diagonal).sum::<f64>() / scales.len().max(1) as f64;
        let mut survey = Magnitudes::default();
        survey.weigh(&at, scales, if typical > 0.0 { typical } else { 1.0 });

        let factored = if at.rows.count() == 0 && at.couplings.is_empty() && held.is_empty() {
            Factored::Alone { factor: Cholesky::new(q.profile, 2 * q.pairs.len()), metric: widened(&survey.metric) }
        } else {
            let mut compliances = vec![f64::INFINITY; at.rows.count()];
            rows.iter().for_each(|&i| compliances[i] = 0.0);
            Factored::Bordered { kkt: Box::new(Kkt::new(scales.len(), held)), compliances }
        };
        Self { at, scales, typical, survey, factored }
    }

    /// Factors it, shifted by this share of its mean diagonal, and says whether that is positive definite.
    fn is_positive_with(&mut self, shift: f64) -> bool {
        match &mut self.factored {
            Factored::Alone { factor, metric } => {
                self.at.quadratic.factor(factor, metric, T::from_f64(shift), T::zero()).to_f64() > 0.0
            }
            Factored::Bordered { kkt, compliances } => kkt.factor(&self.at, &self.survey, compliances, shift),
        }
    }

    /// Turns a force into the allowed move that balances it, by the last factorisation.
    fn solve(&mut self, force: &mut [T]) {
        match &mut self.factored {
            Factored::Alone { factor, .. } => factor.solve(self.at.quadratic.profile, force),
            Factored::Bordered { kkt, compliances } => {
                kkt.solve(&self.at, force, &mut vec![T::zero(); compliances.len()]);
            }
        }
    }

    pub fn negate(&mut self) {
        let q = &mut self.at.quadratic;
        let couplings = self.at.couplings.iter_mut().map(|coupling| &mut coupling.value);
        let entries = q.hessian.iter_mut().chain(q.pairs.iter_mut().flat_map(|[u, _]| u)).chain(couplings);
        entries.for_each(|entry| *entry = T::zero() - *entry);
    }

    pub fn is_positive(&mut self) -> bool {
        self.is_positive_with(0.0)
    }

    pub fn definiteness(&mut self) -> Definiteness {
        if self.is_positive() {
            return Definiteness::Positive;
        }
        self.negate();
        let is_negative = self.is_positive();
        let clearly_rises = !is_negative && !self.is_positive_with(CLEAR_OF_ZERO);
        self.negate();
        match is_negative {
            true => Definiteness::Negative,
            false if self.is_positive_with(NEXT_TO_ZERO * T::ROUNDING) => Definiteness::Semidefinite,
            false if clearly_rises && !self.is_positive_with(CLEAR_OF_ZERO) => Definiteness::Indefinite,
            false => Definiteness::Mixed,
        }
    }

    /// With the mean diagonal for both, unless it is clearly positive.
    pub fn stiffness(&mut self) -> Stiffness {
        if !self.is_positive_with(-NEXT_TO_ZERO * T::ROUNDING) {
            return Stiffness { least: self.typical, typical: self.typical };
        }
        match &self.factored {
            Factored::Alone { factor, .. } => Stiffness::of_factor(factor, self.at.quadratic.profile, 0, self.scales),
            Factored::Bordered { kkt, .. } => {
                // With no diagonal, any pivots hold only what the rows have lent, in an arbitrary unit.
                let stiffness = kkt.stiffness(self.scales);
                let is_lent = self.typical == 0.0 && stiffness.least.is_finite();
                if is_lent { Stiffness { least: 0.0, typical: 0.0 } } else { stiffness }
            }
        }
    }

    /// Newton's step, damped by this share of the mean diagonal. It leaves out what is weaker than that.
    pub fn damped_step(&mut self, damping: f64) -> Vec<T> {
        self.is_positive_with(damping);
        let mut step: Vec<T> = self.at.quadratic.gradient.iter().map(|&g| T::zero() - g).collect();
        self.solve(&mut step);
        step
    }

    /// Allowed directions near the eigenvectors of the least eigenvalue. If that is repeated, they are random
    /// ones among those. The largest part of each is one scale.
    pub fn weakest_directions(&mut self, count: usize) -> Vec<Vec<f64>> {
        // The least shift that makes it positive.
        let mut enough = FINE_SHIFT.min(NEXT_TO_ZERO * T::ROUNDING);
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
        (0..count).filter_map(|_| self.inverse_iteration(&mut random)).collect()
    }

    /// `None` if it comes to zero, or to something that is not finite.
    fn inverse_iteration(&mut self, random: &mut fastrand::Rng) -> Option<Vec<f64>> {
        let mut v: Vec<f64> = self.scales.iter().map(|scale| scale * (2.0 * random.f64() - 1.0)).collect();
        for _ in 0..INVERSE_ITERATIONS {
            let force = |(&v, &metric): (&f64, &f64)| T::from_f64(v) * T::from_f64(metric);
            let mut next: Vec<T> = v.iter().zip(&self.survey.metric).map(force).collect();
            self.solve(&mut next);
            let size = next.iter().zip(self.scales).map(|(v, scale)| v.to_f64().abs() / scale).reduce(f64::max)?;
            v = next.iter().map(|v| v.to_f64() / size).collect();
        }
        v.iter().all(|part| part.is_finite()).then_some(v)
    }

    /// Those of its rows whose gradients are combinations of the others', rising. The point need not be stationary.
    pub fn dependent_rows(self) -> Vec<usize> {
        let Self { at, scales, mut survey, factored, .. } = self;
        let Factored::Bordered { mut kkt, compliances } = factored else { return Vec::new() };

        // With the Hessian drowned in the metric, only the rows decide.
        survey.weigh(&at, scales, mean_stiffness(&at, scales).max(f64::MIN_POSITIVE.sqrt()));
        survey.row_stiffness.iter_mut().for_each(|stiffness| *stiffness *= BEYOND_ALL);
        kkt.factor(&at, &survey, &compliances, BEYOND_ALL);
        kkt.dependent().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::{Profile, Quadratic};

    /// A diagonal Hessian, with dense rows.
    fn expansion<'a>(profile: &'a Profile, diagonal: [f64; 3], rows: &[[f64; 3]]) -> Expansion<'a, Double> {
        let [gradient, hessian] = [widened(&[0.0; 3]), widened(&diagonal)];
        let mut at = Expansion::from(Quadratic { profile, value: Double::default(), gradient, hessian, pairs: vec![] });
        for row in rows {
            at.rows.columns.extend(0..3);
            at.rows.entries.extend(widened::<Double>(row));
            at.rows.end_row(Double::default());
        }
        at
    }

    #[test]
    fn a_row_that_is_not_imposed_changes_nothing() {
        let profile = Profile::new(&[0, 1, 2]);
        for (diagonal, definiteness, least) in [
            ([3.0, 1.0, 2.0], Definiteness::Positive, 1.0),
            ([3.0, 0.0, 3.0], Definiteness::Semidefinite, 2.0),
            ([3.0, -1.0, 2.0], Definiteness::Indefinite, 2.0),
            ([-1.0, -3.0, -2.0], Definiteness::Negative, 2.0),
        ] {
            for rows in [&[][..], &[[1.0, 1.0, 0.0]]] {
                let mut hessian = Hessian::new(expansion(&profile, diagonal, rows), &[1.0; 3]);
                assert_eq!(hessian.definiteness(), definiteness);
                assert!((hessian.stiffness().least - least).abs() < 1e-12);
                let weakest = &hessian.weakest_directions(1)[0];
                assert!(weakest[1].abs() == 1.0 && weakest[0].hypot(weakest[2]) < 0.2, "{weakest:?}");
            }
        }
    }

    #[test]
    fn rows_and_held_unknowns_decide_the_sign_of_a_saddle() {
        let profile = Profile::new(&[0, 1, 2]);
        let rows = [[1.0, -2.0, 0.0], [2.0, -1.0, 0.0], [1.0, -1.0, 0.0]];
        let saddle = |imposed: &[usize], held: &[usize]| {
            Hessian::reduced(expansion(&profile, [1.0, -1.0, 1.0], &rows), &[1.0; 3], imposed, held)
        };
        assert_eq!(saddle(&[0], &[]).definiteness(), Definiteness::Positive);
        assert_eq!(saddle(&[1], &[]).definiteness(), Definiteness::Indefinite);
        assert_eq!(saddle(&[2], &[]).definiteness(), Definiteness::Semidefinite);
        assert_eq!(saddle(&[1], &[2]).definiteness(), Definiteness::Negative);
        assert_eq!(saddle(&[], &[1]).definiteness(), Definiteness::Positive);
        assert_eq!(saddle(&[0, 1, 2], &[]).dependent_rows(), [2]);

        let down = &saddle(&[1], &[]).weakest_directions(1)[0];
        assert!((down[0] / down[1] - 0.5).abs() < 1e-12 && down[2].abs() < 1e-9, "{down:?}");
        assert!(saddle(&[], &[0, 1, 2]).weakest_directions(1).is_empty());
    }
}
