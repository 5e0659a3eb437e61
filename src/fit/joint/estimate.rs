//! The search for the parametrisation, the energy and the noise under which the samples are likeliest.

use nalgebra::Vector6;

use super::motion::Smoothness;
use super::regression::{Hypothesis, Posterior};
use super::timing::{LocalGeometry, Parametrisation, SampleRuns, Timing};
use crate::base::geometry::{Parametric, Vec3};
use crate::fit::scatter::{median, scatter};
use crate::numerics::SimplexSearch;

/// Each round takes the distances and directions from the curve of the last.
const ROUNDS: usize = 3;
/// A side starts with at most this many pieces, and gets more until they can follow it to within this many
/// times its noise, or this share of its size.
const FIRST_PIECES: usize = 40;
const NEAR_NOISE: f64 = 1.2;
const NEAR_EXACT: f64 = 1e-6;
/// A round tries so many hypotheses: the more, unless it would then fit more pieces in all than the budget.
const EVALUATIONS: [usize; 2] = [30, 100];
const PIECE_BUDGET: usize = 40_000;
/// In logarithms of the likelihood: smaller gains end a round, and a parametrisation that is so far behind is dropped.
const SMALL_GAIN: f64 = 0.05;
const FAR_BEHIND: f64 = 12.0;
/// In the same logarithms. Times that follow the samples flatter their likelihood, and are the rarer truth.
const HEAD_START_OF_UNIFORM: f64 = 12.0;
const HEAD_START_OF_DIGITISER: f64 = 10.0;
/// The most by which the energy counts for less at a sharp bend than elsewhere.
const SOFTEST: f64 = 1e-6;
/// The most by which it counts for more in the gap.
const FIRMEST_GAP: f64 = 30.0;
/// The logarithm of a stiffness under which the curve all but passes through the samples.
const INTERPOLATING: f64 = -5.0;
/// Fewer samples cannot tell noise from shape, and are taken as exact.
const SAMPLES_FOR_NOISE: usize = 9;

/// The numbers that are searched for, in this order. All but the frequency, which is in mean rates of turning, are
/// logarithms, and that of the gap's duration is in its doubts.
type Hyperparameters = Vector6<f64>;
const STIFFNESS: usize = 0;
const RELAXATION: usize = 1;
const DAMPING: usize = 2;
const SLACK: usize = 3;
const FREQUENCY: usize = 4;
const DURATION: usize = 5;
const FIRST: Hyperparameters = Hyperparameters::new(0.0, -2.0, -8.0, 1.0, 1.0, 0.0);
const FIRST_STIFFNESSES: [f64; 4] = [-8.0, -2.0, 4.0, 10.0];
const STEPS: Hyperparameters = Hyperparameters::new(2.0, 2.0, 3.0, 1.0, 0.3, 1.0);
const LOWEST: Hyperparameters = Hyperparameters::new(-16.0, -20.0, -24.0, 0.0, 0.0, -3.0);
const HIGHEST: Hyperparameters = Hyperparameters::new(24.0, 5.0, 2.0, 5.0, 2.0, 3.0);

/// The best fit by one parametrisation.
pub(super) struct Estimate {
    parametrisation: Parametrisation,
    hyper: Hyperparameters,
    smoothness: Smoothness,
    geometry: LocalGeometry,
    pub times: Vec<f64>,
    pub fit: Posterior,
}

/// `None` if no curve could be fitted.
pub(super) fn estimate(runs: &SampleRuns) -> Option<Estimate> {
    let rough = LocalGeometry::rough(runs);
    let search = LikelihoodSearch { runs, stride: stride(runs, &rough) };
    let mut rivals: Vec<Estimate> = Parametrisation::plausible(runs, &rough)
        .filter_map(|parametrisation| search.tune(parametrisation, rough.clone(), None))
        .collect();
    for round in 1..ROUNDS {
        let next = |last: Estimate| {
            search.tune(last.parametrisation, last.next_geometry(runs), Some(last.hyper)).unwrap_or(last)
        };
        rivals = rivals.into_iter().map(next).collect();
        rivals.sort_by(|a, b| a.surprise().total_cmp(&b.surprise()));
        let limit = rivals.first()?.surprise() + FAR_BEHIND / round as f64;
        rivals.retain(|rival| rival.surprise() <= limit);
    }
    search.with_firm_gap(rivals.into_iter().next()?)
}

/// The most samples to a piece with which a limp spline still follows them.
fn stride(runs: &SampleRuns, geometry: &LocalGeometry) -> usize {
    let noise = runs.sides.iter().map(|side| scatter(&runs.points[side.clone()], runs.dim)).fold(0.0, f64::max);
    let smoothness = Smoothness { stiffness: LOWEST[STIFFNESS].exp(), frequency: 0.0, relaxation: 0.0, damping: 0.0 };
    let follows = |stride: usize| {
        let timing = Timing::new(runs, geometry, Parametrisation::ArcLength, stride);
        let regression = timing.regression(timing.duration);
        let times = regression.times.clone();
        regression.fit(Hypothesis { smoothness, slack: 1.0 }).is_some_and(|Posterior { curve, .. }| {
            let square =
                |(&point, t): (&Vec3, f64)| (curve.project(point.into(), t).jet.point.coords - point).norm_squared();
            let directions = times.len() * (runs.dim.count() - 1);
            let variance = runs.points.iter().zip(times).map(square).sum::<f64>() / directions as f64;
            variance.sqrt() <= NEAR_NOISE * noise + NEAR_EXACT
        })
    };
    let longest = runs.sides.iter().map(ExactSizeIterator::len).max().unwrap_or(1);
    let mut stride = longest.div_ceil(FIRST_PIECES);
    while stride > 1 && !follows(2 * stride) {
        stride /= 2;
    }
    stride
}

struct LikelihoodSearch<'a> {
    runs: &'a SampleRuns,
    stride: usize,
}

fn duration(timing: &Timing, hyper: &Hyperparameters) -> f64 {
    timing.duration * (hyper[DURATION] * timing.doubt).exp()
}

impl LikelihoodSearch<'_> {
    fn hypothesis(&self, hyper: &Hyperparameters, turning_rate: f64) -> Hypothesis {
        let stride = self.stride as f64;
        let is_few = self.runs.points.len() < SAMPLES_FOR_NOISE;
        let smoothness = Smoothness {
            stiffness: if is_few { LOWEST[STIFFNESS] } else { hyper[STIFFNESS] }.exp() * stride.powi(6),
            relaxation: hyper[RELAXATION].exp() / stride.powi(2),
            damping: hyper[DAMPING].exp() / stride.powi(2),
            frequency: hyper[FREQUENCY] * turning_rate,
        };
        Hypothesis { smoothness, slack: hyper[SLACK].exp() }
    }

    /// Where curvature comes and goes within a fraction of the gap, that at an end says little of the gap, but a
    /// fair curve would carry it far in. A firmer gap gives the ends curvatures that suit it. A digitiser's
    /// long step already says that the gap is straighter, and among noisy samples a firm gap would move the ends themselves.
    fn with_firm_gap(&self, estimate: Estimate) -> Option<Estimate> {
        if estimate.parametrisation == Parametrisation::Digitiser || estimate.hyper[STIFFNESS] > INTERPOLATING {
            return Some(estimate);
        }
        let timing = Timing::new(self.runs, &estimate.geometry, estimate.parametrisation, self.stride);
        let duration = duration(&timing, &estimate.hyper);
        let hypothesis = self.hypothesis(&estimate.hyper, timing.turning_rate());
        let roughness = duration * (hypothesis.smoothness.relaxation + hypothesis.smoothness.damping).sqrt();
        let mut regression = timing.regression(duration);
        regression.weights[timing.gap()].iter_mut().for_each(|weight| *weight *= 1.0 + roughness.min(FIRMEST_GAP));
        Some(Estimate { fit: regression.fit(hypothesis)?, ..estimate })
    }

    fn tune(
        &self,
        parametrisation: Parametrisation,
        geometry: LocalGeometry,
        last: Option<Hyperparameters>,
    ) -> Option<Estimate> {
        let timing = Timing::new(self.runs, &geometry, parametrisation, self.stride);
        let turning_rate = timing.turning_rate();
        let hypothesis = |hyper: &Hyperparameters| self.hypothesis(hyper, turning_rate);
        let regression = |hyper: &Hyperparameters| timing.regression(duration(&timing, hyper));
        let allowed = |hyper: &Hyperparameters| hyper.sup(&LOWEST).inf(&HIGHEST);
        let cost = |asked: &Hyperparameters| {
            let hyper = allowed(asked);
            regression(&hyper).surprise(hypothesis(&hyper))
                + hyper[DURATION].powi(2) / 2.0
                + (asked - hyper).norm_squared()
        };

        let start = last.map(|hyper| hyper.remove_row(DURATION).push(0.0)).or_else(|| {
            let starts = FIRST_STIFFNESSES.map(|stiffness| FIRST + Hyperparameters::x() * stiffness);
            starts.into_iter().map(|hyper| (cost(&hyper), hyper)).min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
        })?;
        let evaluations = (PIECE_BUDGET / timing.pieces()).clamp(EVALUATIONS[0], EVALUATIONS[1]);
        let hyper = allowed(&SimplexSearch { steps: STEPS, tolerance: SMALL_GAIN, evaluations }.least(start, cost).x);

        let (regression, hypothesis) = (regression(&hyper), hypothesis(&hyper));
        let times = regression.times.clone();
        let fit = regression.fit(hypothesis)?;
        Some(Estimate { parametrisation, hyper, smoothness: hypothesis.smoothness, geometry, times, fit })
    }
}

impl Estimate {
    fn surprise(&self) -> f64 {
        self.fit.surprise_across
            - match self.parametrisation {
                Parametrisation::Uniform => HEAD_START_OF_UNIFORM,
                Parametrisation::Digitiser => HEAD_START_OF_DIGITISER,
                Parametrisation::ArcLength => 0.0,
            }
    }

    fn next_geometry(&self, runs: &SampleRuns) -> LocalGeometry {
        let curve = &self.fit.curve;
        let mut places = self.times.clone();
        if self.parametrisation != Parametrisation::Uniform {
            places.iter_mut().zip(&runs.points).for_each(|(t, &point)| *t = curve.project(point.into(), *t).place.t);
            places.sort_by(f64::total_cmp);
        }
        let direction = |(&t, &old): (&f64, &_)| curve.at(t, 1).try_normalize(0.0).unwrap_or(old);
        LocalGeometry {
            distances: curve.lengths_to(&places),
            directions: places.iter().zip(&self.geometry.directions).map(direction).collect(),
            firmness: self.firmness(runs),
        }
    }

    /// The energy counts for less where it is far above its median, so that one sharp bend is not taken for noise everywhere.
    fn firmness(&self, runs: &SampleRuns) -> Vec<f64> {
        let Posterior { curve, centre, .. } = &self.fit;
        let densities: Vec<f64> =
            (0..curve.space.pieces.len()).map(|piece| self.smoothness.density(curve, *centre, piece)).collect();
        let mut nearby = Vec::new();
        for side in &runs.sides {
            let [first, after] =
                [side.start, side.end - 1].map(|k| curve.space.breaks().partition_point(|&t| t < self.times[k]));
            let around = |t: f64| {
                let next = curve.space.breaks().partition_point(|&knot| knot < t);
                let own = &densities[next.saturating_sub(2).max(first)..(next + 2).min(after)];
                own.iter().sum::<f64>() / own.len() as f64
            };
            nearby.extend(self.times[side.clone()].iter().map(|&t| around(t)));
        }
        let usual = median(nearby.clone()) + f64::MIN_POSITIVE;
        nearby.into_iter().map(|density| (2.0 / (1.0 + density / usual)).max(SOFTEST).ln()).collect()
    }
}
