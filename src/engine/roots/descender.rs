//! Descents on a model: one at a time, or on as many instances at once as a number has lanes.

use std::borrow::Cow;

use crate::base::number::{DOUBLE_BITS, Double, Lanes};
use crate::calculus::formulation::Instance;
use crate::engine::case::Case;
use crate::engine::model::{Evaluator, Model, Replay};
use crate::engine::verdict::{Estimate, LocalMinimum, Support};
use crate::numerics::{Descent, DescentOptions, Stop};

/// The first radius of the trust region, in units of length. An integral may have poles, and
/// has valleys that a long first step would leave.
const FIRST_RADIUS_OF_INTEGRAL: f64 = 0.15;
const FIRST_RADIUS: f64 = 10.0;
/// That of a wary descent, in legs.
const WARY_RADIUS: f64 = 0.1;
/// The operations for one descent, and its least and greatest number of steps.
const BUDGET: usize = 2_000_000_000;
const FEWEST_STEPS: usize = 100;
const MOST_STEPS_OF_INTEGRAL: usize = 600;
const MOST_STEPS: usize = 3000;
/// A step of this many legs changes none of the twelve digits that reports print.
const NEGLIGIBLE: f64 = 1e-11;
/// A mirrored unknown has no pull on it. With its scale shrunk by this, its curvature, which may be
/// negative, does not hold back the steps of the others.
const MIRRORED_SCALE: f64 = 1e-6;
/// No kind of number has more lanes than this.
const MOST_LANES: usize = 8;

/// Where a descent ended, and why.
#[derive(Clone, Debug)]
pub(crate) struct DescentEnd {
    pub stop: Stop,
    pub estimate: Estimate,
}

/// One descent, in the precision that the model needs. With `keeps_mirror`, the instance's mirrored
/// unknowns stay zero if they start so.
pub(crate) fn descend(case: Case, start: &[f64], keeps_mirror: bool) -> DescentEnd {
    match case.model.needs_doubles() {
        true => Descender::<Double>::new(case.model).run_one(case.instance, start, keeps_mirror),
        false => Descender::<f64>::new(case.model).run_one(case.instance, start, keeps_mirror),
    }
}

/// One whose steps start short beside a leg, so that it does not jump over a pole where two points meet.
pub(crate) fn descend_warily(case: Case, start: &[f64]) -> DescentEnd {
    let first_radius = case.model.formulation.legs(WARY_RADIUS);
    Descender::<f64>::with_radius(case.model, first_radius).run_one(case.instance, start, false)
}

pub(crate) struct Descender<'a, T> {
    model: &'a Model,
    evaluator: Evaluator<'a, T>,
    descent: Descent<T>,
}

impl<'a, T: Lanes> Descender<'a, T> {
    pub fn new(model: &'a Model) -> Self {
        Self::with_radius(model, if model.formulation.has_integral() { FIRST_RADIUS_OF_INTEGRAL } else { FIRST_RADIUS })
    }

    fn with_radius(model: &'a Model, first_radius: f64) -> Self {
        let formulation = &model.formulation;
        let has_integral = formulation.has_integral();
        let most_steps = if has_integral { MOST_STEPS_OF_INTEGRAL } else { MOST_STEPS };
        let options = DescentOptions {
            first_radius,
            steps: (BUDGET / model.cost()).clamp(FEWEST_STEPS, most_steps),
            negligible: formulation.legs(NEGLIGIBLE),
            positive: formulation.unknowns.positive().filter(|_| has_integral).collect(),
        };
        Self {
            model,
            evaluator: Evaluator::new(model, vec![T::zero(); model.inputs.len()], DOUBLE_BITS),
            descent: Descent::new(model.profile(), model.pairs(), options),
        }
    }

    fn run_one(&mut self, instance: &Instance, start: &[f64], keeps_mirror: bool) -> DescentEnd {
        self.load(0, instance, start, keeps_mirror);
        loop {
            self.descent.advance(self.evaluator.evaluate(&self.descent.trial));
            if let Some(stop) = self.descent.lanes[0].stop {
                return self.end(0, instance, stop, None);
            }
        }
    }

    /// Descends from the start of each item's instance, and calls `done` in the order in which they finish.
    pub fn run_each<Item: AsRef<Instance>>(
        &mut self,
        items: impl Iterator<Item = Item>,
        mut done: impl FnMut(Item, &DescentEnd),
    ) {
        let mut items = items.fuse();
        // Recording takes longer than one descent.
        let mut replay = if const { T::WIDTH > 1 } { Replay::new(self.model) } else { None };
        let mut last = None;
        let mut lanes = [const { None::<Item> }; MOST_LANES];
        loop {
            for (k, lane) in lanes.iter_mut().enumerate().take(T::WIDTH) {
                if let Some(stop) = self.descent.lanes[k].stop
                    && let Some(item) = lane.take()
                {
                    let end = self.end(k, item.as_ref(), stop, last.take());
                    done(item, last.insert(end));
                }
                if lane.is_none() {
                    *lane = items.next().inspect(|item| self.load(k, item.as_ref(), &item.as_ref().start, true));
                }
            }
            if lanes.iter().all(Option::is_none) {
                return;
            }
            match &mut replay {
                Some(replay) if const { T::WIDTH > 1 } => replay.evaluate(&mut self.evaluator, &self.descent.trial),
                _ => _ = self.evaluator.evaluate(&self.descent.trial),
            }
            self.descent.advance(&self.evaluator.quadratic);
        }
    }

    fn load(&mut self, lane: usize, instance: &Instance, start: &[f64], keeps_mirror: bool) {
        let mut scales = Cow::Borrowed(&instance.scales[..]);
        for &j in instance.mirrored.iter().filter(|_| keeps_mirror) {
            scales.to_mut()[j] *= MIRRORED_SCALE;
        }
        self.descent.load(lane, start, &scales);
        self.evaluator.inputs.iter_mut().zip(&instance.inputs).for_each(|(input, &value)| input.set_lane(lane, value));
    }

    /// It takes over the memory of an `old` one.
    fn end(&self, lane: usize, instance: &Instance, stop: Stop, old: Option<DescentEnd>) -> DescentEnd {
        let (mut x, mut polygon) = match old.map(|old| old.estimate) {
            Some(Estimate { x, support: Support::Descent(minimum), .. }) => (x, minimum.polygon),
            _ => Default::default(),
        };
        self.descent.write_end(lane, &mut x);
        self.evaluator.write_polygon(lane, &mut polygon);

        let state = &self.descent.lanes[lane];
        let support = match stop {
            Stop::Minimum => Support::Descent(LocalMinimum {
                value: self.evaluator.quadratic.value.lane(lane),
                polygon,
                stiffness: self.descent.stiffness(lane, self.model.profile(), &instance.scales),
                approach: state.approach(),
            }),
            _ => Support::Doubtful,
        };
        DescentEnd { stop, estimate: Estimate { x, residual: state.residual, support } }
    }
}
