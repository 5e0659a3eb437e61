//! A cubic B-spline through noisy samples, by least squares on the distance to the curve. The number
//! of pieces is the one with the best Bayesian information criterion, so no tolerance is needed.

use super::failure::unreadable;
use crate::error::Result;
use crate::geometry::{Curve, Dim, Layout, Point, Vec3};
use crate::solve::{Factor, Profile, Quadratic};

pub(super) struct Fit {
    pub curve: Curve,
    /// The root-mean-square distance of the samples from the curve.
    pub distance: f64,
}

/// More samples than this are averaged in runs first.
const MOST_SAMPLES: usize = 4000;

/// Relative to the size of the samples: a closer fit counts as no better, so that exact samples do
/// not earn ever more pieces.
const EXACT_FIT: f64 = 1e-7;

/// Relative to the size of the samples: until a fit is this close, the search for more pieces goes on.
const FAIR_FIT: f64 = 0.01;

/// The pull between neighbouring points, where a sample pulls with about 1: too faint to move a
/// point that samples act on.
const NEIGHBOUR_PULL: f64 = 1e-10;

pub(super) fn fit(dim: Dim, given: &[Point]) -> Result<Fit> {
    let origin = given[0];
    let mean = |run: &[Point]| run.iter().map(|p| p - origin).sum::<Vec3>() / run.len() as f64;
    let mut samples: Vec<Vec3> = given.chunks(given.len().div_ceil(MOST_SAMPLES)).map(mean).collect();
    samples.dedup();
    let (count, size) = (samples.len(), samples.iter().map(|p| p.norm()).fold(0.0, f64::max));
    if count < 2 {
        return Err(unreadable("a fit needs at least two distinct samples"));
    }
    let (start, degree) = (chord_lengths(&samples), 3.min(count - 1));
    let (mut best, mut worse): (Option<(f64, Fit)>, _) = (None, 0);
    for pieces in std::iter::successors(Some(1), |&pieces| Some(pieces + 1 + pieces / 4))
        .take_while(|&p| p == 1 || 2 * (p + 3) <= count.min(400))
    {
        let found = fit_layout(dim, Layout::open(degree, pieces), &samples, start.clone());
        let freedom = (count as f64).ln() * (pieces + degree + 1) as f64;
        let score = count as f64 * (found.distance.powi(2) + (EXACT_FIT * size).powi(2)).ln() + 1.5 * freedom;
        worse += 1;
        if best.as_ref().is_none_or(|(known, _)| score < *known) {
            (best, worse) = (Some((score, found)), 0);
        } else if worse > 4 && best.as_ref().is_some_and(|(_, best)| best.distance < FAIR_FIT * size) {
            break;
        }
    }
    let (_, Fit { curve, distance }) =
        best.filter(|(score, _)| score.is_finite()).ok_or_else(|| unreadable("no curve fits these samples"))?;
    let layout = Layout::open(degree, curve.points().len() - degree);
    Ok(Fit {
        curve: Curve::filling(dim, layout, curve.points().map(|p| (origin + p.coords).into()).collect()),
        distance,
    })
}

/// Parameters from 0 to 1 by distance along the samples. Dense ones are measured over several
/// steps, since noise would swamp a single one.
fn chord_lengths(samples: &[Vec3]) -> Vec<f64> {
    let (last, reach) = (samples.len() - 1, samples.len() / 100);
    let step = |k: usize| {
        let (from, to) = (k.saturating_sub(reach + 1), (k + reach).min(last));
        if k == 0 { 0.0 } else { (samples[to] - samples[from]).norm() / (to - from) as f64 }
    };
    let mut parameters: Vec<f64> =
        (0..=last).scan(0.0, |sum, k| Some(*sum + step(k)).inspect(|next| *sum = *next)).collect();
    normalise(&mut parameters);
    parameters
}

fn normalise(parameters: &mut [f64]) {
    let (low, high) =
        parameters.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &t| (low.min(t), high.max(t)));
    parameters.iter_mut().for_each(|t| *t = (*t - low) / (high - low));
}

/// The first control point that acts at `t`, and the basis functions from there on.
fn basis(layout: Layout, t: f64) -> (usize, [f64; 4]) {
    let (at, mut values) = (t * layout.pieces as f64, [1.0, 0.0, 0.0, 0.0]);
    let piece = (at as usize).min(layout.pieces - 1);
    for round in 1..=layout.degree {
        for j in (0..round).rev() {
            let [from, to] = [round, 0].map(|back| layout.knot(piece + layout.degree + j + 1 - back) as f64);
            let moved = values[j] * (at - from) / (to - from);
            (values[j], values[j + 1]) = (values[j] - moved, values[j + 1] + moved);
        }
    }
    (piece, values)
}

/// Solves for the points, moves each parameter to its sample's foot on the curve, and repeats.
fn fit_layout(dim: Dim, layout: Layout, samples: &[Vec3], mut parameters: Vec<f64>) -> Fit {
    let (n, d) = (layout.points(), layout.degree);
    let profile = Profile::new(&(0..n).map(|i| i.saturating_sub(d)).collect::<Vec<_>>());
    let (mut factor, mut rounds) = (Factor::new(&profile, 0), 0);
    loop {
        let (mut hessian, mut right) = (vec![0.0; profile.entries()], [(); 3].map(|()| vec![0.0; n]));
        for (&t, sample) in parameters.iter().zip(samples) {
            let (first, values) = basis(layout, t);
            for i in 0..=d {
                (0..=i).for_each(|j| hessian[profile.place(first + i, first + j)] += values[i] * values[j]);
                (0..3).for_each(|axis| right[axis][first + i] += values[i] * sample[axis]);
            }
        }
        // A faint pull between neighbours settles points that no sample acts on.
        for i in 1..n {
            [(i, i, NEIGHBOUR_PULL), (i - 1, i - 1, NEIGHBOUR_PULL), (i, i - 1, -NEIGHBOUR_PULL)]
                .into_iter()
                .for_each(|(i, j, pull)| hessian[profile.place(i, j)] += pull);
        }
        factor.factor(
            &Quadratic { profile: &profile, value: 0.0, gradient: Vec::new(), hessian, pairs: Vec::new() },
            &vec![0.0; n],
            0.0,
            0.0,
        );
        right.iter_mut().for_each(|right| factor.solve(&profile, right));
        let (curve, mut squares) =
            (Curve::filling(dim, layout, (0..n).map(|k| [0, 1, 2].map(|axis| right[axis][k])).collect()), 0.0);
        for (t, sample) in parameters.iter_mut().zip(samples) {
            let jet = curve.jet(*t);
            let (offset, limit) = (sample - jet.point.coords, 0.1 / layout.pieces as f64);
            let step = (offset.dot(&jet.velocity) / jet.velocity.norm_squared()).clamp(-limit, limit);
            squares += (offset - jet.velocity * step).norm_squared();
            *t += step;
        }
        normalise(&mut parameters);
        rounds += 1;
        if rounds == 8 {
            return Fit { curve, distance: (squares / samples.len() as f64).sqrt() };
        }
    }
}
