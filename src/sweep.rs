//! Continuation in a parameter: one solve for each of its values, each starting from the last.

use std::str::FromStr;

use rug::Rational;

use crate::error::Result;
use crate::gap::{Filler, Posed, Prior, continued, fill, no_curves};
use crate::geometry::decimal;
use crate::language::Document;
use crate::limits;
use crate::outcome::Outcome;
use crate::progress::{Progress, SILENT, Stage};
use crate::solving::{Request, SolveOptions, solve};
use crate::verdict::Candidate;

/// Where the count is left out.
const USUAL_COUNT: usize = 11;

/// Even values of a parameter, both ends included.
#[derive(Clone, Debug)]
pub(crate) struct ParameterSweep {
    pub name: String,
    first: Rational,
    last: Rational,
    pub count: usize,
}

impl FromStr for ParameterSweep {
    type Err = String;

    /// From `w=0..2:21`.
    fn from_str(text: &str) -> Result<Self, String> {
        let shape = || "write NAME=FIRST..LAST:COUNT, as in w=0..2:21".to_owned();
        let (name, range) = text.split_once('=').ok_or_else(shape)?;
        let (range, count) = range.split_once(':').map_or((range, None), |(range, count)| (range, Some(count)));
        let (first, last) = range.split_once("..").ok_or_else(shape)?;
        let count = count.map_or(Some(USUAL_COUNT), |count| count.trim().parse().ok());
        Ok(Self {
            name: name.trim().into(),
            first: number(first).ok_or_else(shape)?,
            last: number(last).ok_or_else(shape)?,
            count: count
                .filter(|count| (1..=limits::SWEEP_STEPS).contains(count))
                .ok_or_else(|| format!("the count is a whole number from 1 to {}", limits::SWEEP_STEPS))?,
        })
    }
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
    fn value(&self, step: usize) -> Rational {
        self.first.clone() + (self.last.clone() - &self.first) * Rational::from((step, (self.count - 1).max(1)))
    }

    /// Calls `done` with each value and its outcome, until that returns false. A value for which the problem is
    /// not well posed gives an error, and the rest go on.
    pub fn run(
        &self,
        document: &Document,
        options: &SolveOptions,
        progress: Progress,
        mut done: impl FnMut(f64, Result<Outcome>) -> bool,
    ) -> Result<()> {
        let mut document = document.clone();
        let mut continuation = Continuation::default();
        for step in 0..self.count {
            progress(Stage { name: "values", done: step, total: self.count });
            document.set_parameter(&self.name, self.value(step))?;
            let outcome = continuation.solve(Request { document: &document, options, progress: SILENT });
            if !done(decimal::nearest(&self.value(step)), outcome) {
                break;
            }
        }
        Ok(())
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
        let mut posed = Posed::new(request.document)?;
        let ends = posed.ends.take().ok_or_else(no_curves)?;
        let kept = self.filler.take().and_then(|mut filler| filler.adopts(&posed).then_some(filler));
        let filler = &*self.filler.insert(kept.map_or_else(|| Filler::new(posed), Ok)?);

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
