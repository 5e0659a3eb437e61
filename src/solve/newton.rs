//! Newton's method for roots of any kind, and tests of what was found.

use nalgebra::DVector;

use super::echelon::solve_sparse;
use super::{Equations, Linear, TOLERANCE};
use crate::numeric::{Double, Number, Real};

/// A point whose relative residual is within [`TOLERANCE`].
#[derive(Clone, Debug)]
pub(crate) struct Root {
    pub x: Vec<f64>,
    pub residual: f64,
    /// Whether the Jacobian is invertible there.
    pub is_regular: bool,
}

/// For small systems, in floats.
pub(crate) struct Newton<'a, E> {
    pub equations: E,
    /// A typical size of each unknown.
    pub scales: &'a [f64],
}

impl<E: Equations<f64>> Newton<'_, E> {
    fn size(&self, v: &[f64]) -> f64 {
        v.iter()
            .zip(self.scales)
            .fold(0.0, |size, (v, scale)| if v.is_nan() { f64::INFINITY } else { size.max((v / scale).abs()) })
    }

    pub fn distance(&self, a: &[f64], b: &[f64]) -> f64 {
        self.size(&a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<_>>()) / (1.0 + self.size(a))
    }

    /// Iterates from `x`, with at most `steps` steps. Only the residual makes the end a root.
    pub fn run(&mut self, mut x: Vec<f64>, steps: usize) -> Option<Root> {
        let (scales, mut last) = (self.scales, [f64::INFINITY; 2]);
        for count in 0.. {
            let linear = self.equations.linearise(&x);
            let sizes = linear.row_sizes(&x, scales);
            let residual = linear.relative_residual(&sizes);
            if !residual.is_finite() {
                break;
            }
            let exact = solve(linear, &linear.residual, &sizes, scales, 1e10);
            let step = exact.or_else(|| least_squares(linear, &sizes, scales));
            let step = step.or_else(|| (residual <= TOLERANCE).then(|| vec![0.0; x.len()]))?;
            let (size, reach) = (self.size(&step), 1.0 + self.size(&x));
            let is_spent = size <= 1e-15 * reach || (size >= 0.95 * last[0] && size < 1e-4 * reach);
            if residual <= TOLERANCE && (is_spent || count >= steps) {
                let uncertainty = if last[0].min(size) < 1e-13 * reach { 0.0 } else { size.max(last[0].min(last[1])) };
                let linear = self.equations.linearise(&x).clone();
                let is_regular =
                    (!self.is_pole(&x, &linear)).then(|| self.is_regular(&x, &linear, uncertainty.min(1e-3)))?;
                // Far out, an equation that only fades looks like a singular root.
                return (is_regular || reach < 1e3).then_some(Root { x, residual, is_regular });
            }
            if count >= steps || reach > 1e7 || size <= 1e-15 * reach {
                break;
            }
            let fraction = (2.0 * reach / size).min(1.0);
            x.iter_mut().zip(step).for_each(|(x, step)| *x -= fraction * step);
            last = [size, last[0]];
        }
        None
    }

    /// At a pole or a kink the Jacobian outgrows the residual, which then looks small beside it. It does
    /// not look small beside the Jacobian a little way off.
    fn is_pole(&mut self, x: &[f64], here: &Linear<f64>) -> bool {
        let mut random = fastrand::Rng::with_seed(3);
        // The nearer points serve only where the system is not defined at the farther ones.
        let residual = |reach: f64| {
            let shift = reach / x.len().max(1) as f64;
            let nearby: Vec<f64> =
                x.iter().zip(self.scales).map(|(x, scale)| x + shift * scale * (2.0 * random.f64() - 1.0)).collect();
            here.relative_residual(&self.equations.linearise(&nearby).row_sizes(x, self.scales))
        };
        [1e-3, -1e-3, 1e-5, 1e-7].into_iter().map(residual).find(|r| r.is_finite()).is_none_or(|r| r > 10.0 * TOLERANCE)
    }

    /// A root is regular if the inverse of its Jacobian hardly changes over the distance by which
    /// rounding blurs a double root. Unlike a condition number, this does not depend on scaling.
    fn is_regular(&mut self, x: &[f64], here: &Linear<f64>, uncertainty: f64) -> bool {
        let (scales, mut random) = (self.scales, fastrand::Rng::with_seed(1));
        let sizes = here.row_sizes(x, scales);
        let probe: Vec<f64> =
            sizes.iter().map(|size| size * (random.f64() + 0.5) * if random.bool() { 1.0 } else { -1.0 }).collect();
        let Some(weakest) = solve(here, &probe, &sizes, scales, 1e13) else { return false };
        let shift = (1e-7 * (1.0 + self.size(x)) / (x.len() as f64 / 10.0).max(1.0).powi(2)).max(10.0 * uncertainty);
        let nearby: Vec<f64> =
            x.iter().zip(scales).map(|(x, scale)| x + shift * scale * (2.0 * random.f64() - 1.0)).collect();
        let image = self.equations.linearise(&nearby).apply(&weakest);
        solve(here, &image, &sizes, scales, f64::INFINITY).is_some_and(|back| {
            self.size(&back.iter().zip(&weakest).map(|(a, b)| a - b).collect::<Vec<_>>()) < 0.3 * self.size(&weakest)
        })
    }

    /// Whether other roots lie arbitrarily near a singular one: planes at two different distances
    /// from it each hold a root at about that distance.
    pub fn is_on_continuum(&mut self, root: &Root) -> bool {
        let mut random = fastrand::Rng::with_seed(2);
        [1e-2, 1e-3]
            .into_iter()
            .all(|offset| (0..8).any(|_| self.meets_plane(&root.x, offset, &mut random).unwrap_or(false)))
    }

    /// Seeks a root on a random plane across the directions in which the Jacobian is weak.
    fn meets_plane(&mut self, root: &[f64], offset: f64, random: &mut fastrand::Rng) -> Option<bool> {
        let scales: Vec<f64> = self.scales.iter().map(|scale| scale * (1.0 + self.size(root))).collect();
        let at =
            |z: &DVector<f64>| root.iter().zip(&scales).zip(z).map(|((x, scale), z)| x + scale * z).collect::<Vec<_>>();
        let mut noise = || DVector::from_fn(root.len(), |_, _| 2.0 * random.f64() - 1.0);
        let sizes = self.equations.linearise(&at(&(noise() * offset))).row_sizes(root, &scales);
        let weak = svd(self.equations.linearise(root).dense(&sizes, &scales))?;
        let normal =
            weak.v_t?.tr_mul(&noise().component_div(&weak.singular_values.add_scalar(1e-5))).try_normalize(0.0)?;
        let mut z = &normal * offset;
        for _ in 0..100 {
            let linear = self.equations.linearise(&at(&z));
            if linear.relative_residual(&sizes) <= 1e-14 {
                return Some(z.norm() < 20.0 * offset);
            }
            let jacobian = linear.dense(&sizes, &scales);
            let within = svd(&jacobian - &jacobian * &normal * normal.transpose())?;
            let right =
                DVector::from_iterator(sizes.len(), linear.residual.iter().zip(&sizes).map(|(r, size)| r / size));
            z -= within.solve(&right, 1e-10 * within.singular_values.max()).ok()?.cap_magnitude(offset);
        }
        None
    }
}

/// Newton's method in double-doubles on the sparse Jacobian, for systems that are large or too
/// ill-conditioned for floats. There a small residual proves little. So the steps must collapse, and
/// must lead back to the same point after a push, as they do at a regular root alone. Returns that root.
pub(crate) fn polish(
    equations: &mut impl Equations<Double>,
    start: &[f64],
    scales: &[f64],
    steps: usize,
) -> Option<Vec<f64>> {
    let (root, mut random) = (converge(equations, start, scales, steps)?, fastrand::Rng::with_seed(4));
    let push = 1e-6 / start.len() as f64;
    let pushed: Vec<f64> =
        root.iter().zip(scales).map(|(x, scale)| x + push * (x.abs() + scale) * (random.f64() - 0.5)).collect();
    let again = converge(equations, &pushed, scales, 6)?;
    root.iter()
        .zip(again)
        .zip(scales)
        .all(|((x, y), scale)| (x - y).abs() < 1e-3 * push * (x.abs() + scale))
        .then_some(root)
}

fn converge(equations: &mut impl Equations<Double>, start: &[f64], scales: &[f64], steps: usize) -> Option<Vec<f64>> {
    let (mut x, mut last): (Vec<Double>, _) = (start.iter().map(|&x| Double::from_f64(x)).collect(), 0.0);
    for _ in 0..steps {
        let linear = equations.linearise(&x);
        let step = solve_sparse(linear, &linear.residual, scales, 1e-27)?;
        let relative =
            step.iter().zip(&x).zip(scales).map(|((step, x), scale)| step.to_f64().abs() / (x.to_f64().abs() + scale));
        let size = relative.max_by(f64::total_cmp).filter(|size| size.is_finite())?;
        let fraction = Double::from_f64((2.0 / size).min(1.0));
        x.iter_mut().zip(&step).for_each(|(x, step)| *x = x.minus(&step.times(&fraction)));
        if size < 1e-25 || (size < 1e-10 && size < 0.01 * last) {
            return Some(x.iter().map(Real::to_f64).collect());
        }
        last = size;
    }
    None
}

/// Solves J x = `right`, unless J is singular or, once scaled, magnifies `right` by more than `limit`.
fn solve(linear: &Linear<f64>, right: &[f64], sizes: &[f64], scales: &[f64], limit: f64) -> Option<Vec<f64>> {
    let right = DVector::from_iterator(right.len(), right.iter().zip(sizes).map(|(r, size)| r / size));
    let matrix = linear.dense(sizes, scales);
    let x = if matrix.is_square() { matrix.lu().solve(&right)? } else { svd(matrix)?.solve(&right, 0.0).ok()? };
    let is_fit = x.iter().all(|x| x.is_finite() && x.abs() <= limit.min(f64::MAX) * right.amax());
    is_fit.then(|| x.iter().zip(scales).map(|(x, scale)| x * scale).collect())
}

/// The shortest step that does what a singular Jacobian can do.
fn least_squares(linear: &Linear<f64>, sizes: &[f64], scales: &[f64]) -> Option<Vec<f64>> {
    let svd = svd(linear.dense(sizes, scales))?;
    let right = DVector::from_iterator(sizes.len(), linear.residual.iter().zip(sizes).map(|(r, size)| r / size));
    let x = svd.solve(&right, 1e-12 * svd.singular_values.max()).ok()?;
    Some(x.iter().zip(scales).map(|(x, scale)| x * scale).collect())
}

fn svd(matrix: nalgebra::DMatrix<f64>) -> Option<nalgebra::SVD<f64, nalgebra::Dyn, nalgebra::Dyn>> {
    let is_fit = !matrix.is_empty() && matrix.iter().all(|a| a.is_finite());
    is_fit.then(|| matrix.try_svd_unordered(true, true, f64::EPSILON, 10_000))?
}
