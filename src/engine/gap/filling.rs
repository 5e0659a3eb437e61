//! From a gap to its answer: by descent on L alone where that serves, and else under constraints or a gauge.
//!
//! A problem with multipliers goes straight to the constrained search. One that needs a gauge first tries L alone, if
//! it has at most `MANY_PIECES`, and keeps a minimum that this finds. Failing that, the gauged minimum is the answer
//! if L settles the shape, and otherwise the plain rules decide.

use super::constrained::fill_constrained;
use super::filled::Filling;
use super::filler::{Filler, Gap, MANY_PIECES};
use super::level::Prior;
use super::rules;
use crate::base::error::Result;
use crate::base::monitor::Progress;
use crate::engine::case::Case;
use crate::engine::roots::{Choice, DescentEnd, descend, refine_quadrature};
use crate::engine::verdict::Judge;
use crate::numerics::Stop;

/// Whether the first step is a descent on L alone from the gap's start.
pub(crate) fn descends_first(filler: &Filler) -> bool {
    let formulation = &filler.model.formulation;
    formulation.is_stationary()
        && formulation.is_plain()
        && (formulation.gauge.is_none() || formulation.space.pieces <= MANY_PIECES)
}

pub(crate) fn fill<'a>(filler: &'a Filler, gap: &Gap, prior: Prior, progress: Progress) -> Result<Filling<'a>> {
    let first = descends_first(filler).then(|| first_descent(filler, gap));
    fill_after(filler, gap, first, prior, &mut Judge::new(&filler.model), progress)
}

fn first_descent(filler: &Filler, gap: &Gap) -> DescentEnd {
    filler.with_case(gap, |case| descend(case, &gap.instance.start, true))
}

/// The root of a plain gap by the formulation's own rule.
pub(super) fn choose(filler: &Filler, gap: &Gap, progress: Progress) -> Result<Choice> {
    let first = filler.model.formulation.is_stationary().then(|| first_descent(filler, gap));
    filler.with_case(gap, |case| {
        rules::choose(case, filler.embedding(&gap.ends), first, &mut Judge::new(&filler.model), progress)
    })
}

/// Like [`fill`], given that descent if there is one, and a judge of the filler's model.
pub(crate) fn fill_after<'a>(
    filler: &'a Filler,
    gap: &Gap,
    first: Option<DescentEnd>,
    prior: Prior,
    judge: &mut Judge,
    progress: Progress,
) -> Result<Filling<'a>> {
    let formulation = &filler.model.formulation;
    if !formulation.is_plain() {
        return fill_constrained(filler, gap, prior, progress);
    }
    let plain = |first, judge: &mut Judge| {
        let choice =
            filler.with_case(gap, |case| rules::choose(case, filler.embedding(&gap.ends), first, judge, progress))?;
        refined(filler, gap, choice, progress)
    };
    if formulation.gauge.is_none() {
        return plain(first, judge);
    }

    // L's own minimum needs no gauge. Nor does the line between flat ends.
    let is_promising = |case: Case| {
        first
            .as_ref()
            .is_some_and(|first| filler.embedding(&gap.ends).is_collinear() || rules::is_minimum(case, first, judge))
    };
    let own = if filler.with_case(gap, is_promising) { Some(plain(first.clone(), judge)?) } else { None };
    let own = match own {
        Some(own) if own.is_minimum() => return Ok(own),
        other => other,
    };
    let gauged = fill_constrained(filler, gap, prior, progress)?;
    match own {
        _ if gauged.is_minimum() && settles_shape(filler, gap) => Ok(gauged),
        Some(own) => Ok(own),
        None => plain(Some(first.unwrap_or_else(|| first_descent(filler, gap))), judge),
    }
}

/// L at the end of the first descent, if that is plainly what [`fill_after`] would answer. Its control points then replace `points`.
pub(crate) fn plain_minimum(
    filler: &Filler,
    gap: &Gap,
    first: &DescentEnd,
    judge: &mut Judge,
    points: &mut Vec<[f64; 3]>,
) -> Option<f64> {
    if first.stop != Stop::Minimum || filler.model.formulation.gauge.is_some() {
        return None;
    }
    let minimum = filler.with_case(gap, |case| judge.plain_minimum(case, &first.estimate))?;
    filler.soundness(&gap.ends).is_plain(gap.instance.length, &minimum.polygon).then(|| {
        filler.embedding(&gap.ends).write_in_world(&minimum.polygon, points);
        minimum.value
    })
}

/// Whether L's own equations are determined. If not, as for an integral that the ends fix, only the gauge has a minimum.
fn settles_shape(filler: &Filler, gap: &Gap) -> bool {
    let coarsest = std::iter::successors(Some(filler), |filler| filler.already_fewer()).last().unwrap_or(filler);
    let is_determined = |case: Case| !matches!(Choice::miscount(case), Ok(Some(_)));
    coarsest.gap(gap.ends.clone()).map_or(true, |gap| coarsest.with_case(&gap, is_determined))
}

/// The same choice by finer rules, if its quadrature calls for them.
pub(crate) fn refined<'a>(filler: &'a Filler, gap: &Gap, choice: Choice, progress: Progress) -> Result<Filling<'a>> {
    if !choice.needs_finer_rule() {
        return Ok(Filling::of(filler, choice));
    }
    filler.with_case(gap, |case| {
        let choose_again = |case: Case, first| {
            rules::choose(case, filler.embedding(&gap.ends), Some(first), &mut Judge::new(case.model), progress)
        };
        let refined = refine_quadrature(case, choice, choose_again, rules::EFFORT, progress)?;
        let finer = std::iter::successors(Some(&filler.model), |model| model.finer());
        Ok(Filling {
            model: finer.take(refined.steps + 1).last().unwrap_or(&filler.model),
            ..Filling::of(filler, refined.choice)
        })
    })
}
