//! The curve of least energy plus squared misses, for samples at known times, and how likely it makes them.

use super::motion::{EnergyRoot, Smoothness};
use crate::base::geometry::{Dim, Vec3};
use crate::base::monitor::checkpoint;
use crate::fit::quintic::{ORDER, Quintic, QuinticSpace};
use crate::fit::scatter::normals;
use crate::numerics::{BandedSquares, LeastSquares};

/// In radii of all the samples: less noise than this counts as no better, so that exact samples have a finite likelihood.
const LEAST_NOISE: f64 = 1e-10;

/// Samples in the order of their times, and the splines that may pass by them.
pub(super) struct Regression<'a> {
    pub dim: Dim,
    pub points: &'a [Vec3],
    /// The unit tangent at each, as far as it is known.
    pub directions: &'a [Vec3],
    pub times: Vec<f64>,
    pub space: QuinticSpace,
    /// Of the energy of each piece.
    pub weights: Vec<f64>,
}

/// What a miss counts for. One along the curve may only mean that the sample's time is off.
#[derive(Clone, Copy)]
struct ResidualWeights {
    across: f64,
    along: f64,
}

/// All that is estimated from the samples, but their times.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hypothesis {
    pub smoothness: Smoothness,
    /// The noise along the curve, over that across it.
    pub slack: f64,
}

pub(super) struct Posterior {
    pub curve: Quintic,
    pub centre: Vec3,
    /// The standard deviation across the curve.
    pub noise: f64,
    /// Minus the logarithm of the likelihood of the misses across the curve, given those along it. Times that are
    /// taken from the samples explain the latter by themselves, so only this can compare two ways of timing.
    pub surprise_across: f64,
}

impl Regression<'_> {
    fn solve(&self, root: &EnergyRoot, misses: ResidualWeights) -> LeastSquares {
        let dim = self.dim.count();
        let mut squares = BandedSquares::new(root.rows.len() * dim, ORDER * dim, dim);
        (0..dim).for_each(|axis| squares.row(0).border[axis] = root.centre);
        let mut samples = (0..self.times.len()).peekable();
        checkpoint();
        for (first, energy) in root.rows.iter().enumerate() {
            for axis in 0..dim {
                let band = squares.row(first * dim).band;
                energy.iter().enumerate().for_each(|(j, &entry)| band[j * dim + axis] = entry);
            }
            let Some(piece) = self.space.pieces.get(first) else { continue };
            let end = self.space.pieces.get(first + 1).map_or(f64::INFINITY, |next| next.start);
            while let Some(k) = samples.next_if(|&k| self.times[k] < end) {
                let shares = piece.at(self.times[k], 0);
                let across = normals(self.directions[k], self.dim).map(|normal| normal * misses.across);
                for axis in across.chain([self.directions[k] * misses.along]) {
                    let row = squares.row(first * dim);
                    for (entries, share) in row.band.chunks_exact_mut(dim).zip(&shares) {
                        entries.iter_mut().zip(&axis).for_each(|(entry, part)| *entry = share * part);
                    }
                    row.border.copy_from_slice(&axis.as_slice()[..dim]);
                    *row.right = axis.dot(&self.points[k]);
                }
            }
        }
        squares.solve()
    }

    fn coordinates(&self) -> f64 {
        (self.points.len() * self.dim.count()) as f64
    }

    fn variance(&self, solved: &LeastSquares) -> f64 {
        solved.squares / self.coordinates() + LEAST_NOISE.powi(2)
    }

    /// Minus the logarithm of the likelihood of the samples, over all curves and at the likeliest noise, up to a constant.
    pub fn surprise(&self, Hypothesis { smoothness, slack }: Hypothesis) -> f64 {
        let root = smoothness.root(&self.space, &self.weights);
        let solved = self.solve(&root, ResidualWeights { across: 1.0, along: slack.recip() });
        let volumes = solved.log_volume - self.dim.count() as f64 * root.log_volume();
        volumes + self.points.len() as f64 * slack.ln() + self.coordinates() * self.variance(&solved).ln() / 2.0
    }

    /// `None` if the arithmetic fails.
    pub fn fit(self, Hypothesis { smoothness, slack }: Hypothesis) -> Option<Posterior> {
        let root = smoothness.root(&self.space, &self.weights);
        let [all, along] = [1.0, 0.0].map(|across| self.solve(&root, ResidualWeights { across, along: slack.recip() }));
        let variance = self.variance(&all);
        let count_across = self.coordinates() - self.points.len() as f64;
        let misfit = (all.squares - along.squares) / variance + count_across * variance.ln();
        let surprise_across = all.log_volume - along.log_volume + misfit / 2.0;

        let vector = |parts: &[f64]| Vec3::from_fn(|axis, _| parts.get(axis).copied().unwrap_or(0.0));
        let mut points: Vec<Vec3> = all.x.chunks_exact(self.dim.count()).map(vector).collect();
        let centre = points.pop()?;
        points.iter_mut().for_each(|point| *point += centre);
        let is_sound = surprise_across.is_finite() && all.x.iter().all(|x| x.is_finite());
        let curve = is_sound.then(|| Quintic::new(self.space, points))?;
        Some(Posterior { curve, centre, noise: variance.sqrt(), surprise_across })
    }
}
