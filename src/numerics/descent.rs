//! Newton descent in a trust region, for one problem in each lane. It allocates nothing once made.
//!
//! The caller evaluates the function at [`Descent::trial`] and hands the result to
//! [`Descent::advance`], until a lane has stopped; that lane can then be given the next problem.
//! Sizes of steps are in units of each unknown's scale. Thresholds that stand for rounding are
//! those of floats, and are multiplied by [`Lanes::ROUNDING`].

use super::band::{at_width, row_sizes};
use super::system::WEAKEST_ROW;
use super::{Approach, Cholesky, Profile, Quadratic, Stiffness, Stop, TOLERANCE};
use crate::base::number::{Lanes, in_widest_vectors};

/// A pivot below this share of its diagonal entry may be rounding alone.
const PIVOT_MARGIN: f64 = 1e-12;
/// The shift of the Hessian starts here, as a share of its mean diagonal, and grows by `SHIFT_GROWTH`.
const LEAST_SHIFT: f64 = 1e-10;
const SHIFT_GROWTH: f64 = 3.0;
/// A Hessian that no shift up to this makes definite holds something that is not finite.
const GREATEST_SHIFT: f64 = 1e12;
/// The share of a row's size that counts towards the metric, so that a zero diagonal leaves it positive.
const OFF_DIAGONAL_SHARE: f64 = 1e-6;

/// Residuals: one that is rounding alone, one that is as good as that, one at which steps that do
/// not shrink are rounding, and one that is level if it has stopped falling.
const ROUNDED_RESIDUAL: f64 = 1e-15;
const LEVEL_RESIDUAL: f64 = 1e-14;
const SPENT_RESIDUAL: f64 = 1e-13;
const STALLED_RESIDUAL: f64 = 1e-12;

/// From a Newton step of this size, a regular minimum is two or three steps away.
const SMALL_STEP: f64 = 1e-6;
/// A step this short changes the value by less than its rounding, so the value cannot judge it.
const BLIND_STEP: f64 = 1e-9;
/// A step this short no longer changes the point.
const VANISHED_STEP: f64 = 1e-14;
/// Near a singular point steps shrink only by a fixed ratio. More small ones than this show that.
const SLOW_ARRIVAL: usize = 8;
/// Rounding can end that sooner, even where there is no root. So a few steps below this size that
/// keep this share of the one before already cast doubt.
const NEAR_STEP: f64 = 1e-4;
const SLOW_RATIO: f64 = 0.3;
const SLOW_STEPS: usize = 2;
/// After this many, the descent is left to Newton's method in more digits.
const IDLE_STEPS: usize = 25;

/// The share of the value that rounding may change it by, over a sum of many terms.
const VALUE_NOISE: f64 = 1e-12;
/// Shares of the predicted fall: a step is taken above the first, the radius shrinks below the
/// second, and it grows above the third.
const ACCEPTABLE: f64 = 1e-4;
const POOR: f64 = 0.2;
const GOOD: f64 = 0.7;

/// One step takes at most this share of an unknown that must stay positive.
const TOWARDS_BOUND: f64 = 0.7;
/// Such an unknown is at its bound when it is this small and still falling.
const AT_BOUND: f64 = 1e-7;
/// A descent that has gone this far is not coming back.
const RAN_AWAY: f64 = 1e6;

#[derive(Clone, Debug)]
pub(crate) struct DescentOptions {
    /// Of the trust region.
    pub first_radius: f64,
    pub steps: usize,
    /// A Newton step below this size changes nothing of interest.
    pub negligible: f64,
    /// The unknowns that must stay positive.
    pub positive: Vec<usize>,
}

/// The state of one problem.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lane {
    pub stop: Option<Stop>,
    /// At the last point that was accepted.
    pub residual: f64,
    /// The evaluations so far.
    steps: usize,
    is_busy: bool,
    value: f64,
    step: TrialStep,
    radius: f64,
    travelled: f64,
    /// Steps that were tiny, or taken with a residual at the level of rounding.
    idle: usize,
    /// Small Newton steps that hardly shrank.
    slow: usize,
}

/// The step that a lane is trying.
#[derive(Clone, Copy, Debug, Default)]
struct TrialStep {
    size: f64,
    /// How much of it is tried.
    fraction: f64,
    /// The first and second derivatives of the quadratic model along it.
    slope: f64,
    bend: f64,
    /// What was added to the Hessian to get it.
    shift: f64,
}

impl Lane {
    pub fn approach(&self) -> Approach {
        match self.steps {
            1 => Approach::AtOnce,
            _ if self.slow >= SLOW_STEPS => Approach::Slow,
            _ => Approach::Fast,
        }
    }

    fn finish(&mut self, stop: Stop) {
        self.is_busy = false;
        self.stop = Some(stop);
    }

    /// Whether to accept the trial point. If not, a shorter step is set up, or the lane stops.
    #[inline(always)]
    fn accepts(&mut self, value: f64, is_finite: bool) -> bool {
        self.steps += 1;
        if self.steps == 1 {
            if !is_finite {
                self.finish(Stop::UndefinedStart);
            }
            return is_finite;
        }

        let TrialStep { size, fraction, slope, bend, .. } = self.step;
        let taken = fraction * size;
        let predicted = fraction * (slope + 0.5 * fraction * bend);
        let change = value - self.value;
        let noise = VALUE_NOISE * self.value.abs();
        if !is_finite || (change > ACCEPTABLE * predicted + noise && taken > BLIND_STEP) {
            self.step.fraction *= 0.3;
            self.radius = 0.5 * taken;
            if self.step.fraction * size < VANISHED_STEP {
                self.finish(Stop::Stuck);
            }
            return false;
        }

        if change < GOOD * predicted + noise || taken <= BLIND_STEP {
            self.radius = self.radius.max(3.5 * taken);
        } else if change > POOR * predicted {
            self.radius = 0.5 * taken;
        }
        self.travelled += taken;
        true
    }

    /// Takes up the step from a point that was accepted, unless the descent ends there.
    #[inline(always)]
    fn arrive<T: Lanes>(&mut self, value: f64, residual: f64, step: TrialStep, options: &DescentOptions) {
        let is_newton = step.shift == 0.0;
        // Newton's steps shrink fast until rounding stops them.
        let has_stalled =
            step.size >= 0.5 * self.step.size && residual <= SPENT_RESIDUAL * T::ROUNDING && step.size < SMALL_STEP;
        self.slow += usize::from(is_newton && step.size < NEAR_STEP && step.size > SLOW_RATIO * self.step.size);
        self.value = value;
        self.residual = residual;
        self.step = step;
        if is_newton && residual <= TOLERANCE && (step.size <= options.negligible || has_stalled) {
            return self.finish(if self.idle > SLOW_ARRIVAL { Stop::Critical } else { Stop::Minimum });
        }

        self.idle += usize::from(residual <= ROUNDED_RESIDUAL * T::ROUNDING || (is_newton && step.size < SMALL_STEP));
        if self.idle > IDLE_STEPS {
            self.finish(Stop::Critical);
        }
    }

    /// Shortens the step so that an unknown at `x`, which it would change by `change`, stays positive.
    #[inline(always)]
    fn keep_positive(&mut self, x: f64, change: f64, scale: f64) {
        if change < -TOWARDS_BOUND * x {
            self.step.fraction = self.step.fraction.min(-TOWARDS_BOUND * x / change);
            if x < AT_BOUND * scale {
                self.finish(Stop::AtBound);
            }
        }
    }
}

/// What one evaluation says of each lane.
struct Survey<T> {
    residual: T,
    /// Zero, unless something is not finite.
    poison: T,
}

/// The step for each lane.
struct Proposal<T> {
    size: T,
    slope: T,
    shift: T,
    /// sᵀ M s in the metric M.
    length2: T,
}

impl<T: Lanes> Proposal<T> {
    #[inline(always)]
    fn step(&self, lane: usize) -> TrialStep {
        let slope = self.slope.lane(lane);
        let shift = self.shift.lane(lane);
        TrialStep {
            size: self.size.lane(lane),
            fraction: 1.0,
            slope,
            bend: -slope - shift * self.length2.lane(lane),
            shift,
        }
    }
}

pub(crate) struct Descent<T> {
    options: DescentOptions,
    pub lanes: Vec<Lane>,
    /// Where to evaluate next. In a lane that has stopped, where it was last evaluated.
    pub trial: Vec<T>,
    accepted: Vec<T>,
    /// The step from `accepted`, and the one that is being worked out.
    step: Vec<T>,
    proposal: Vec<T>,
    scales: Vec<T>,
    inverse_scales: Vec<T>,
    /// The diagonal that a shift multiplies.
    metric: Vec<T>,
    factor: Cholesky<T>,
}

impl<T: Lanes> Descent<T> {
    pub fn new(profile: &Profile, pairs: usize, options: DescentOptions) -> Self {
        let filled = |value| vec![T::from_f64(value); profile.size()];
        Self {
            options,
            lanes: vec![Lane::default(); T::WIDTH],
            trial: filled(0.0),
            accepted: filled(0.0),
            step: filled(0.0),
            proposal: filled(0.0),
            scales: filled(1.0),
            inverse_scales: filled(1.0),
            metric: filled(0.0),
            factor: Cholesky::new(profile, 2 * pairs),
        }
    }

    pub fn load(&mut self, lane: usize, start: &[f64], scales: &[f64]) {
        assert!(lane < T::WIDTH);
        let wide = self.trial.iter_mut().zip(self.scales.iter_mut().zip(&mut self.inverse_scales));
        for ((trial, (own_scale, inverse)), (&x, &scale)) in wide.zip(start.iter().zip(scales)) {
            trial.set_lane(lane, x);
            own_scale.set_lane(lane, scale);
            inverse.set_lane(lane, 1.0 / scale);
        }
        let step = TrialStep { size: f64::INFINITY, ..TrialStep::default() };
        self.lanes[lane] = Lane { is_busy: true, radius: self.options.first_radius, step, ..Lane::default() };
    }

    pub fn advance(&mut self, q: &Quadratic<T>) {
        in_widest_vectors(
            #[inline(always)]
            || advance(self, q),
        );
    }

    /// Where a lane that has just stopped has got to.
    pub fn write_end(&self, lane: usize, x: &mut Vec<f64>) {
        let point = if self.lanes[lane].stop == Some(Stop::Stuck) { &self.accepted } else { &self.trial };
        x.clear();
        x.extend(point.iter().map(|x| x.lane(lane)));
    }

    /// For a lane that has just stopped at a minimum.
    pub fn stiffness(&self, lane: usize, profile: &Profile, scales: &[f64]) -> Stiffness {
        Stiffness::of_factor(&self.factor, profile, lane, scales)
    }

    /// Finds the relative residual, as `Linear::relative_residual` defines it, and the metric.
    #[inline(always)]
    fn survey(&mut self, q: &Quadratic<T>) -> Survey<T> {
        // The size of each row. Two vectors that are not in use lend their memory.
        let count = self.trial.len();
        let (scales, inverse_scales) = (&self.scales[..count], &self.inverse_scales[..count]);
        let gradient = &q.gradient[..count];
        let sizes = &mut self.proposal[..count];
        let is_band = q.pairs.is_empty()
            && at_width!(q.profile, T, W => row_sizes::<T, W>(&q.hessian, &self.trial, scales, sizes)).is_some();
        if !is_band {
            let reach = &mut self.metric[..count];
            for i in 0..count {
                reach[i] = self.trial[i].magnitude() + scales[i];
                let (first, range) = q.profile.row(i);
                add_sizes(&q.hessian[range], &reach[first..=i], &mut sizes[first..=i]);
            }
            for (u, w) in q.pairs.iter().flat_map(|[u, w]| [(u, w), (w, u)]) {
                let share = w.iter().zip(&*reach).fold(T::zero(), |sum, (w, &reach)| sum + w.magnitude() * reach);
                sizes.iter_mut().zip(u).for_each(|(size, u)| *size = *size + u.magnitude() * share);
            }
        }

        let mut largest = T::zero();
        let mut total = T::zero();
        for (i, place) in (0..count).zip(q.profile.diagonal()) {
            largest = largest.larger(sizes[i]);
            let diagonal = q.hessian[place].magnitude() * scales[i];
            total =
                total + (diagonal + gradient[i].magnitude() + T::from_f64(OFF_DIAGONAL_SHARE) * sizes[i]) * scales[i];
        }

        let floor = largest * T::from_f64(WEAKEST_ROW) + T::from_f64(f64::MIN_POSITIVE);
        let stiffness = total * T::from_f64(1.0 / sizes.len().max(1) as f64);
        let mut residual = T::zero();
        for i in 0..count {
            residual = residual.larger(gradient[i].magnitude().zip(sizes[i] + floor, |g, size| g / size));
            self.metric[i] = stiffness * inverse_scales[i] * inverse_scales[i];
        }
        Survey { residual, poison: (total + q.value) * T::zero() }
    }

    /// Raises the shift in each lane that `moves` until its step goes downhill within the radius.
    #[inline(always)]
    fn propose(&mut self, q: &Quadratic<T>, moves: T, residuals: T) -> Proposal<T> {
        let mut shift = T::zero();
        loop {
            let definite = q.factor(&mut self.factor, &self.metric, shift, T::from_f64(PIVOT_MARGIN * T::ROUNDING));
            self.proposal.iter_mut().zip(&q.gradient).for_each(|(s, &g)| *s = T::zero() - g);
            self.factor.solve(q.profile, &mut self.proposal);
            let mut proposal = Proposal { size: T::zero(), slope: T::zero(), length2: T::zero(), shift };
            let weights = self.inverse_scales.iter().zip(&self.metric);
            for ((&s, &g), (&inverse_scale, &metric)) in self.proposal.iter().zip(&q.gradient).zip(weights) {
                proposal.size = proposal.size.larger((s * inverse_scale).magnitude());
                proposal.slope = proposal.slope + s * g;
                proposal.length2 = proposal.length2 + s * s * metric;
            }

            let mut is_done = true;
            for (k, lane) in busy_lanes::<T>(&mut self.lanes).filter(|(k, _)| moves.lane(*k) > 0.0) {
                let is_definite = definite.lane(k) > 0.0;
                let residual = residuals.lane(k);
                let has_stalled = residual <= STALLED_RESIDUAL * T::ROUNDING && residual >= 0.5 * lane.residual;
                if !is_definite && shift.lane(k) == 0.0 && (residual <= LEVEL_RESIDUAL * T::ROUNDING || has_stalled) {
                    lane.residual = residual;
                    lane.finish(Stop::Critical);
                } else if shift.lane(k) > GREATEST_SHIFT {
                    lane.residual = residual;
                    lane.finish(Stop::Stuck);
                } else if !(is_definite && proposal.size.lane(k) <= lane.radius) {
                    // The last step's shift, less two growths, is a good first guess.
                    let guess = (lane.step.shift / (SHIFT_GROWTH * SHIFT_GROWTH)).max(LEAST_SHIFT * T::ROUNDING);
                    shift.set_lane(k, (SHIFT_GROWTH * shift.lane(k)).max(guess));
                    is_done = false;
                }
            }
            if is_done {
                return proposal;
            }
        }
    }
}

/// Each with its number. Their count is a constant, so no access to a lane of a number needs checking.
#[inline(always)]
fn busy_lanes<T: Lanes>(lanes: &mut [Lane]) -> impl Iterator<Item = (usize, &mut Lane)> {
    (0..T::WIDTH).zip(&mut lanes[..T::WIDTH]).filter(|(_, lane)| lane.is_busy)
}

/// Sets the size of a row, which is the last, and adds the mirror images of its entries to the rows above.
#[inline(always)]
fn add_sizes<T: Lanes>(row: &[T], reach: &[T], sizes: &mut [T]) {
    let last = row.len() - 1;
    let mut size = row[last].magnitude() * reach[last];
    for k in 0..last {
        size = size + row[k].magnitude() * reach[k];
        sizes[k] = sizes[k] + row[k].magnitude() * reach[last];
    }
    sizes[last] = size;
}

#[inline(always)]
fn advance<T: Lanes>(descent: &mut Descent<T>, q: &Quadratic<T>) {
    // Which lanes accept their trial point, and so need a new step.
    let Survey { residual, poison } = descent.survey(q);
    let mut moves = T::zero();
    for (k, lane) in busy_lanes::<T>(&mut descent.lanes) {
        if lane.accepts(q.value.lane(k), poison.lane(k) == 0.0) {
            moves.set_lane(k, 1.0);
        }
    }
    let proposal = descent.propose(q, moves, residual);

    // Which lanes go on, and with how much of their step.
    let options = &descent.options;
    let mut fractions = T::zero();
    let mut busy = T::zero();
    for (k, lane) in busy_lanes::<T>(&mut descent.lanes) {
        if moves.lane(k) > 0.0 {
            lane.arrive::<T>(q.value.lane(k), residual.lane(k), proposal.step(k), options);
            if !lane.is_busy {
                continue;
            }
            for &j in &options.positive {
                lane.keep_positive(descent.trial[j].lane(k), descent.proposal[j].lane(k), descent.scales[j].lane(k));
            }
        }
        if lane.travelled > RAN_AWAY {
            lane.finish(Stop::RanAway);
        } else if lane.steps >= options.steps {
            lane.finish(Stop::OutOfSteps);
        }
        fractions.set_lane(k, lane.step.fraction);
        busy.set_lane(k, f64::from(lane.is_busy));
    }

    let Descent { trial, accepted, step, proposal, .. } = descent;
    for ((trial, accepted), (step, &proposal)) in trial.iter_mut().zip(accepted).zip(step.iter_mut().zip(&*proposal)) {
        let (from, by) = (moves.select(*trial, *accepted), moves.select(proposal, *step));
        *trial = busy.select(from + fractions * by, *trial);
        *accepted = from;
        *step = by;
    }
}
