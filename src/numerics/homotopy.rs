//! Total-degree homotopy continuation. Each root of z_j^d_j = 1 is followed to a root of the
//! system or to infinity, and with probability 1 every isolated root is the end of some path.

use std::f64::consts::TAU;

use nalgebra::{DMatrix, DVector};

use super::Equations;
use crate::base::number::Complex;

type C = Complex<f64>;

/// A path of an honest system takes a few hundred steps.
const MOST_STEPS: usize = 3000;
/// Steps are fractions of s, so they shrink with it and can follow a root that lies far out.
const FIRST_FRACTION: f64 = 0.05;
const LARGEST_FRACTION: f64 = 0.9;
/// A path is given up where it needs a smaller fraction than this.
const SMALLEST_FRACTION: f64 = 1e-7;
/// Below this s, a path that needs small fractions is as near to a singular end as floats get.
const LATE: f64 = 1e-9;
const SMALLEST_LATE_FRACTION: f64 = 1e-2;
/// Below this s, a path that moves by less than `AT_REST` of its size has ended.
const NEARLY_THERE: f64 = 1e-6;
const AT_REST: f64 = 1e-9;

/// The first correction of a step: the size aimed at, and the size at which it may have jumped paths.
const AIMED_ERROR: f64 = 5e-4;
const LARGEST_ERROR: f64 = 3e-3;
/// The corrections must get this small in three tries.
const CORRECTED: f64 = 1e-7;

/// How far paths are followed. Most that leave the near horizon go to infinity, at some cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Horizon {
    Near,
    /// Each unknown is then followed to its own relative precision, since they differ widely in size.
    Far,
}

impl Horizon {
    /// In the unknowns' scales.
    fn distance(self) -> f64 {
        match self {
            Self::Near => 1e7,
            Self::Far => 1e40,
        }
    }

    /// A root that far out is reached only when s has outweighed a power of that distance.
    fn least_s(self) -> f64 {
        match self {
            Self::Near => 1e-30,
            Self::Far => 1e-200,
        }
    }

    /// The size of a change in `z`, relative to that of `z`.
    fn relative(self, change: &DVector<C>, z: &DVector<C>) -> f64 {
        match self {
            Self::Near => change.norm() / (1.0 + z.norm()),
            Self::Far => change.iter().zip(z).map(|(change, z)| change.norm() / (1.0 + z.norm())).fold(0.0, f64::max),
        }
    }
}

pub(crate) enum PathEnd {
    /// Roughly, if the end is singular.
    At(Vec<C>),
    BeyondHorizon,
}

/// The number of paths for equations of these degrees, or `None` if it overflows.
pub(crate) fn count_paths(degrees: &[u32]) -> Option<usize> {
    degrees.iter().try_fold(1usize, |product, &degree| product.checked_mul(degree as usize))
}

/// What to solve H_z v for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    /// H_s, for the path's tangent.
    Predict,
    /// H, for a step of Newton's method.
    Correct,
}

struct Stride {
    end: DVector<C>,
    /// The relative size of the first correction.
    error: f64,
}

/// Follows H = (1 - s) F(z) + s γ G(z) = 0 from s = 1 to 0, in scaled unknowns and equations.
pub(crate) struct Homotopy<'a, E> {
    equations: E,
    degrees: &'a [u32],
    scales: &'a [f64],
    weights: Vec<f64>,
    gamma: C,
    horizon: Horizon,
}

impl<'a, E: Equations<C>> Homotopy<'a, E> {
    /// Another `seed` gives other paths to the same roots.
    pub fn new(mut equations: E, degrees: &'a [u32], scales: &'a [f64], seed: u64, horizon: Horizon) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let point: Vec<C> = scales.iter().map(|&scale| C::from_polar(scale, TAU * random.f64())).collect();
        let size = |row: &Vec<(usize, C)>| row.iter().map(|(j, a)| a.norm() * scales[*j]).sum::<f64>();
        let weights =
            equations.linearise(&point).rows.iter().zip(degrees).map(|(row, &d)| f64::from(d) / size(row)).collect();
        // γ stays clear of the real line, on which the paths of a real system would meet.
        let gamma = C::from_polar(1.0, 0.3 + 2.5 * random.f64());
        Self { equations, degrees, scales, weights, gamma, horizon }
    }

    /// Follows path number `path`.
    pub fn track(&mut self, mut path: usize) -> PathEnd {
        // nalgebra cannot solve with an empty matrix.
        if self.scales.is_empty() {
            return PathEnd::At(Vec::new());
        }
        let start = self.degrees.iter().map(|&degree| {
            let turn = (path % degree as usize) as f64 / f64::from(degree);
            path /= degree as usize;
            C::from_polar(1.0, TAU * turn)
        });
        let mut z = DVector::from_iterator(self.scales.len(), start);
        let mut s = 1.0;
        let mut fraction = FIRST_FRACTION;

        for _ in 0..MOST_STEPS {
            let Some(Stride { end, error }) = self.stride(&z, s, s * (1.0 - fraction)) else {
                if fraction < SMALLEST_FRACTION || (s < LATE && fraction < SMALLEST_LATE_FRACTION) {
                    break;
                }
                fraction *= 0.4;
                continue;
            };
            let has_ended = s < NEARLY_THERE && self.horizon.relative(&(&end - &z), &z) < AT_REST * fraction;
            z = end;
            s *= 1.0 - fraction;
            fraction = (fraction * (AIMED_ERROR / error).cbrt().clamp(0.7, 2.0)).min(LARGEST_FRACTION);
            if z.norm() > self.horizon.distance() {
                return PathEnd::BeyondHorizon;
            }
            if has_ended || s < self.horizon.least_s() {
                break;
            }
        }
        PathEnd::At(self.unscaled(&z))
    }

    /// A midpoint step from `s` to `to`, corrected by Newton's method. `None` if it must be shorter.
    fn stride(&mut self, z: &DVector<C>, s: f64, to: f64) -> Option<Stride> {
        let half = z + self.direction(z, s, Purpose::Predict)? * C::from(0.5 * (s - to));
        let mut end = z + self.direction(&half, 0.5 * (s + to), Purpose::Predict)? * C::from(s - to);
        let mut first = None;
        for _ in 0..3 {
            let correction = self.direction(&end, to, Purpose::Correct)?;
            let size = self.horizon.relative(&correction, z);
            end -= correction;
            let error = *first.get_or_insert(size);
            if error > LARGEST_ERROR {
                return None;
            }
            if size < CORRECTED {
                return Some(Stride { end, error });
            }
        }
        None
    }

    fn direction(&mut self, z: &DVector<C>, s: f64, purpose: Purpose) -> Option<DVector<C>> {
        let linear = self.equations.linearise(&self.unscaled(z));
        let mut matrix = DMatrix::zeros(z.len(), z.len());
        let mut right = DVector::zeros(z.len());
        for (i, row) in linear.rows.iter().enumerate() {
            let degree = self.degrees[i];
            let weight = self.weights[i];
            row.iter().for_each(|&(j, a)| matrix[(i, j)] = a * ((1.0 - s) * weight * self.scales[j]));
            let lower = z[i].powu(degree - 1) * self.gamma;
            matrix[(i, i)] += lower * (s * f64::from(degree));

            let f = linear.residual[i] * weight;
            let g = lower * z[i] - self.gamma;
            right[i] = if purpose == Purpose::Predict { g - f } else { f * (1.0 - s) + g * s };
        }
        (matrix.lu().solve_mut(&mut right) && right.iter().all(|v| v.is_finite())).then_some(right)
    }

    fn unscaled(&self, z: &DVector<C>) -> Vec<C> {
        z.iter().zip(self.scales).map(|(z, scale)| z * scale).collect()
    }
}
