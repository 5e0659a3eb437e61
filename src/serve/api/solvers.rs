//! Compiled solvers, kept from one step of a drag or a slider to the next.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::text::parse;
use crate::algebra::language::Rewritable;
use crate::algebra::syntax::Key;
use crate::api::batch::Solver;
use crate::api::outcome::Outcome;
use crate::api::problem::Problem;
use crate::base::error::Result;
use crate::base::geometry::Curve;

/// The text on the page and its five rivals, for two pages.
const KEPT: usize = 12;

/// A problem that has been read, with the text that it was read from.
pub(super) struct ReadProblem<'a> {
    pub text: &'a str,
    problem: Problem,
    pub numbers: Rewritable,
}

impl<'a> ReadProblem<'a> {
    pub fn new(text: &'a str) -> Result<Self> {
        let problem = parse(text)?;
        Ok(Self { text, numbers: Rewritable::of(&problem.document)?, problem })
    }

    /// The same between other curves.
    pub fn across(mut self, [left, right]: [Curve; 2]) -> Self {
        self.problem.set_curves(left.clone(), right.clone());
        self.numbers.curves = [Some(left), Some(right)];
        self
    }

    /// Its `left` and its `right` curve.
    pub fn gap(&self) -> Option<[Curve; 2]> {
        let [left, right] = self.numbers.curves.clone();
        Some([left?, right?])
    }

    /// A solver knows no obstacles to draw, holds on to the points of `through` and `start`, and takes curves as
    /// numbers, which do not follow `n`.
    fn suits_a_solver(&self) -> bool {
        let document = &self.problem.document;
        let is_guided = document.has_polyline(Key::Through) || document.has_polyline(Key::Start);
        !self.numbers.curves_follow_n && !is_guided && !document.has_constraints()
    }
}

/// A text, parted into what a solver is compiled for and what it can be given later.
struct Template {
    /// The text between the points and the plain values of parameters.
    fixed: Vec<String>,
    params: Vec<PlainParam>,
}

#[derive(PartialEq)]
struct PlainParam {
    name: String,
    value: f64,
}

impl Template {
    fn of(ReadProblem { text, numbers, .. }: &ReadProblem) -> Self {
        let points = numbers.lists.iter().flat_map(|list| &list.points);
        let mut holes: Vec<&Range<usize>> = points.map(|point| &point.bytes).collect();
        let mut params = Vec::new();
        for param in &numbers.params {
            // A solver takes a float for its shortest decimal, so `1/3` is not the same to it as any float.
            if let Some(value) = param.value.filter(|value| text.get(param.bytes.clone()) == Some(&value.to_string())) {
                holes.push(&param.bytes);
                params.push(PlainParam { name: param.name.clone(), value });
            }
        }
        holes.sort_by_key(|hole| hole.start);

        let starts = [0].into_iter().chain(holes.iter().map(|hole| hole.end));
        let ends = holes.iter().map(|hole| hole.start).chain([text.len()]);
        let fixed = starts.zip(ends).map(|(start, end)| text.get(start..end).unwrap_or_default().into()).collect();
        Self { fixed, params }
    }
}

struct KeptSolver {
    template: Template,
    solver: Solver,
}

/// The most recently used come first.
#[derive(Default)]
pub(super) struct SolverCache(Mutex<VecDeque<KeptSolver>>);

impl SolverCache {
    /// What [`Problem::solve`] gives.
    pub fn solve(&self, read: &ReadProblem) -> Result<Outcome> {
        // An error of a kept solver would point into the text that it was compiled from, so it is found afresh.
        let compiled = read.gap().filter(|_| read.suits_a_solver()).and_then(|gap| self.solve_compiled(read, gap).ok());
        compiled.map_or_else(|| read.problem.solve(), Ok)
    }

    /// A solver is out of the cache while it works, so that none waits for another.
    fn solve_compiled(&self, read: &ReadProblem, [left, right]: [Curve; 2]) -> Result<Outcome> {
        let template = Template::of(read);
        let solver = match self.take(&template) {
            Some(KeptSolver { template: old, mut solver }) => {
                for PlainParam { name, value } in template.params.iter().filter(|param| !old.params.contains(param)) {
                    solver.set_param(name, *value)?;
                }
                solver
            }
            None => Solver::new(&read.problem)?,
        };
        let outcome = solver.solve(left, right)?;

        let mut kept = self.kept();
        kept.push_front(KeptSolver { template, solver });
        kept.truncate(KEPT);
        Ok(outcome)
    }

    fn take(&self, template: &Template) -> Option<KeptSolver> {
        let mut kept = self.kept();
        let position = kept.iter().position(|own| own.template.fixed == template.fixed)?;
        kept.remove(position)
    }

    fn kept(&self) -> MutexGuard<'_, VecDeque<KeptSolver>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_and_plain_values_are_no_part_of_what_is_compiled() {
        let fixed = |weight: &str, end: &str| {
            let text = format!(
                "param w = {weight}\nL = sum(i, norm2(I_<i,2>) + w y_i)\nleft = (0,0) (1,1)\nright = {end} (6,0)"
            );
            Template::of(&ReadProblem::new(&text).unwrap()).fixed
        };
        assert_eq!(fixed("1", "(5,1)"), fixed("0.25", "(4.5, 1.25)"));
        assert_ne!(fixed("1", "(5,1)"), fixed("1/3", "(5,1)"));
    }
}
