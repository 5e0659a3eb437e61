//! Continuation in a parameter: one solve for each of its values, each starting from the last.

use std::str::FromStr;

use rug::Rational;

use crate::algebra::language::Document;
use crate::api::outcome::Outcome;
use crate::api::solve::{Request, SolveOptions, solve};
use crate::base::decimal;
use crate::base::error::{Error, ErrorKind, Result, usage};
use crate::base::limits;
use crate::base::monitor::{MONITORED, SILENT, Stage};
use crate::engine::gap::{Filler, GapProblem, Prior, continued, fill, no_curves};
use crate::engine::verdict::Candidate;

/// Where the count is left out.
const USUAL_COUNT: usize = 11;

/// Even values of a parameter, both ends included. It also parses from text such as `w=0..2:21`.
#[derive(Clone, Debug)]
pub struct ParameterSweep {
    name: String,
    first: Rational,
    last: Rational,
    count: usize,
}

/// One value of a sweep.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SweepStep {
    /// Of the parameter.
    pub value: f64,
    /// An error if the problem is not well posed for this value. The sweep goes on after one.
    pub outcome: Result<Outcome>,
}

impl FromStr for ParameterSweep {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let shape = || Error::new(ErrorKind::Syntax, "write NAME=FIRST..LAST:COUNT, as in w=0..2:21");
        let (name, range) = text.split_once('=').ok_or_else(shape)?;
        let (range, count) = range.split_once(':').map_or((range, None), |(range, count)| (range, Some(count)));
        let (first, last) = range.split_once("..").ok_or_else(shape)?;
        Ok(Self {
            name: name.trim().into(),
            first: number(first).ok_or_else(shape)?,
            last: number(last).ok_or_else(shape)?,
            count: checked_count(count.map_or(Some(USUAL_COUNT), |count| count.trim().parse().ok()))?,
        })
    }
}

fn checked_count(count: Option<usize>) -> Result<usize> {
    count.filter(|count| (1..=limits::SWEEP_STEPS).contains(count)).ok_or_else(|| {
        Error::new(ErrorKind::Value, format!("the count is a whole number from 1 to {}", limits::SWEEP_STEPS))
    })
}

/// A decimal or a fraction, with its sign.
fn number(text: &str) -> Option<Rational> {
    let text = text.trim();
    let size = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (top, bottom) = size.split_once('/').unwrap_or((size, "1"));
    let value = decimal::parse(top)? / decimal::parse(bottom).filter(|bottom| *bottom != 0)?;
    decimal::nearest(&value).is_finite().then(|| if text.starts_with('-') { -value } else { value })
}

impl ParameterSweep {
    /// `count` values of the `param` of this name.
    pub fn new(name: &str, first: f64, last: f64, count: usize) -> Result<Self> {
        if !(first.is_finite() && last.is_finite()) {
            return Err(Error::new(ErrorKind::Value, format!("a sweep cannot run from {first} to {last}")));
        }
        let [first, last] = [first, last].map(decimal::shortest);
        Ok(Self { name: name.into(), first, last, count: checked_count(Some(count))? })
    }

    /// That of the parameter.
    pub fn name(&self) -> &str {
        &self.name
    }

    fn value(&self, step: usize) -> Rational {
        self.first.clone() + (self.last.clone() - &self.first) * Rational::from((step, (self.count - 1).max(1)))
    }

    /// Each step is solved when it is asked for.
    pub(crate) fn steps<'a>(
        &'a self,
        document: &Document,
        options: &'a SolveOptions,
    ) -> Result<impl ExactSizeIterator<Item = SweepStep> + use<'a>> {
        if document.settings.learns_pattern {
            return Err(usage(
                "a learnt Lagrangian cannot be swept",
                "save what `derive pattern` prints, and sweep that",
            ));
        }
        let mut document = document.clone();
        document.set_parameter(&self.name, self.value(0))?;
        let mut continuation = Continuation::default();
        Ok((0..self.count).map(move |step| {
            MONITORED(Stage { name: "values", done: step, total: self.count });
            let outcome = document
                .set_parameter(&self.name, self.value(step))
                .and_then(|()| continuation.solve(Request { document: &document, options, progress: SILENT }));
            SweepStep { value: decimal::nearest(&self.value(step)), outcome }
        }))
    }
}

/// What one solve hands to the next.
#[derive(Default)]
struct Continuation {
    filler: Option<Filler>,
    last: Option<Candidate>,
}

impl Continuation {
    fn solve(&mut self, request: Request) -> Result<Outcome> {
        if request.document.settings.is_auto() {
            return solve(request.document, request.options, request.progress);
        }
        let mut problem = GapProblem::new(request.document)?;
        let ends = problem.ends.take().ok_or_else(no_curves)?;
        let kept = self.filler.take().and_then(|mut filler| filler.adopts(&problem).then_some(filler));
        let filler = &*self.filler.insert(kept.map_or_else(|| Filler::new(problem), Ok)?);

        let mut gap = filler.gap(ends)?;
        if let Some(last) = self.last.as_ref().filter(|_| filler.model.formulation.is_plain()) {
            gap.instance.start = continued(filler, &gap, last).start;
        }
        let filling = fill(filler, &gap, Prior { last: self.last.as_ref(), ..request.prior() }, request.progress)?;
        let outcome = request.complete(gap, filling, None)?;
        self.last = outcome.solution().map(|root| root.candidate.clone()).or(self.last.take());
        Ok(outcome)
    }
}
