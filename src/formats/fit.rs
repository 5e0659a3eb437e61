//! A curve through noisy samples, by least squares on the distance to it: a circular arc or a cubic B-spline.
//! The Bayesian information criterion chooses between them and the number of pieces, so no tolerance is needed.

use nalgebra::{Matrix3, Matrix4};

use super::failure::unreadable;
use super::path::Path;
use crate::error::Result;
use crate::geometry::{Curve, Dim, Layout, Point, Vec3};
use crate::solve::{Factor, Profile, Quadratic};

pub(super) struct Fit {
    pub curve: Curve,
    /// The root-mean-square distance of the samples from the curve.
    pub distance: f64,
}

/// With more samples than this, the number of pieces is chosen on averages of runs of them.
const MOST_SAMPLES: usize = 4000;

/// Relative to the size of the samples: a closer fit counts as no better, so that exact samples do
/// not earn ever more pieces.
const EXACT_FIT: f64 = 1e-7;

/// The search for more pieces goes on until a fit is within this many times the noise, and this many are no better.
const FAIR_FIT: f64 = 2.0;
const PATIENCE: usize = 4;
const MOST_PIECES: usize = 1000;
/// Rounds of solving for the points, and then moving each parameter to its sample's foot.
const ROUNDS: usize = 8;
/// What a number that can be chosen costs in the criterion, in logarithms of the number of samples.
const PRICE: f64 = 1.5;
/// In the criterion an arc counts as a line does, with one number more.
const ARC_FREEDOM: usize = 4;
/// In sizes of the samples: a larger circle is left to the splines, since floats would not hold its centre.
const LARGEST_RADIUS: f64 = 1e5;

/// The pull between neighbouring points, where a sample pulls with about 1: too faint to move a
/// point that samples act on.
const NEIGHBOUR_PULL: f64 = 1e-10;

/// What may be fitted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fittable {
    Spline,
    SplineOrArc,
}

pub(super) fn fit(dim: Dim, given: &[Point], fittable: Fittable) -> Result<Fit> {
    let origin = given[0];
    let mut all: Vec<Vec3> = given.iter().map(|point| point - origin).collect();
    all.dedup();
    if all.len() < 2 {
        return Err(unreadable("a fit needs at least two distinct samples"));
    }
    let run = all.len().div_ceil(MOST_SAMPLES);
    let samples: Vec<Vec3> = all.chunks(run).map(|run| run.iter().sum::<Vec3>() / run.len() as f64).collect();
    let (layout, mut spline) = best_spline(dim, &samples)?;
    if run > 1 {
        spline = fit_layout(dim, layout, &all, spread(&spline.parameters, run, all.len()));
    }

    let arc = (dim == Dim::Two && fittable == Fittable::SplineOrArc).then(|| fit_arc(&all)).flatten();
    let is_better =
        |arc: &Fit| score(&all, arc.distance, ARC_FREEDOM) < score(&all, spline.fit.distance, layout.points() + 1);
    let Fit { curve, distance } = arc.filter(is_better).unwrap_or(spline.fit);
    Ok(Fit { curve: curve.mapped(|point| point + origin.coords)?, distance })
}

fn size(samples: &[Vec3]) -> f64 {
    samples.iter().map(Vec3::norm).fold(0.0, f64::max)
}

/// Lower is better.
fn score(samples: &[Vec3], distance: f64, freedom: usize) -> f64 {
    let count = samples.len() as f64;
    count * (distance.powi(2) + (EXACT_FIT * size(samples)).powi(2)).ln() + PRICE * count.ln() * freedom as f64
}

/// The scatter of the samples across their course, from fourth differences, in which a smooth curve leaves little.
fn noise(samples: &[Vec3]) -> f64 {
    let across = |w: &[Vec3]| {
        let difference = w[0] + w[4] - (w[1] + w[3]) * 4.0 + w[2] * 6.0;
        (w[4] - w[0]).try_normalize(0.0).map_or(difference, |course| difference.cross(&course)).norm_squared()
    };
    // The squares of the coefficients add up to 70.
    (samples.windows(5).map(across).sum::<f64>() / (70.0 * samples.windows(5).len().max(1) as f64)).sqrt()
}

struct SplineFit {
    fit: Fit,
    /// Those of the samples' feet.
    parameters: Vec<f64>,
}

fn best_spline(dim: Dim, samples: &[Vec3]) -> Result<(Layout, SplineFit)> {
    let start = chord_lengths(samples);
    let near_enough = (FAIR_FIT * noise(samples)).max(EXACT_FIT * size(samples));
    let rate = |layout: Layout, spline: &SplineFit| score(samples, spline.fit.distance, layout.points() + 1);
    let counts = std::iter::successors(Some(1), |&pieces| Some(pieces + 1 + pieces / 4));
    let mut best: Option<(Layout, SplineFit)> = None;
    let mut worse = 0;
    for pieces in
        counts.take_while(|&pieces| pieces == 1 || (2 * (pieces + 3) <= samples.len() && pieces <= MOST_PIECES))
    {
        let layout = Layout::open(3.min(samples.len() - 1), pieces);
        let found = fit_layout(dim, layout, samples, start.clone());
        worse += 1;
        if best.as_ref().is_none_or(|(known, best)| rate(layout, &found) < rate(*known, best)) {
            best = Some((layout, found));
            worse = 0;
        } else if worse > PATIENCE && best.as_ref().is_some_and(|(_, best)| best.fit.distance < near_enough) {
            break;
        }
    }
    best.filter(|(layout, best)| rate(*layout, best).is_finite())
        .ok_or_else(|| unreadable("no curve fits these samples"))
}

/// Parameters for all the samples, from those of the averages of their runs.
fn spread(parameters: &[f64], run: usize, count: usize) -> Vec<f64> {
    let at = |sample: usize| {
        let place = (sample as f64 + 0.5) / run as f64 - 0.5;
        let before = (place as usize).min(parameters.len() - 2);
        parameters[before] + (parameters[before + 1] - parameters[before]) * (place - before as f64)
    };
    let mut all: Vec<f64> = (0..count).map(at).collect();
    normalise(&mut all);
    all
}

/// The circle that best meets |p|² = 2 c·p + k, moved by Gauss-Newton steps to the least true distance.
fn fit_arc(samples: &[Vec3]) -> Option<Fit> {
    let size = size(samples);
    let least_squares = |row: &dyn Fn(Vec3) -> (Vec3, f64)| {
        let rows = samples.iter().map(|sample| row(sample / size));
        let (matrix, right) =
            rows.fold((Matrix3::zeros(), Vec3::zeros()), |(m, r), (a, b)| (m + a * a.transpose(), r + a * b));
        Some(matrix.try_inverse()? * right)
    };
    let first = least_squares(&|p| (Vec3::new(2.0 * p.x, 2.0 * p.y, 1.0), p.norm_squared()))?;
    let mut centre = first.xy().push(0.0);
    let mut radius = (first.z + centre.norm_squared()).sqrt();
    for _ in 0..ROUNDS {
        let step = least_squares(&|p| ((p - centre).normalize().xy().push(1.0), (p - centre).norm() - radius))?;
        centre += step.xy().push(0.0);
        radius += step.z;
    }

    let (centre, radius) = (centre * size, radius * size);
    let turn = |pair: &[Vec3]| {
        (pair[0] - centre).cross(&(pair[1] - centre)).z.atan2((pair[0] - centre).dot(&(pair[1] - centre)))
    };
    let sweep: f64 = samples.windows(2).map(turn).sum();
    if samples.len() <= ARC_FREEDOM
        || !(0.0..LARGEST_RADIUS * size).contains(&radius)
        || sweep.abs() > std::f64::consts::TAU
    {
        return None;
    }
    let spoke = (samples[0] - centre).normalize() * radius;
    let mut path = Path::new((centre + spoke).into());
    path.arc([spoke, Vec3::z().cross(&spoke)], 0.0, sweep, None);

    // A sample that lies beyond an end is as far from the arc as from that end.
    let ends = [centre + spoke, path.at().coords];
    let mut angle = 0.0;
    let mut squares = 0.0;
    for (k, sample) in samples.iter().enumerate() {
        angle += if k > 0 { turn(&samples[k - 1..=k]) / sweep } else { 0.0 };
        let is_beside = (0.0..=1.0).contains(&angle);
        squares += if is_beside {
            (sample - centre).norm() - radius
        } else {
            (sample - ends[usize::from(angle > 1.0)]).norm()
        }
        .powi(2);
    }
    Some(Fit { curve: path.finish(&Matrix4::identity()).ok()?, distance: (squares / samples.len() as f64).sqrt() })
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
fn fit_layout(dim: Dim, layout: Layout, samples: &[Vec3], mut parameters: Vec<f64>) -> SplineFit {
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
        let curve = Curve::filling(dim, layout, (0..n).map(|k| [0, 1, 2].map(|axis| right[axis][k])).collect());
        for (t, sample) in parameters.iter_mut().zip(samples) {
            let jet = curve.jet(*t);
            let limit = 0.1 / layout.pieces as f64;
            *t += ((sample - jet.point.coords).dot(&jet.velocity) / jet.velocity.norm_squared()).clamp(-limit, limit);
        }
        normalise(&mut parameters);
        rounds += 1;
        if rounds == ROUNDS {
            let square = |(&t, sample): (&f64, &Vec3)| {
                (curve.jet(curve.foot((*sample).into(), t)).point.coords - sample).norm_squared()
            };
            let distance = (parameters.iter().zip(samples).map(square).sum::<f64>() / samples.len() as f64).sqrt();
            return SplineFit { fit: Fit { curve, distance }, parameters };
        }
    }
}
