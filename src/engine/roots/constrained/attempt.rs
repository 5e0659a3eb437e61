//! From one start to a minimum: past saddles, with symmetries held, and with as little gauge as will do.
//!
//! The minimiser runs under the first gauge of the schedule. From a saddle it goes on along a direction in which the
//! Lagrange function bends down. From the minimum it goes on under each later gauge that is called for. It never starts again.

use super::gauges::GaugeSchedule;
use super::program::{CurveProgram, Impossible};
use super::symmetry::Symmetries;
use super::system::Selected;
use crate::algebra::expr::{Symbol, Traits};
use crate::algebra::syntax::Relation;
use crate::base::geometry::Vec3;
use crate::base::monitor::{Progress, Stage};
use crate::base::number::{DOUBLE_BITS, Double, FLOAT_BITS, Real, widened};
use crate::calculus::formulation::Condition;
use crate::engine::case::Case;
use crate::engine::model::{Held, Selection};
use crate::engine::verdict::{
    Candidate, Compliance, Estimate, Grade, Judge, LocalMinimum, Support, Verdict, is_clearly_lower, is_plainly_regular,
};
use crate::numerics::{
    Hessian, LastIterate, Minimiser, MinimiserOptions, Precise, Program, Sense, Stop, telling_scale,
};

/// The constraints may take up most of how L changes, as a fixed length does of a height far from zero.
/// If they leave less than the first share, the gauge was too strong. Below the second they leave nothing.
const MOSTLY_TAKEN_UP: f64 = 0.01;
const WHOLLY_TAKEN_UP: f64 = 1e-11;

/// An L that is next to zero at its minimum still counts as this share of its scale.
const LEAST_OWN_SCALE: f64 = 1e-7;
/// A gain counts if it is this share of L, and the error of the quadrature at most this share of it.
const WORTHWHILE: f64 = 1e-4;
const SURE: f64 = 0.1;

/// The first radius of the trust region, in units of length. An integral has valleys that a long step would leave.
const FIRST_RADIUS_OF_INTEGRAL: f64 = 0.15;
const FIRST_RADIUS: f64 = 0.5;
/// The operations for one run, and its least and greatest number of steps.
const BUDGET: usize = 2_000_000_000;
const STEPS: std::ops::RangeInclusive<usize> = 60..=500;
/// From a minimum nearby, a run gets this many.
const WARM_STEPS: usize = 60;
/// After this many, the parameters of waypoints only creep, to gain from the error of the spline. Then they are held.
const STEPS_WITH_PASSAGES: usize = 50;
/// Idle steps that end a run. The points of a closed curve may creep for ever, and are held sooner.
const PATIENCE: usize = 30;
const PATIENCE_IF_CLOSED: usize = 6;
/// A step is idle if it promises less than this share of L's scale, or the second where the phase is arbitrary.
const IDLE_GAIN: f64 = 1e-11;
const CREEPING_GAIN: f64 = 1e-5;
/// A step of this many legs changes none of the twelve digits that reports print.
const NEGLIGIBLE: f64 = 1e-11;

/// A run leaves a saddle by this many units of length, at most this often.
const ESCAPE: f64 = 0.03;
const ESCAPES: usize = 4;
/// The force that may keep a closed curve's points from creeping, as a share of L's scale over the unit of
/// length. In an integral it is the spline's own error, and in a sum it must be next to none.
const CREEP_OF_INTEGRAL: f64 = 1e-4;
const CREEP_OF_SUM: f64 = 1e-9;

/// How far an attempt goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Depth {
    /// Only to give a start on more pieces: one gauge, few sites, and no verdict.
    Rough,
    Full,
}

/// What a solution nearby knows besides its curve.
#[derive(Clone, Copy)]
pub(crate) enum Start<'w> {
    Cold,
    /// The start is this root of the same model, or of one with another rule.
    Warm(&'w Candidate),
}

/// Where an attempt ended.
pub(crate) struct Attempt {
    pub stop: Stop,
    /// The control points, in the formulation's own coordinates, and the parameters of the waypoints.
    pub polygon: Vec<Vec3>,
    pub passages: Vec<f64>,
    pub selected: Selected,
    residual: f64,
    /// L with its gauge.
    pub value: f64,
    /// If it ended in a minimum, at full depth.
    pub verdict: Option<Verdict>,
    /// If there are any, it has not moved.
    pub impossible: Vec<Impossible>,
}

impl Attempt {
    pub fn minimum(&self) -> Option<&Candidate> {
        self.verdict.as_ref()?.as_ref().ok().filter(|root| root.is_smooth_minimum())
    }

    pub fn is_lower_than(&self, other: &Self) -> bool {
        is_clearly_lower(self.value, other.value)
    }

    /// The verdict on its end, even if that takes many digits.
    pub fn verdict(&self, case: Case, judge: &mut Judge) -> Option<Verdict> {
        let estimate =
            Estimate { x: self.selected.instance.start.clone(), residual: self.residual, support: Support::Doubtful };
        self.verdict
            .clone()
            .or_else(|| (self.stop == Stop::Critical).then(|| judge.verdict(self.selected.case(case), estimate)))
    }

    pub fn compliance(&self, case: Case) -> Compliance {
        Compliance::measure(self.selected.case(case), &self.selected.instance.start, f64::NAN)
    }
}

/// From the instance's start. The model must be compiled for its Lagrange function.
pub(crate) fn attempt(case: Case, from: Start, depth: Depth, judge: &mut Judge, progress: Progress) -> Attempt {
    match case.needs_doubles() {
        true => Run::<Double>::new(case, from, depth, progress).finish(judge),
        false => Run::<f64>::new(case, from, depth, progress).finish(judge),
    }
}

struct Run<'a, T> {
    case: Case<'a>,
    program: CurveProgram<'a, T>,
    depth: Depth,
    progress: Progress<'a>,
    symmetries: Symmetries,
    holds_phase: bool,
    /// Whether the waypoints keep the parameters that they have.
    holds_passages: bool,
    x: Vec<T>,
    multipliers: Option<Vec<T>>,
}

impl<'a, T: Precise> Run<'a, T> {
    fn new(case: Case<'a>, from: Start, depth: Depth, progress: Progress<'a>) -> Self {
        let start = &case.instance.start;
        let known = match from {
            Start::Warm(root) => {
                root.compliance.as_ref().and_then(|own| own.selection.as_ref()).map(|selection| (root, selection))
            }
            _ => None,
        };
        let selection = known.map_or_else(|| case.model.first_selection(), |(_, selection)| selection.clone());
        let mut program = CurveProgram::new(case, selection, start);
        if depth == Depth::Rough {
            program.relax();
        }
        let multipliers = known.map(|(root, selection)| {
            let mut all = vec![T::zero(); program.kinds().len()];
            selection.working.iter().zip(&root.x[start.len()..]).for_each(|(&i, &force)| all[i] = T::from_f64(force));
            all
        });
        let symmetries = Symmetries::of(case, start, |_| true);
        let holds_passages = case.model.formulation.has_many_passages()
            || known.is_some_and(|(_, selection)| selection.holds_passages(&case.model.formulation));
        Self {
            case,
            program,
            depth,
            progress,
            symmetries,
            holds_passages,
            holds_phase: false,
            x: widened(start),
            multipliers,
        }
    }

    fn finish(mut self, judge: &mut Judge) -> Attempt {
        let steps = if !self.program.impossible.is_empty() || self.program.is_in_wrong_class {
            0
        } else {
            (BUDGET / self.case.model.cost()).clamp(*STEPS.start(), *STEPS.end())
        };
        let schedule = GaugeSchedule::of(self.case.model);
        if schedule.first > 0.0 {
            self.discount_equations();
        }
        self.program.set_gauge(schedule.first * self.program.value_scale);
        let end = self.descend(steps);
        let first = self.conclude(end, judge);
        if self.depth == Depth::Rough { first } else { self.regauge(first, &schedule, steps, judge) }
    }

    /// Takes out of L's scale what the equations balance at the start. A run of no steps estimates their multipliers.
    fn discount_equations(&mut self) {
        if !self.program.kinds().iter().any(|kind| kind.sense == Sense::Zero) {
            return;
        }
        let is_cold = self.multipliers.is_none();
        let multipliers = self.minimise(0).multipliers;
        let left = self.program.scale_under(&self.point(), &multipliers);
        if (WHOLLY_TAKEN_UP..MOSTLY_TAKEN_UP).contains(&(left / self.program.value_scale)) {
            self.program.value_scale = left;
        }
        self.multipliers.take_if(|_| is_cold);
    }

    /// Goes on with each later gauge that the minimum calls for, for as long as it stays as sound.
    fn regauge(&mut self, mut best: Attempt, schedule: &GaugeSchedule, steps: usize, judge: &mut Judge) -> Attempt {
        let scale = self.program.value_scale;
        for later in &schedule.later {
            let Some(root) = best.minimum() else { break };
            if !later.is_called_for(root, telling_scale(scale, root.value)) {
                continue;
            }
            let is_needed = later.is_needed() || root.feels_gauge();
            self.program.set_gauge(later.share * scale);
            let end = self.settle(if is_needed { steps } else { WARM_STEPS.min(steps) });
            if end.stop == Stop::Minimum && !is_needed && !is_plainly_regular(self.case, end.approach, end.stiffness) {
                break;
            }
            let next = self.conclude(end, judge);

            // Where L has no curvature in it, only the gauge may have kept an unknown from its bound.
            if next.stop == Stop::AtBound && later.share > 0.0 && self.case.model.highest_order() < 2 {
                return next;
            }
            // A finer rule can mend a coarse sum, but is worth it only for a gain that is no error of that sum.
            let gains = |own: &Candidate| {
                root.value - own.value
                    > (WORTHWHILE * root.value.abs()).max(own.quadrature_error().unwrap_or(0.0) / SURE)
            };
            let worst = |own| root.grade().max(if gains(own) { Grade::Coarse } else { Grade::Slight });
            match next.minimum() {
                Some(own) if own.grade() <= worst(own) && own.breach() <= root.breach() => best = next,
                _ => break,
            }
        }
        best
    }

    /// Minimises, and goes on down from each saddle.
    fn descend(&mut self, steps: usize) -> LastIterate<T> {
        let mut end = self.settle(steps);
        for _ in 0..ESCAPES {
            let Some(direction) = (end.stop == Stop::Critical).then(|| self.way_down(&end)).flatten() else { break };
            self.x.iter_mut().zip(direction).for_each(|(x, part)| *x = *x + T::from_f64(ESCAPE * part));
            self.holds_phase = false;
            let next = self.settle(steps);
            if !matches!(next.stop, Stop::Minimum | Stop::Critical) && next.multipliers.len() == end.multipliers.len() {
                self.x.clone_from(&end.x);
                return LastIterate { stop: next.stop, ..end };
            }
            end = next;
        }
        end
    }

    /// Minimises. If that ends level, it holds what the constraints that bind leave free, and goes on.
    fn settle(&mut self, steps: usize) -> LastIterate<T> {
        let may_hold_passages = !self.holds_passages && !self.case.model.formulation.unknowns.passages().is_empty();
        let end = self.minimise(if may_hold_passages { steps.min(STEPS_WITH_PASSAGES) } else { steps });
        if may_hold_passages && end.stop == Stop::OutOfSteps {
            self.holds_passages = true;
            return self.settle(steps);
        }
        if end.stop != Stop::Critical {
            return end;
        }
        let formulation = &self.case.model.formulation;
        let kinds = self.program.kinds();
        let mut binds = vec![false; formulation.conditions.stated.len()];
        (0..kinds.len())
            .filter(|&i| kinds[i].sense == Sense::Zero)
            .chain(end.working.iter().copied())
            .for_each(|i| binds[kinds[i].group] = true);

        let before = self.held().len();
        if binds.contains(&false) {
            self.symmetries = Symmetries::of(self.case, &self.point(), |stated| binds[stated]);
        }
        self.holds_phase = formulation.space.is_closed && self.program.selection.pieces.is_empty();
        if self.held().len() > before { self.minimise(WARM_STEPS.min(steps)) } else { end }
    }

    /// Whether all that the phase of a closed curve changes is how its knots and sites lie to the bounds that it touches.
    fn is_phase_arbitrary(&self) -> bool {
        let formulation = &self.case.model.formulation;
        let conditions = &formulation.conditions;
        formulation.space.is_closed
            && formulation.gauge.is_some()
            && conditions.eliminations.is_empty()
            && conditions.imposed.iter().any(Condition::adapts)
            && conditions.every().all(|own| !formulation.arena.has(own.guarded.0, Traits::EXPLICIT | Traits::SERIES))
    }

    fn point(&self) -> Vec<f64> {
        self.x.iter().map(Real::to_f64).collect()
    }

    fn held(&self) -> Vec<Held> {
        let x = self.point();
        let mut held = self.symmetries.held(self.case, &x, self.holds_phase);
        let passages = self.case.model.formulation.unknowns.passages().filter(|_| self.holds_passages);
        held.extend(passages.map(|unknown| Held { unknown, value: x[unknown] }));
        held
    }

    fn minimise(&mut self, steps: usize) -> LastIterate<T> {
        let model = self.case.model;
        let formulation = &model.formulation;
        let has_integral = formulation.has_integral();
        self.program.selection.held = self.held();
        let options = MinimiserOptions {
            first_radius: if has_integral { FIRST_RADIUS_OF_INTEGRAL } else { FIRST_RADIUS },
            steps,
            idle_gain: if self.is_phase_arbitrary() && !self.holds_phase { CREEPING_GAIN } else { IDLE_GAIN },
            patience: if formulation.space.is_closed && !self.holds_phase { PATIENCE_IF_CLOSED } else { PATIENCE },
            negligible: formulation.legs(NEGLIGIBLE),
            rounding: if model.needs_doubles() && !model.has_obstacles() { T::ROUNDING } else { 1.0 },
            value_scale: self.program.value_scale,
            stiffenings: self.program.stiffenings(),
            positive: formulation.unknowns.positive().filter(|_| has_integral).collect(),
            held: self.program.selection.held.iter().map(|held| held.unknown).collect(),
        };
        let report = |done| (self.progress)(Stage { name: "constrained steps", done, total: 0 });
        let mut end = Minimiser::run(
            &mut self.program,
            &options,
            &self.case.instance.scales,
            self.x.clone(),
            self.multipliers.take(),
            &report,
        );
        self.x.clone_from(&end.x);
        self.multipliers = Some(end.multipliers.clone());

        // Holding the phase is no symmetry, so it must take next to no force.
        let allowed = if has_integral { CREEP_OF_INTEGRAL } else { CREEP_OF_SUM };
        let touches = end.working.iter().any(|&i| self.program.kinds()[i].sense == Sense::NotNegative);
        let is_forced = end.holding_force > allowed * options.value_scale && !(self.is_phase_arbitrary() && touches);
        if end.stop == Stop::Minimum && !self.holds_passages && is_forced {
            end.stop = Stop::Stuck;
        }
        if self.program.is_in_wrong_class {
            end.stop = Stop::Infeasible;
        }
        end
    }

    /// A direction that the working rows allow, in which the Lagrange function bends down.
    fn way_down(&mut self, end: &LastIterate<T>) -> Option<Vec<f64>> {
        let mut expansion = self.program.blank();
        self.program.expand(&end.x, &end.multipliers, &mut expansion);
        let held: Vec<usize> = self.program.selection.held.iter().map(|held| held.unknown).collect();
        let mut hessian = Hessian::reduced(expansion, &self.case.instance.scales, &end.working, &held);
        if hessian.is_positive() { None } else { hessian.weakest_directions(1).pop() }
    }

    /// Moves the curve back to where it started, along each axis on which nothing holds it.
    fn recentre(&self, x: &mut [f64], held: &mut [Held]) {
        let unknowns = &self.case.model.formulation.unknowns;
        let is_free = self.case.model.formulation.conditions.imposed.iter().all(|own| own.relation == Relation::Equal);
        for axis in self.case.model.formulation.dim().axes().filter(|&axis| is_free && self.symmetries.shifts(axis)) {
            let drift = unknowns.along(axis).map(|j| x[j] - self.case.instance.start[j]).sum::<f64>()
                / unknowns.along(axis).count() as f64;
            unknowns.along(axis).for_each(|j| x[j] -= drift);
        }
        held.iter_mut().for_each(|held| held.value = x[held.unknown]);
    }

    /// L's scale at the start may be far more than is left of it at the minimum.
    fn gauge_share(&self, term: f64, value: f64) -> f64 {
        let first = self.program.value_scale;
        let own = value.abs().max(self.program.lagrange.dilation_rate().to_f64().abs());
        term / own.max(LEAST_OWN_SCALE * first).min(first)
    }

    fn conclude(&mut self, end: LastIterate<T>, judge: &mut Judge) -> Attempt {
        let model = self.case.model;
        let mut x: Vec<f64> = end.x.iter().map(Real::to_f64).collect();
        let mut selection = Selection { working: end.working, ..self.program.selection.clone() };
        self.recentre(&mut x, &mut selection.held);
        let passages = x[model.formulation.unknowns.shaping()..].to_vec();
        let passage = |number| model.formulation.unknowns.position(Symbol::Passage(number));
        for (number, piece) in (1..).zip(&mut selection.pieces) {
            *piece = passage(number).map_or(0, |j| model.formulation.space.site(x[j]).piece);
        }

        let bits = if T::ROUNDING < 1.0 { DOUBLE_BITS } else { FLOAT_BITS };
        self.program.lagrange.place(&widened(&x));
        let polygon = self.program.lagrange.evaluator.polygon(0);
        let is_judged = end.stop == Stop::Minimum && self.depth == Depth::Full;
        let value = match selection.gauge {
            _ if !is_judged => f64::NAN,
            0.0 => end.value,
            _ => model
                .values::<T>(self.case.rounded_inputs(), bits)
                .map_or(f64::NAN, |mut values| values.at(&end.x).to_f64()),
        };

        x.extend(selection.working.iter().map(|&i| end.multipliers[i].to_f64()));
        let selected = Selected::new(self.case, selection, x, self.program.value_scale);
        let verdict = is_judged.then(|| {
            let minimum =
                LocalMinimum { value, polygon: polygon.clone(), stiffness: end.stiffness, approach: end.approach };
            let estimate = Estimate {
                x: selected.instance.start.clone(),
                residual: end.residual,
                support: Support::Descent(minimum),
            };
            let mut verdict = judge.verdict(selected.case(self.case), estimate);
            if let Some(compliance) = verdict.iter_mut().find_map(|root| root.compliance.as_mut()) {
                compliance.gauge_share = self.gauge_share(compliance.gauge_term, value);
            }
            verdict
        });
        Attempt {
            stop: end.stop,
            polygon,
            passages,
            selected,
            residual: end.residual,
            value: end.value,
            verdict,
            impossible: self.program.impossible.clone(),
        }
    }
}
