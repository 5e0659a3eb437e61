//! `solve`, for the curves of a problem or for many pairs of curves.

use std::sync::OnceLock;

use super::choose::{Choice, Descender};
use super::outcome::{Extras, Outcome, Status};
use super::plan::{Gap, Plan, attainable, pose};
use super::{Progress, exact};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::{Curve, Dim, Ends, Side};
use crate::language::{Continuity, Problem};
use crate::numeric::Wide;

/// What to work out besides the curve.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SolveOptions {
    /// List every isolated real root, and prove what can be proved.
    pub all: bool,
    /// Take this root of that list, counted from 1, as the answer.
    pub root: Option<usize>,
    /// Refine the answer to this many significant digits.
    pub digits: Option<usize>,
    /// Work out the root of a linear system in fractions, for the text report.
    pub(crate) exact: bool,
}

/// A larger system fills the vector registers with its own terms, in an eighth of the memory.
const LANE_UNKNOWNS: usize = 1000;

pub(super) const SILENT: Progress = &|_, _, _| {};

pub(super) fn no_curves() -> Error {
    Error::new(ErrorKind::Curve, "there are no curves to join")
        .with_hint("add `left = ...` and `right = ...`, or pass --left and --right, or --curves FILE")
}

impl Problem {
    /// Fills the gap between the problem's curves.
    pub fn solve(&self) -> Result<Outcome> {
        self.solve_with(&SolveOptions::default())
    }

    /// Fills the gap, and works out what the options ask for.
    pub fn solve_with(&self, options: &SolveOptions) -> Result<Outcome> {
        self.solve_reporting(options, SILENT)
    }

    pub(crate) fn solve_reporting(&self, options: &SolveOptions, progress: Progress) -> Result<Outcome> {
        let (plan, gap, mut choice, auto) = if self.settings.is_auto() {
            let found = self.grow(progress)?;
            (found.plan, found.gap, found.choice, Some(found.report))
        } else {
            let (instance, ends) = pose(self)?;
            let plan = Plan::new(instance)?;
            let gap = plan.require_values().and_then(|()| plan.gap(ends.ok_or_else(no_curves)?))?;
            let choice = plan.choose(&gap, progress)?;
            (plan, gap, choice, None)
        };
        let lists_roots = options.all || options.root.is_some();
        let has_roots =
            !matches!(choice.status, Status::Underdetermined | Status::Overdetermined | Status::Inconsistent);
        let census = (lists_roots && has_roots).then(|| plan.census(&gap, choice.best.as_ref(), progress));
        let census = census.transpose()?;
        if let Some(census) = &census {
            let is_better = choice.status != Status::Solved && !census.roots.is_empty();
            if let Some(k) = options.root.or(is_better.then_some(1)) {
                let root = census.roots.get(k.wrapping_sub(1)).ok_or_else(|| {
                    Error::new(ErrorKind::Value, format!("there is no root {k}"))
                        .with_hint(format!("--all lists {}, counted from 1", census.roots.len()))
                })?;
                choice = plan.explain(Some(root.clone()), census.roots.len(), census.method, None);
                if options.root.is_some() {
                    choice.notes = root.flaw.iter().map(|flaw| format!("Root {k} {}.", flaw.describe())).collect();
                }
            } else if let (Some(best), Some(first)) = (&mut choice.best, census.roots.first()) {
                best.is_certified = first.is_certified && best.is_regular;
            }
        }
        let mut digits = None;
        if let (Some(count), Some(best)) = (options.digits, &mut choice.best) {
            digits = plan.digits(&gap, &best.x, count)?;
            best.is_certified |= digits.as_ref().is_some_and(|digits| digits.is_certified);
            choice.notes.extend(match &digits {
                None => Some("No digits are given: the root is singular, so Newton's method cannot refine it.".into()),
                Some(digits) if !digits.is_certified => {
                    Some("The digits rest on the convergence of Newton's method, not on a proof.".into())
                }
                Some(_) => None,
            });
        }
        let exact = (options.exact && choice.best.as_ref().is_some_and(|best| best.is_regular))
            .then(|| exact::linear_root(&plan, &gap));
        let (gives_digits, digits) = (options.digits.is_some(), digits.map(|digits| digits.values));
        let extras = Extras {
            lists_roots,
            draws_roots: options.all,
            gives_digits,
            census,
            digits,
            exact: exact.flatten(),
            auto,
        };
        Ok(Outcome { extras: Some(Box::new(extras)), ..finish(self, &plan, gap, choice) })
    }
}

fn finish(problem: &Problem, plan: &Plan, gap: Gap, mut choice: Choice) -> Outcome {
    for side in Side::BOTH
        .into_iter()
        .filter(|&s| problem.settings.continuity[s as usize] != plan.model.instance.settings.continuity[s as usize])
    {
        choice.notes.push(format!(
            "The {} curve repeats its end point and has no finite curvature there, so that join is G1.",
            side.name()
        ));
    }
    choice.into_outcome(plan, gap)
}

/// A problem compiled once, to fill many gaps. It can be shared between threads.
pub struct Solver {
    problem: Problem,
    /// By dimension, and by which ends have fallen back from G2.
    plans: [OnceLock<Result<Plan>>; 8],
}

impl Solver {
    /// Any curves that the problem has are set aside.
    pub fn new(problem: &Problem) -> Result<Self> {
        let mut problem = problem.clone();
        Side::BOTH.into_iter().for_each(|side| problem.forget_curve(side));
        let dim = problem.instantiate()?.arena.dim;
        let solver = Self { problem, plans: Default::default() };
        if !solver.problem.settings.is_auto() {
            solver.plan(dim, solver.problem.settings.continuity)?;
        }
        Ok(solver)
    }

    fn plan(&self, dim: Dim, continuity: [Continuity; 2]) -> Result<(usize, &Plan)> {
        let fell = |k: usize| usize::from(continuity[k] != self.problem.settings.continuity[k]);
        let slot = 4 * usize::from(dim == Dim::Three) + 2 * fell(0) + fell(1);
        let compile = || {
            let mut problem = self.problem.clone();
            if problem.settings.dim.replace(dim).is_some_and(|stated| stated != dim) {
                return Err(Error::new(
                    ErrorKind::Type,
                    format!("mixed dimensions: the curves are {dim}, but `dim` says otherwise"),
                ));
            }
            problem.settings.continuity = continuity;
            Plan::new(problem.instantiate()?).and_then(|plan| plan.require_values().map(|()| plan))
        };
        self.plans[slot].get_or_init(compile).as_ref().map(|plan| (slot, plan)).map_err(Error::clone)
    }

    fn prepare(&self, curves: [Curve; 2]) -> Result<(usize, &Plan, Gap)> {
        let ends = Ends::new(curves)?;
        let (slot, plan) = self.plan(ends.dim(), attainable(self.problem.settings.continuity, &ends))?;
        Ok((slot, plan, plan.gap(ends)?))
    }

    /// Enough gaps to keep the vector lanes full, but few enough to share out evenly between threads.
    pub(crate) fn gaps_per_task(&self) -> usize {
        match self.plans.iter().find_map(|plan| plan.get()?.as_ref().ok()) {
            Some(plan) if plan.is_stationary() && plan.model.unknowns() <= LANE_UNKNOWNS => {
                (2_000_000 / plan.model.cost()).clamp(32, 512)
            }
            _ => 1,
        }
    }

    /// Fills the gap from the end of `left` to the start of `right`.
    pub fn solve(&self, left: Curve, right: Curve) -> Result<Outcome> {
        if self.problem.settings.is_auto() {
            let mut problem = self.problem.clone();
            problem.set_curves(left, right);
            return problem.solve();
        }
        let (_, plan, gap) = self.prepare([left, right])?;
        plan.choose(&gap, SILENT).map(|choice| finish(&self.problem, plan, gap, choice))
    }

    /// Fills many gaps on this thread, eight at a time in vector registers. The outcomes are in the
    /// order of the gaps, and are exactly those of [`solve`](Self::solve).
    pub fn solve_many(&self, gaps: impl IntoIterator<Item = (Curve, Curve)>) -> Vec<Result<Outcome>> {
        let mut outcomes = Vec::new();
        self.solve_each(gaps.into_iter().map(<[Curve; 2]>::from).enumerate(), |k, outcome| outcomes.push((k, outcome)));
        outcomes.sort_by_key(|(k, _)| *k);
        outcomes.into_iter().map(|(_, outcome)| outcome).collect()
    }

    /// Calls `done` with each gap's tag and outcome, in the order in which they finish.
    pub(crate) fn solve_each<Tag>(
        &self,
        gaps: impl Iterator<Item = (Tag, [Curve; 2])>,
        mut done: impl FnMut(Tag, Result<Outcome>),
    ) {
        let mut queues = [const { None }; 8];
        for (tag, [left, right]) in gaps {
            if self.problem.settings.is_auto() {
                done(tag, self.solve(left, right));
                continue;
            }
            match self.prepare([left, right]) {
                Ok((slot, plan, gap)) => queues[slot].get_or_insert((plan, Vec::new())).1.push((tag, Box::new(gap))),
                Err(error) => done(tag, Err(error)),
            }
        }
        for (plan, queue) in queues.into_iter().flatten() {
            let mut settle = |tag, gap: Box<Gap>, minimum: Option<_>| {
                let choice =
                    minimum.map_or_else(|| plan.choose_widely(&gap, SILENT), |minimum| Ok(Choice::solved(minimum)));
                done(tag, choice.map(|choice| finish(&self.problem, plan, *gap, choice)));
            };
            match plan.is_stationary() {
                true if queue.len() > 2 && plan.model.unknowns() <= LANE_UNKNOWNS => {
                    Descender::<Wide>::new(plan).run(queue.into_iter(), settle)
                }
                true => Descender::<f64>::new(plan).run(queue.into_iter(), settle),
                false => queue.into_iter().for_each(|(tag, gap)| settle(tag, gap, None)),
            }
        }
    }
}
