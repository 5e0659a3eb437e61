//! Many gaps on one thread, several at a time in vector registers.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::ops::Range;

use super::answer::{Answer, Detail};
use super::solver::Solver;
use super::variant::Compiled;
use crate::api::brief::Brief;
use crate::api::outcome::Outcome;
use crate::base::error::Result;
use crate::base::geometry::Curve;
use crate::base::monitor::SILENT;
use crate::base::number::{Double, Lanes, Wide};
use crate::calculus::formulation::Instance;
use crate::engine::gap::{Gap, Prior, descends_first, fill_after, plain_minimum};
use crate::engine::roots::{Descender, DescentEnd};
use crate::engine::status::Status;
use crate::engine::verdict::Judge;

/// A larger system fills the vector registers with its own terms, in an eighth of the memory.
const LANE_UNKNOWNS: usize = 1000;
/// Fewer gaps than this leave too many lanes empty to gain by them.
const FEWEST_IN_LANES: usize = 3;
/// A thread's task takes about this many operations a step, within these numbers of gaps: enough to
/// keep the lanes full, but few enough to share out evenly.
const TASK_OPERATIONS: usize = 8_000_000;
const TASK_GAPS: std::ops::RangeInclusive<usize> = 32..=1024;

/// Under constraints each gap is solved by itself, and some take far longer than others.
const CONSTRAINED_TASK_GAPS: usize = 4;

/// It is told the number of each gap, from 0, and puts that gap's curves in the place of two old ones.
type Supplier<'a> = &'a mut dyn FnMut(usize, &mut [Curve; 2]) -> Result<()>;
/// It is told the number of each gap, from 0, and its answer.
type Recipient<'a> = &'a mut dyn FnMut(usize, Result<Answer>);

/// A gap on its way through a batch.
struct Queued {
    number: usize,
    gap: Box<Gap>,
}

impl AsRef<Instance> for Queued {
    fn as_ref(&self) -> &Instance {
        &self.gap.instance
    }
}

/// The gaps that are still to be solved. Each is made only when a lane is free, in the memory of one that is done.
struct Intake<'a, 'b> {
    solver: &'a Solver,
    numbers: Range<usize>,
    supply: Supplier<'b>,
    /// Those that were made, but need another variant than the one at work.
    waiting: VecDeque<(&'a Compiled, Queued)>,
    /// Errors, and the answers for loops. They are told when the lanes are empty.
    apart: Vec<(usize, Result<Outcome>)>,
    #[expect(clippy::vec_box, reason = "a gap is large, and moves in and out")]
    spares: &'b RefCell<Vec<Box<Gap>>>,
}

impl<'a> Intake<'a, '_> {
    fn make(&mut self) -> Option<(&'a Compiled, Queued)> {
        for number in self.numbers.by_ref() {
            let mut gap = self.spares.borrow_mut().pop().unwrap_or_else(Gap::blank);
            if let Err(error) = (self.supply)(number, &mut gap.ends.curves) {
                self.apart.push((number, Err(error)));
                continue;
            }
            let prepared = self.solver.prepare(&mut gap);
            let [left, right] = &gap.ends.curves;
            match prepared {
                Ok(compiled) => return Some((compiled, Queued { number, gap })),
                Err(_) if self.solver.is_loop(left, right) => {
                    self.apart.push((number, self.solver.solve(left.clone(), right.clone())))
                }
                Err(error) => self.apart.push((number, Err(error))),
            }
        }
        None
    }

    /// The variant that the next gap needs.
    fn next_variant(&mut self) -> Option<&'a Compiled> {
        let next = self.waiting.pop_front().or_else(|| self.make())?;
        let compiled = next.0;
        self.waiting.push_front(next);
        Some(compiled)
    }

    /// Those of one variant, until there are no more.
    fn of_variant(&mut self, wanted: &Compiled) -> impl Iterator<Item = Queued> {
        let mut earlier = std::mem::take(&mut self.waiting).into_iter();
        std::iter::from_fn(move || {
            loop {
                let (compiled, queued) = earlier.next().or_else(|| self.make())?;
                if std::ptr::eq(compiled, wanted) {
                    return Some(queued);
                }
                self.waiting.push_back((compiled, queued));
            }
        })
    }
}

impl Solver {
    /// Fills many gaps on this thread, eight at a time in vector registers. The outcomes are in the
    /// order of the gaps, and are exactly those of [`solve`](Self::solve).
    pub fn solve_many(&self, gaps: impl IntoIterator<Item = (Curve, Curve)>) -> Vec<Result<Outcome>> {
        let mut pairs: Vec<[Curve; 2]> = gaps.into_iter().map(Into::into).collect();
        let mut outcomes = vec![None; pairs.len()];
        let supply = &mut |number: usize, curves: &mut [Curve; 2]| {
            std::mem::swap(curves, &mut pairs[number]);
            Ok(())
        };
        self.solve_each(outcomes.len(), supply, Detail::Whole, &mut |number, answer| {
            outcomes[number] = match answer {
                Ok(Answer::Whole(outcome)) => Some(Ok(*outcome)),
                Ok(Answer::Brief(_)) => None,
                Err(error) => Some(Err(error)),
            }
        });
        outcomes.into_iter().flatten().collect()
    }

    /// The answers for so many gaps come in the order in which they finish.
    pub(crate) fn solve_each(&self, count: usize, supply: Supplier, detail: Detail, done: Recipient) {
        if self.poses_each_gap() {
            for number in 0..count {
                let mut curves = [Curve::placeholder(), Curve::placeholder()];
                let outcome = supply(number, &mut curves).and_then(|()| {
                    let [left, right] = curves;
                    self.solve(left, right)
                });
                done(number, outcome.map(|outcome| Answer::Whole(outcome.into())));
            }
            return;
        }
        let spares = &RefCell::default();
        let mut intake =
            Intake { solver: self, numbers: 0..count, supply, waiting: VecDeque::new(), apart: Vec::new(), spares };
        while let Some(compiled) = intake.next_variant() {
            self.solve_variant(compiled, &mut intake, detail, done);
        }
        for (number, outcome) in intake.apart {
            done(number, outcome.map(|outcome| Answer::Whole(outcome.into())));
        }
    }

    fn solve_variant(&self, compiled: &Compiled, intake: &mut Intake, detail: Detail, done: Recipient) {
        let spares = intake.spares;
        let most_gaps = intake.waiting.len() + intake.numbers.len();
        let gaps = &mut intake.of_variant(compiled);
        let filler = &compiled.filler;
        let model = &filler.model;
        let mut judge = Judge::new(model);
        let mut points = Vec::new();
        let mut finish = |Queued { number, gap }: Queued, first: Option<&DescentEnd>| {
            if detail == Detail::Brief
                && let Some(value) = first.and_then(|first| plain_minimum(filler, &gap, first, &mut judge, &mut points))
            {
                let (layout, dimension) = (compiled.header.layout, compiled.header.dim.count());
                let brief = Brief { status: Status::Solved, layout, dimension, value: Some(value), points: &points };
                spares.borrow_mut().push(gap);
                return done(number, Ok(Answer::Brief(brief)));
            }
            let filling = fill_after(filler, &gap, first.cloned(), Prior::default(), &mut judge, SILENT);
            done(number, filling.map(|filling| Answer::Whole(compiled.outcome(*gap, filling, &self.document).into())));
        };

        if !descends_first(filler) {
            gaps.for_each(|queued| finish(queued, None));
        } else if model.needs_doubles() {
            descend_each::<Double>(compiled, gaps, &mut finish);
        } else if most_gaps >= FEWEST_IN_LANES && model.unknowns() <= LANE_UNKNOWNS {
            descend_each::<Wide>(compiled, gaps, &mut finish);
        } else {
            descend_each::<f64>(compiled, gaps, &mut finish);
        }
    }

    /// How many gaps to hand to [`solve_each`](Self::solve_each) at a time.
    pub(crate) fn gaps_per_task(&self) -> usize {
        let mut models = self.variants.iter().filter_map(|slot| Some(&slot.get()?.as_ref().ok()?.filler.model));
        match models.next() {
            Some(model) if !model.formulation.is_plain() => CONSTRAINED_TASK_GAPS,
            Some(model) if model.formulation.is_stationary() && model.unknowns() <= LANE_UNKNOWNS => {
                (TASK_OPERATIONS / model.cost()).clamp(*TASK_GAPS.start(), *TASK_GAPS.end())
            }
            _ => 1,
        }
    }
}

fn descend_each<T: Lanes>(
    compiled: &Compiled,
    gaps: &mut dyn Iterator<Item = Queued>,
    finish: &mut dyn FnMut(Queued, Option<&DescentEnd>),
) {
    Descender::<T>::new(&compiled.filler.model).run_each(gaps, |queued, first| finish(queued, Some(first)));
}
