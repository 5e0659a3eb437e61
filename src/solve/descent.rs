//! Newton descent in a trust region, for one problem in each lane. It allocates nothing once made.
//!
//! The caller evaluates the function at [`Descent::trial`] and hands the result to
//! [`Descent::advance`], until a lane has stopped; that lane can then be given the next problem.

use multiversion::multiversion;

use super::system::WEAKEST_ROW;
use super::{Factor, Profile, Quadratic, TOLERANCE};
use crate::numeric::Lanes;

/// Why a descent ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// The gradient vanishes, and the Hessian is positive definite.
    Minimum,
    /// The gradient vanishes, but the Hessian is singular, indefinite, or too ill-conditioned to use.
    Critical,
    /// An unknown that must stay positive is heading for zero.
    Barrier,
    RanAway,
    /// The function has no value at the start, or just beyond the last point.
    Undefined,
    OutOfSteps,
}

/// How boldly to descend. Sizes are in units of each unknown's scale.
#[derive(Clone, Debug)]
pub(crate) struct Manner {
    pub first_radius: f64,
    pub steps: usize,
    /// A Newton step below this size changes nothing of interest.
    pub negligible: f64,
    /// The unknowns that must stay positive.
    pub positive: Vec<usize>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lane {
    pub stop: Option<Stop>,
    pub residual: f64,
    pub steps: usize,
    busy: bool,
    value: f64,
    /// Of the current step: its size, the fraction of it being tried, and the model along it.
    size: f64,
    fraction: f64,
    slope: f64,
    bend: f64,
    radius: f64,
    shift: f64,
    travelled: f64,
    /// Steps that were tiny, or taken with a residual at the level of rounding.
    idle: usize,
}

pub(crate) struct Descent<'a, T> {
    manner: &'a Manner,
    pub lanes: Vec<Lane>,
    /// Where to evaluate next. In a lane that has stopped, where it was last evaluated.
    pub trial: Vec<T>,
    accepted: Vec<T>,
    step: Vec<T>,
    proposal: Vec<T>,
    scales: Vec<T>,
    inverse_scales: Vec<T>,
    metric: Vec<T>,
    factor: Factor<T>,
}

/// What one evaluation says of each lane.
struct Survey<T> {
    residual: T,
    /// Zero, unless something is not finite.
    poison: T,
}

/// A proposed step.
struct Proposal<T> {
    size: T,
    slope: T,
    shift: T,
    /// sᵀ M s in the metric M.
    length2: T,
}

impl<'a, T: Lanes> Descent<'a, T> {
    pub fn new(profile: &Profile, pairs: usize, manner: &'a Manner) -> Self {
        let filled = |value| vec![T::from_f64(value); profile.size()];
        Self {
            manner,
            lanes: vec![Lane::default(); T::WIDTH],
            trial: filled(0.0),
            accepted: filled(0.0),
            step: filled(0.0),
            proposal: filled(0.0),
            scales: filled(1.0),
            inverse_scales: filled(1.0),
            metric: filled(0.0),
            factor: Factor::new(profile, pairs),
        }
    }

    pub fn load(&mut self, lane: usize, start: &[f64], scales: &[f64]) {
        for (j, (&x, &scale)) in start.iter().zip(scales).enumerate() {
            self.trial[j].set_lane(lane, x);
            self.scales[j].set_lane(lane, scale);
            self.inverse_scales[j].set_lane(lane, 1.0 / scale);
        }
        self.lanes[lane] =
            Lane { busy: true, radius: self.manner.first_radius, size: f64::INFINITY, ..Lane::default() };
    }

    pub fn advance(&mut self, q: &Quadratic<T>) {
        advance(self, q);
    }

    /// Finds the relative residual, as `Linear::relative_residual` defines it, and the metric.
    #[inline(always)]
    fn survey(&mut self, q: &Quadratic<T>) -> Survey<T> {
        let (reach, sizes) = (&mut self.metric, &mut self.proposal);
        for i in 0..reach.len() {
            reach[i] = self.trial[i].magnitude() + self.scales[i];
            let (first, range) = q.profile.row(i);
            let (row, own) = (&q.hessian[range], reach[i]);
            let mut size = row[i - first].magnitude() * own;
            for ((entry, &other), above) in row.iter().zip(&reach[first..i]).zip(&mut sizes[first..i]) {
                size = size + entry.magnitude() * other;
                *above = *above + entry.magnitude() * own;
            }
            sizes[i] = size;
        }
        for (u, w) in q.pairs.iter().flat_map(|[u, w]| [(u, w), (w, u)]) {
            let share = w.iter().zip(&*reach).fold(T::zero(), |sum, (w, &reach)| sum + w.magnitude() * reach);
            sizes.iter_mut().zip(u).for_each(|(size, u)| *size = *size + u.magnitude() * share);
        }
        let (mut largest, mut mean) = (T::zero(), T::zero());
        for (i, &size) in sizes.iter().enumerate() {
            largest = largest.larger(size);
            let diagonal = q.hessian[q.profile.place(i, i)].magnitude() * self.scales[i];
            mean = mean + (diagonal + q.gradient[i].magnitude() + T::from_f64(1e-6) * size) * self.scales[i];
        }
        let floor = largest * T::from_f64(WEAKEST_ROW) + T::from_f64(f64::MIN_POSITIVE);
        let (mut residual, stiffness) = (T::zero(), mean * T::from_f64(1.0 / sizes.len().max(1) as f64));
        for i in 0..sizes.len() {
            residual = residual.larger(q.gradient[i].magnitude().zip(sizes[i] + floor, |g, size| g / size));
            reach[i] = stiffness * self.inverse_scales[i] * self.inverse_scales[i];
        }
        Survey { residual, poison: (mean + q.value) * T::zero() }
    }

    /// Raises the shift in each lane that `moves` until its step goes downhill within the radius.
    #[inline(always)]
    fn propose(&mut self, q: &Quadratic<T>, moves: T, residual: T) -> Proposal<T> {
        let mut shift = T::zero();
        loop {
            let definite = self.factor.factor(q, &self.metric, shift, T::from_f64(1e-12));
            self.proposal.iter_mut().zip(&q.gradient).for_each(|(s, &g)| *s = T::zero() - g);
            self.factor.solve(q.profile, &mut self.proposal);
            let (mut size, mut slope, mut length2) = (T::zero(), T::zero(), T::zero());
            for (j, &s) in self.proposal.iter().enumerate() {
                size = size.larger((s * self.inverse_scales[j]).magnitude());
                slope = slope + s * q.gradient[j];
                length2 = length2 + s * s * self.metric[j];
            }
            let mut again = false;
            for (k, lane) in self.lanes.iter_mut().enumerate().filter(|(k, lane)| lane.busy && moves.lane(*k) > 0.0) {
                let is_definite = definite.lane(k) > 0.0;
                let is_level =
                    residual.lane(k) <= 1e-14 || (residual.lane(k) <= 1e-12 && residual.lane(k) >= 0.5 * lane.residual);
                if !is_definite && shift.lane(k) == 0.0 && is_level {
                    lane.finish(Stop::Critical, residual.lane(k));
                } else if shift.lane(k) > 1e12 {
                    lane.finish(Stop::Undefined, residual.lane(k));
                } else if !(is_definite && size.lane(k) <= lane.radius) {
                    shift.set_lane(k, (3.0 * shift.lane(k)).max(lane.shift / 9.0).max(1e-10));
                    again = true;
                }
            }
            if !again {
                return Proposal { size, slope, shift, length2 };
            }
        }
    }
}

impl Lane {
    fn finish(&mut self, stop: Stop, residual: f64) {
        (self.busy, self.stop, self.residual) = (false, Some(stop), residual);
    }

    /// Whether to accept the trial point. If not, a shorter step is set up.
    #[inline(always)]
    fn judge(&mut self, value: f64, is_finite: bool) -> bool {
        self.steps += 1;
        if self.steps == 1 {
            return is_finite;
        }
        let (t, taken) = (self.fraction, self.fraction * self.size);
        let (predicted, change) = (t * (self.slope + 0.5 * t * self.bend), value - self.value);
        let noise = 1e-12 * self.value.abs();
        if !is_finite || (change > 1e-4 * predicted + noise && taken > 1e-9) {
            (self.fraction, self.radius) = (0.3 * t, 0.5 * taken);
            return false;
        }
        if change < 0.7 * predicted + noise || taken <= 1e-9 {
            self.radius = self.radius.max(3.5 * taken);
        } else if change > 0.2 * predicted {
            self.radius = 0.5 * taken;
        }
        self.travelled += taken;
        true
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
fn advance<T: Lanes>(descent: &mut Descent<T>, q: &Quadratic<T>) {
    let (Survey { residual, poison }, manner) = (descent.survey(q), descent.manner);
    let mut moves = T::zero();
    for (k, lane) in descent.lanes.iter_mut().enumerate().filter(|(_, lane)| lane.busy) {
        if lane.judge(q.value.lane(k), poison.lane(k) == 0.0) {
            moves.set_lane(k, 1.0);
        } else if lane.steps == 1 || lane.fraction * lane.size < 1e-14 {
            lane.finish(Stop::Undefined, f64::INFINITY);
        }
    }
    let proposal = descent.propose(q, moves, residual);
    let (mut fractions, mut busy) = (T::zero(), T::zero());
    for (k, lane) in descent.lanes.iter_mut().enumerate().filter(|(_, lane)| lane.busy) {
        let (residual, size, shift) = (residual.lane(k), proposal.size.lane(k), proposal.shift.lane(k));
        if moves.lane(k) > 0.0 {
            // Newton's steps shrink fast until rounding stops them.
            let is_spent = size <= manner.negligible || (size >= 0.5 * lane.size && residual <= 1e-13 && size < 1e-6);
            if shift == 0.0 && residual <= TOLERANCE && is_spent {
                // Near a singular point they shrink only by a fixed ratio, and so take many to get there.
                lane.finish(if lane.idle > 8 { Stop::Critical } else { Stop::Minimum }, residual);
                continue;
            }
            lane.idle += usize::from(residual <= 1e-15 || (shift == 0.0 && size < 1e-6));
            if lane.idle > 25 {
                lane.finish(Stop::Critical, residual);
            }
            let slope = proposal.slope.lane(k);
            let bend = -slope - shift * proposal.length2.lane(k);
            *lane = Lane { value: q.value.lane(k), residual, size, fraction: 1.0, slope, bend, shift, ..*lane };
            for &j in &manner.positive {
                let (x, step) = (descent.trial[j].lane(k), descent.proposal[j].lane(k));
                if step < -0.7 * x {
                    lane.fraction = lane.fraction.min(-0.7 * x / step);
                    if x < 1e-7 * descent.scales[j].lane(k) {
                        lane.finish(Stop::Barrier, residual);
                    }
                }
            }
        }
        if lane.travelled > 1e6 {
            lane.finish(Stop::RanAway, residual);
        } else if lane.steps >= manner.steps {
            lane.finish(Stop::OutOfSteps, residual);
        }
        fractions.set_lane(k, lane.fraction);
        busy.set_lane(k, f64::from(u8::from(lane.busy)));
    }
    for j in 0..descent.trial.len() {
        descent.accepted[j] = moves.select(descent.trial[j], descent.accepted[j]);
        descent.step[j] = moves.select(descent.proposal[j], descent.step[j]);
        descent.trial[j] = busy.select(descent.accepted[j] + fractions * descent.step[j], descent.trial[j]);
    }
}
