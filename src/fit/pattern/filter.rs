//! A combination of legs that nearly vanishes along a polygon, by least squares.

use nalgebra::{DMatrix, DVector};

use crate::base::geometry::Vec3;

/// The noise that every leg is taken to have, as a share of its square. It keeps the weights tame on exact curves.
const RIDGE: f64 = 1e-9;
/// Each weight is learnt from at least this many places.
const PLACES_FOR_A_WEIGHT: usize = 2;

/// A leg, so many steps back, with its weight.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tap {
    pub lag: usize,
    pub weight: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Filter {
    /// By rising lag. The first is the newest leg, with the weight 1.
    pub taps: Vec<Tap>,
    /// The sum of the squares that it leaves on what it was learnt from, and how many there are.
    pub misfit: f64,
    pub places: usize,
}

impl Filter {
    /// The polygons are read both ways, so that the result does not depend on their direction. `None` if they are too short.
    pub fn learn(polygons: [&[Vec3]; 2], lags: &[usize]) -> Option<Self> {
        let span = *lags.last()?;
        let all: Vec<usize> = [0].iter().chain(lags).copied().collect();
        let mut gram = DMatrix::<f64>::zeros(all.len(), all.len());
        let mut places = 0;
        for polygon in polygons.into_iter().filter(|polygon| polygon.len() > span + 1) {
            let legs: Vec<Vec3> = polygon.windows(2).map(|pair| pair[1] - pair[0]).collect();
            let count = legs.len() - span;
            places += count;
            let product =
                |a: usize, b: usize| legs[a..a + count].iter().zip(&legs[b..]).map(|(a, b)| a.dot(b)).sum::<f64>();
            for j in 0..all.len() {
                for k in 0..=j {
                    gram[(j, k)] += (product(span - all[j], span - all[k]) + product(all[j], all[k])) / 2.0;
                    gram[(k, j)] = gram[(j, k)];
                }
            }
        }
        if places < PLACES_FOR_A_WEIGHT * lags.len() {
            return None;
        }

        let ridge = RIDGE * gram[(0, 0)];
        gram += DMatrix::identity(all.len(), all.len()) * ridge;
        let earlier = gram.view((1, 1), (lags.len(), lags.len())).into_owned().cholesky()?;
        let crossed: DVector<f64> = gram.column(0).rows(1, lags.len()).into_owned();
        let weights = -earlier.solve(&crossed);
        let misfit = (gram[(0, 0)] + weights.dot(&crossed)).max(ridge);
        let taps = all.iter().zip([1.0].iter().chain(&weights)).map(|(&lag, &weight)| Tap { lag, weight });
        Some(Self { taps: taps.collect(), misfit, places })
    }

    /// Differences of the points, whose least squares give a line, a cubic and a quintic.
    pub fn plain() -> [Self; 3] {
        [&[1.0][..], &[1.0, -1.0], &[1.0, -2.0, 1.0]].map(|weights| {
            let taps = weights.iter().enumerate().map(|(lag, &weight)| Tap { lag, weight });
            Self { taps: taps.collect(), misfit: 0.0, places: 0 }
        })
    }

    /// The lag of its oldest leg.
    pub fn span(&self) -> usize {
        self.taps.last().map_or(0, |tap| tap.lag)
    }

    /// The same combination of points. Those with no weight are left out.
    pub fn on_points(&self) -> Vec<Tap> {
        let mut weights = vec![0.0; self.span() + 2];
        for &Tap { lag, weight } in &self.taps {
            weights[lag] += weight;
            weights[lag + 1] -= weight;
        }
        weights
            .into_iter()
            .enumerate()
            .filter(|&(_, weight)| weight != 0.0)
            .map(|(lag, weight)| Tap { lag, weight })
            .collect()
    }
}
