//! Total-degree homotopy continuation. Each root of z_j^d_j = 1 is followed to a root of the
//! system or to infinity, and with probability 1 every isolated root is the end of some path.

use std::f64::consts::TAU;

use nalgebra::{DMatrix, DVector};

use super::Equations;
use crate::numeric::Complex;

type C = Complex<f64>;

/// Follows (1 - s) F(z) + s γ G(z) = 0 from s = 1 to 0, in scaled unknowns and equations.
pub(crate) struct Homotopy<'a, E> {
    equations: E,
    degrees: &'a [u32],
    scales: &'a [f64],
    weights: Vec<f64>,
    gamma: C,
}

impl<'a, E: Equations<C>> Homotopy<'a, E> {
    /// The number of paths, or `None` if it overflows.
    pub fn paths(degrees: &[u32]) -> Option<usize> {
        degrees.iter().try_fold(1usize, |product, &degree| product.checked_mul(degree as usize))
    }

    /// Another `seed` gives other paths to the same roots.
    pub fn new(mut equations: E, degrees: &'a [u32], scales: &'a [f64], seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let point: Vec<C> = scales.iter().map(|&scale| C::from_polar(scale, TAU * random.f64())).collect();
        let size = |row: &Vec<(usize, C)>| row.iter().map(|(j, a)| a.norm() * scales[*j]).sum::<f64>();
        let weights =
            equations.linearise(&point).rows.iter().zip(degrees).map(|(row, &d)| f64::from(d) / size(row)).collect();
        Self { equations, degrees, scales, weights, gamma: C::from_polar(1.0, 0.3 + 2.5 * random.f64()) }
    }

    /// Solves H_z v = H, or H_z v = H_s for the tangent.
    fn direction(&mut self, z: &DVector<C>, s: f64, tangent: bool) -> Option<DVector<C>> {
        let linear = self.equations.linearise(&self.unscaled(z));
        let (mut matrix, mut right) = (DMatrix::zeros(z.len(), z.len()), DVector::zeros(z.len()));
        for (i, row) in linear.rows.iter().enumerate() {
            let (degree, weight) = (self.degrees[i], self.weights[i]);
            row.iter().for_each(|&(j, a)| matrix[(i, j)] = a * ((1.0 - s) * weight * self.scales[j]));
            let lower = z[i].powu(degree - 1) * self.gamma;
            matrix[(i, i)] += lower * (s * f64::from(degree));
            let (f, g) = (linear.residual[i] * weight, lower * z[i] - self.gamma);
            right[i] = if tangent { g - f } else { f * (1.0 - s) + g * s };
        }
        (matrix.lu().solve_mut(&mut right) && right.iter().all(|v| v.is_finite())).then_some(right)
    }

    fn unscaled(&self, z: &DVector<C>) -> Vec<C> {
        z.iter().zip(self.scales).map(|(z, scale)| z * scale).collect()
    }

    /// A midpoint step from `s` to `to`, corrected by Newton's method. `None` if it must be shorter.
    fn step(&mut self, z: &DVector<C>, s: f64, to: f64) -> Option<(DVector<C>, f64)> {
        let half = z + self.direction(z, s, true)? * C::from(0.5 * (s - to));
        let mut next = z + self.direction(&half, 0.5 * (s + to), true)? * C::from(s - to);
        let (reach, mut first) = (1.0 + z.norm(), None);
        for _ in 0..3 {
            let correction = self.direction(&next, to, false)?;
            let size = correction.norm() / reach;
            next -= correction;
            if *first.get_or_insert(size) > 3e-3 {
                return None;
            } else if size < 1e-7 {
                return first.map(|first| (next, first));
            }
        }
        None
    }

    /// Where path number `path` ends, roughly if the end is singular. `None` if it goes to infinity.
    pub fn track(&mut self, mut path: usize) -> Option<Vec<C>> {
        let start = self.degrees.iter().map(|&degree| {
            let turn = (path % degree as usize) as f64 / f64::from(degree);
            path /= degree as usize;
            C::from_polar(1.0, TAU * turn)
        });
        // Steps are fractions of s, so they shrink with it and can follow a root that lies far out.
        let (mut z, mut s, mut fraction) = (DVector::from_iterator(self.scales.len(), start), 1.0, 0.05);
        for _ in 0..3000 {
            match self.step(&z, s, s * (1.0 - fraction)) {
                Some((next, error)) => {
                    let is_settled = s < 1e-6 && (&next - &z).norm() < 1e-9 * fraction * (1.0 + z.norm());
                    (z, s) = (next, s * (1.0 - fraction));
                    fraction = (fraction * (5e-4 / error).cbrt().clamp(0.7, 2.0)).min(0.9);
                    if z.norm() > 1e7 {
                        return None;
                    } else if is_settled || s < 1e-30 {
                        break;
                    }
                }
                None if fraction < 1e-7 || (s < 1e-9 && fraction < 1e-2) => break,
                None => fraction *= 0.4,
            }
        }
        Some(self.unscaled(&z))
    }
}
