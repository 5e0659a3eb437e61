//! Newton's method in double-doubles on the sparse Jacobian, which shows that a root is regular.
//!
//! A small residual proves little: a slope may only fade, or the system be ill-conditioned. So the
//! steps must collapse, and must lead back to the same point after a push, as they do at a regular
//! root alone. Sizes are relative to each unknown's own size plus its scale.

use super::Equations;
use super::echelon::solve_sparse;
use crate::base::number::{Double, Number, Real, widened};

/// In elimination with 31 digits, an entry this much smaller than what made it is noise.
const ELIMINATION_NOISE: f64 = 1e-27;
/// A step of this size is rounding alone.
const VANISHED: f64 = 1e-25;
/// Steps have collapsed when one is this small, and this share of the one before.
const COLLAPSED: f64 = 1e-10;
const COLLAPSE_RATIO: f64 = 0.01;
/// The push, before it is shared among the unknowns, and the part of it that may be left.
const PUSH: f64 = 1e-6;
const RETURNED: f64 = 1e-3;
/// From so near, a regular root is two or three steps away.
const STEPS_BACK: usize = 6;

/// The regular root that Newton's method reaches from `start` within `steps` steps.
pub(crate) fn polish(
    equations: &mut impl Equations<Double>,
    start: &[f64],
    scales: &[f64],
    steps: usize,
) -> Option<Vec<f64>> {
    let root = converge(equations, start, scales, steps)?;
    let reaches: Vec<f64> = root.iter().zip(scales).map(|(x, scale)| x.abs() + scale).collect();
    let push = PUSH / start.len() as f64;
    let mut random = fastrand::Rng::with_seed(4);
    let pushed: Vec<f64> =
        root.iter().zip(&reaches).map(|(x, reach)| x + push * reach * (random.f64() - 0.5)).collect();

    let again = converge(equations, &pushed, scales, STEPS_BACK)?;
    let has_returned =
        root.iter().zip(again).zip(reaches).all(|((x, y), reach)| (x - y).abs() < RETURNED * push * reach);
    has_returned.then_some(root)
}

fn converge(equations: &mut impl Equations<Double>, start: &[f64], scales: &[f64], steps: usize) -> Option<Vec<f64>> {
    let mut x: Vec<Double> = widened(start);
    let mut last = 0.0;
    for _ in 0..steps {
        let reaches: Vec<f64> = x.iter().zip(scales).map(|(x, scale)| x.to_f64().abs() + scale).collect();
        let linear = equations.linearise(&x);
        let step = solve_sparse(linear, &linear.residual, &reaches, ELIMINATION_NOISE)?;
        let parts = step.iter().zip(&reaches).map(|(step, reach)| step.to_f64().abs() / reach);
        let size = parts.max_by(f64::total_cmp).unwrap_or(0.0);
        if !size.is_finite() {
            return None;
        }

        let fraction = Double::from_f64((2.0 / size).min(1.0));
        x.iter_mut().zip(&step).for_each(|(x, step)| *x = x.minus(&step.times(&fraction)));
        if size < VANISHED || (size < COLLAPSED && size < COLLAPSE_RATIO * last) {
            return Some(x.iter().map(Real::to_f64).collect());
        }
        last = size;
    }
    None
}
