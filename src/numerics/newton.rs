//! Newton's method in floats, for roots of any kind of a small system. It only proposes roots.
//!
//! Sizes are in units of each unknown's scale, and a point's reach is its own size plus 1.

use nalgebra::{DMatrix, DVector, Dyn, SVD};

use super::{Equations, Linear, TOLERANCE};

/// A step that the Jacobian magnifies the residual by more than this is mostly rounding.
const TRUSTED_CONDITION: f64 = 1e10;
/// Beyond this, floats cannot tell the Jacobian from a singular one.
const SINGULAR_CONDITION: f64 = 1e13;
/// Singular values below this share of the largest are left out of a least-squares step.
const NEGLIGIBLE_SINGULAR_VALUE: f64 = 1e-12;

/// Shares of the reach: a step that no longer changes the point, one that leaves it exact to
/// rounding, and one that is the blur of a singular root if it has stopped shrinking.
const VANISHED_STEP: f64 = 1e-15;
const EXACT_STEP: f64 = 1e-13;
const BLURRED_STEP: f64 = 1e-4;
/// Rounding blurs a double root by about this much, and no root is taken for more blurred than the second.
const DOUBLE_ROOT_BLUR: f64 = 1e-7;
const GREATEST_BLUR: f64 = 1e-3;
/// At a regular root, the inverse of the Jacobian changes by less than this share over that blur.
const STEADY: f64 = 0.3;

/// An iteration that gets this far out is given up.
const LOST: f64 = 1e7;
/// Beyond this reach, an equation that only fades would pass for a singular root too often.
const FAR: f64 = 1e3;
/// How far from a root the Jacobian is compared with the residual, to tell a pole. The nearer points
/// serve only where the system is not defined at the farther ones.
const POLE_OFFSETS: [f64; 4] = [1e-3, -1e-3, 1e-5, 1e-7];

/// A point whose relative residual is within [`TOLERANCE`].
#[derive(Clone, Debug)]
pub(crate) struct Approximation {
    pub x: Vec<f64>,
    pub residual: f64,
    /// Whether the Jacobian looks invertible there.
    pub looks_regular: bool,
}

pub(crate) struct Newton<'a, E> {
    pub equations: &'a mut E,
    /// A typical size of each unknown.
    pub scales: &'a [f64],
}

impl<E: Equations<f64>> Newton<'_, E> {
    pub(super) fn size(&self, v: &[f64]) -> f64 {
        let scaled = v.iter().zip(self.scales).map(|(v, scale)| (v / scale).abs());
        scaled.fold(0.0, |size, part| if part.is_nan() { f64::INFINITY } else { size.max(part) })
    }

    pub fn residual(&mut self, x: &[f64]) -> f64 {
        let linear = self.equations.linearise(x);
        linear.relative_residual(&linear.row_sizes(x, self.scales))
    }

    /// Iterates from `x`, with at most `steps` steps.
    pub fn run(&mut self, mut x: Vec<f64>, steps: usize) -> Option<Approximation> {
        let scales = self.scales;
        let mut last = f64::INFINITY;
        let mut before_last = f64::INFINITY;
        for count in 0..=steps {
            let linear = self.equations.linearise(&x);
            let sizes = linear.row_sizes(&x, scales);
            let residual = linear.relative_residual(&sizes);
            if !residual.is_finite() {
                return None;
            }
            let step = solve(linear, &linear.residual, &sizes, scales, TRUSTED_CONDITION)
                .or_else(|| least_squares(linear, &sizes, scales))
                .or_else(|| (residual <= TOLERANCE).then(|| vec![0.0; x.len()]))?;

            let size = self.size(&step);
            let reach = 1.0 + self.size(&x);
            let has_vanished = size <= VANISHED_STEP * reach;
            let has_stalled = size >= 0.95 * last && size < BLURRED_STEP * reach;
            if residual <= TOLERANCE && (has_vanished || has_stalled || count == steps) {
                let blur = if last.min(size) < EXACT_STEP * reach { 0.0 } else { size.max(last.min(before_last)) };
                return self.examine(x, residual, blur.min(GREATEST_BLUR));
            }
            if reach > LOST || has_vanished {
                return None;
            }

            let fraction = (2.0 * reach / size).min(1.0);
            x.iter_mut().zip(step).for_each(|(x, step)| *x -= fraction * step);
            before_last = last;
            last = size;
        }
        None
    }

    /// `blur` is how uncertain the last steps have left the point.
    fn examine(&mut self, x: Vec<f64>, residual: f64, blur: f64) -> Option<Approximation> {
        if self.is_pole(&x) {
            return None;
        }
        let looks_regular = self.looks_regular(&x, blur);
        (looks_regular || 1.0 + self.size(&x) < FAR).then_some(Approximation { x, residual, looks_regular })
    }

    /// At a pole or a kink the Jacobian outgrows the residual, which then looks small beside it. It does
    /// not look small beside the Jacobian a little way off.
    pub fn is_pole(&mut self, x: &[f64]) -> bool {
        let here = self.equations.linearise(x).clone();
        let mut random = fastrand::Rng::with_seed(3);
        let residual = |offset: f64| {
            let nearby = self.jittered(x, offset / x.len().max(1) as f64, &mut random);
            here.relative_residual(&self.equations.linearise(&nearby).row_sizes(x, self.scales))
        };
        POLE_OFFSETS.into_iter().map(residual).find(|r| r.is_finite()).is_none_or(|r| r > 10.0 * TOLERANCE)
    }

    /// A root is regular if the inverse of its Jacobian hardly changes over the distance by which
    /// rounding blurs a double root. Unlike a condition number, this does not depend on scaling.
    fn looks_regular(&mut self, x: &[f64], blur: f64) -> bool {
        if x.is_empty() {
            return true;
        }
        let scales = self.scales;
        let mut random = fastrand::Rng::with_seed(1);
        let here = self.equations.linearise(x).clone();
        let sizes = here.row_sizes(x, scales);
        let probe: Vec<f64> =
            sizes.iter().map(|size| size * (random.f64() + 0.5) * if random.bool() { 1.0 } else { -1.0 }).collect();
        let Some(weakest) = solve(&here, &probe, &sizes, scales, SINGULAR_CONDITION) else { return false };

        // Differences of many points feel the same shift more, so it shrinks with their number.
        let shift = DOUBLE_ROOT_BLUR * (1.0 + self.size(x)) / (x.len() as f64 / 10.0).max(1.0).powi(2);
        let nearby = self.jittered(x, shift.max(10.0 * blur), &mut random);
        let image = self.equations.linearise(&nearby).apply(&weakest);
        solve(&here, &image, &sizes, scales, f64::INFINITY).is_some_and(|back| {
            self.size(&back.iter().zip(&weakest).map(|(a, b)| a - b).collect::<Vec<_>>()) < STEADY * self.size(&weakest)
        })
    }

    fn jittered(&self, x: &[f64], shift: f64, random: &mut fastrand::Rng) -> Vec<f64> {
        x.iter().zip(self.scales).map(|(x, scale)| x + shift * scale * (2.0 * random.f64() - 1.0)).collect()
    }
}

pub(super) fn scaled_residual(right: &[f64], sizes: &[f64]) -> DVector<f64> {
    DVector::from_iterator(right.len(), right.iter().zip(sizes).map(|(r, size)| r / size))
}

/// Solves J x = `right`, unless J is singular or, once scaled, magnifies `right` by more than `limit`.
fn solve(linear: &Linear<f64>, right: &[f64], sizes: &[f64], scales: &[f64], limit: f64) -> Option<Vec<f64>> {
    // nalgebra cannot solve with an empty matrix.
    if scales.is_empty() {
        return Some(Vec::new());
    }
    let right = scaled_residual(right, sizes);
    let matrix = linear.dense(sizes, scales);
    let x = if matrix.is_square() { matrix.lu().solve(&right)? } else { svd(matrix)?.solve(&right, 0.0).ok()? };
    let is_fit = x.iter().all(|x| x.is_finite() && x.abs() <= limit.min(f64::MAX) * right.amax());
    is_fit.then(|| x.iter().zip(scales).map(|(x, scale)| x * scale).collect())
}

/// The shortest step that does what a singular Jacobian can do.
fn least_squares(linear: &Linear<f64>, sizes: &[f64], scales: &[f64]) -> Option<Vec<f64>> {
    let svd = svd(linear.dense(sizes, scales))?;
    let cutoff = NEGLIGIBLE_SINGULAR_VALUE * svd.singular_values.max();
    let x = svd.solve(&scaled_residual(&linear.residual, sizes), cutoff).ok()?;
    Some(x.iter().zip(scales).map(|(x, scale)| x * scale).collect())
}

pub(super) fn svd(matrix: DMatrix<f64>) -> Option<SVD<f64, Dyn, Dyn>> {
    const MOST_ITERATIONS: usize = 10_000;
    if matrix.is_empty() || !matrix.iter().all(|a| a.is_finite()) {
        return None;
    }
    matrix.try_svd_unordered(true, true, f64::EPSILON, MOST_ITERATIONS)
}
