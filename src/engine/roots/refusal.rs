//! The choice after some attempts, and what is said if none has found a minimum.

use super::choice::Choice;
use super::constrained::Attempt;
use super::method::Method;
use crate::base::decimal::significant;
use crate::base::error::Result;
use crate::calculus::formulation::{Condition, Formulation};
use crate::engine::case::Case;
use crate::engine::status::Status;
use crate::engine::verdict::{Breach, Candidate, Compliance, ConstraintState, Judge, Objection};
use crate::numerics::Stop;

/// A constraint that is missed by less than this many tolerances may well be met by a curve that no descent settles on.
const FAR: f64 = 100.0;
const NO_PROOF: &str =
    "That is no proof that there is none: a `start` that meets them, or more `pieces`, may find one.";
const ONLY_THIS_CURVE: &str = "That is the best curve that was found, and no proof that none keeps the bound.";
const HELD_PASSAGES: &str =
    "The points are met at parameters that follow the curve's length, and this is the minimum for those parameters.";

/// A curve below this share of its start's size is on its way to a point.
const SHRUNK: f64 = 1e-4;
/// Judging a level point takes big floats, so only so many are judged.
const MOST_JUDGED: usize = 2;
/// A note names at most so many constraints.
const MOST_NAMED: usize = 4;

/// The text of a stated constraint, for a note.
fn quoted(formulation: &Formulation, stated: usize) -> String {
    format!("`{}`", formulation.conditions.stated[stated].text.as_deref().unwrap_or_default())
}

/// Each attempt comes with its case. There is at least one.
pub(crate) fn constrained_choice(attempts: &[(Case, &Attempt)], judge: &mut Judge) -> Result<Choice> {
    let (case, first) = attempts[0];
    let formulation = &case.model.formulation;
    let minima = attempts.iter().filter_map(|(_, attempt)| attempt.minimum());
    if let Some(best) = minima.reduce(|best, other| if other.is_better_minimum(best) { other } else { best }) {
        return Ok(noted(formulation, best.clone()));
    }

    // If no attempt met the constraints, that is all there is to say.
    if !first.impossible.is_empty() {
        let mut misses: Vec<_> = first.impossible.iter().map(|row| (row.stated, row.violation)).collect();
        misses.dedup_by(|next, kept| (next.0 == kept.0).then(|| kept.1 = kept.1.max(next.1)).is_some());
        let misses = missed(formulation, misses);
        let note = match formulation.conditions.eliminations.is_empty() {
            true => format!("No curve can meet the constraints: what is already fixed misses {misses}."),
            false => format!(
                "No spline of these pieces can meet the constraints: what the others fix misses {misses}. More `pieces` may help."
            ),
        };
        let is_refuted = formulation.conditions.eliminations.is_empty();
        return Ok(Choice { is_refuted, ..infeasible(first.compliance(case), note) });
    }
    let defined = attempts.iter().filter(|(_, attempt)| attempt.stop != Stop::UndefinedStart);
    let compliances: Vec<Compliance> = defined.map(|(case, attempt)| attempt.compliance(*case)).collect();
    let has_stalled = attempts.iter().any(|(_, attempt)| matches!(attempt.stop, Stop::Infeasible | Stop::AtBound));
    let total = |compliance: &&Compliance| compliance.constraints.iter().map(|state| state.violation).sum::<f64>();
    let is_far =
        |state: &ConstraintState| state.breach > Some(Breach::Quadrature) && state.violation > FAR * state.tolerance;
    if has_stalled
        && compliances.iter().all(|compliance| compliance.constraints.iter().any(is_far))
        && let Some(nearest) = compliances.iter().min_by(|a, b| total(a).total_cmp(&total(b)))
    {
        let unmet = nearest.constraints.iter().enumerate().filter(|(_, state)| is_far(state));
        let misses = missed(formulation, unmet.map(|(k, state)| (k, state.violation)).collect());
        let starts = if attempts.len() == 1 { "1 start".into() } else { format!("{} starts", attempts.len()) };
        let note =
            format!("No curve was found that meets the constraints. From {starts}, the nearest misses {misses}.");
        return Ok(infeasible(nearest.clone(), note).noting(NO_PROOF));
    }

    if !formulation.conditions.has_inequality()
        && let Some(refusal) = Choice::miscount(case)?
    {
        return Ok(refusal);
    }
    let ended = attempts.iter().filter(|(_, attempt)| matches!(attempt.stop, Stop::Minimum | Stop::Critical));
    let verdicts: Vec<_> =
        ended.take(MOST_JUDGED).filter_map(|(case, attempt)| attempt.verdict(*case, judge)).collect();
    let method = Method::Starts { starts: attempts.len(), paths: None };
    let choice = match verdicts.iter().flatten().min_by_key(|root| root.severity()) {
        Some(root) => Choice::among_others(root.clone(), method),
        None if formulation.conditions.imposed.is_empty() => {
            Choice::no_root().noting(format!("No minimum was found ({method})."))
        }
        None => Choice::no_root().noting(format!("No minimum was found that meets the constraints ({method}).")),
    };
    let advice = match first.stop {
        _ if verdicts.iter().any(|verdict| matches!(verdict, Err(Objection::Corner))) => {
            "The descent ended where L, or a constraint that binds, has a corner."
        }
        _ if first.polygon.iter().all(|point| (point - first.polygon[0]).norm() < SHRUNK * case.instance.length) => {
            "L keeps falling as the curve shrinks to a point."
        }
        Stop::RanAway => "L keeps falling as the curve grows or moves away.",
        Stop::AtBound => case.shape_rule.at_bound(),
        Stop::UndefinedStart => {
            "L or a constraint has no value on the curves that were tried. `start` can give another."
        }
        Stop::OutOfSteps => "The descent used up its steps without settling. `start` can give it a nearer curve.",
        Stop::Infeasible => {
            "The constraints can only just be met, if at all, and no finite multipliers balance L there."
        }
        Stop::Stuck => "The descent came to a curve that no step improves, and at which the forces do not balance.",
        _ => return Ok(choice),
    };
    Ok(choice.noting(advice))
}

fn noted(formulation: &Formulation, root: Candidate) -> Choice {
    let mut selection = root.compliance.iter().flat_map(|own| &own.selection);
    let holds_passages = selection.any(|selection| selection.holds_passages(formulation));
    let gauge_term = root.compliance.as_ref().map_or(0.0, |own| own.gauge_term);
    let feels_gauge = root.feels_gauge();
    let mut choice = Choice::of(root);
    choice.notes.extend(feels_gauge.then(|| {
        format!(
            "These pieces cannot follow the curve at even speed, and the gauge may have raised L by about {}. The true curve may have a corner, or need more `pieces`.",
            significant(gauge_term, 1)
        )
    }));
    choice.notes.extend(holds_passages.then(|| HELD_PASSAGES.into()));

    // How each constraint stands.
    let states =
        choice.best.iter().flat_map(|root| &root.compliance).flat_map(|own| own.constraints.iter().enumerate());
    for (k, state) in states.clone().filter(|(_, state)| state.breach.is_some()).take(MOST_NAMED) {
        let amount = significant(state.violation, 2);
        choice.notes.push(match state.breach {
            Some(Breach::Quadrature) => format!("The Gauss sum meets {}, but the integral misses it by {amount}.", quoted(formulation, k)),
            _ => format!(
                "A spline of these pieces meets {} only at some places, and misses it by {amount} between them. More `pieces` or a higher `degree` come nearer.",
                quoted(formulation, k)
            ),
        });
    }
    for (k, _) in states.clone().filter(|(_, state)| state.is_invariant).take(MOST_NAMED) {
        let text = quoted(formulation, k);
        choice.notes.push(format!(
            "No small move changes {text}, so it only chooses the class of the curve, and has no multiplier."
        ));
    }
    for (k, _) in states.clone().filter(|(_, state)| state.is_unproved && state.breach.is_none()).take(MOST_NAMED) {
        choice.notes.push(format!(
            "{} is not proved. It holds wherever it was tried, but the proof used up its budget, as it does near a place where the formula has no value.",
            quoted(formulation, k)
        ));
    }

    let fails_bound =
        |own: &Condition| own.adapts() && states.clone().any(|(k, state)| k == own.stated && state.breach.is_some());
    choice.notes.extend(formulation.conditions.imposed.iter().any(fails_bound).then(|| ONLY_THIS_CURVE.into()));
    let dependent: Vec<_> =
        states.filter(|(_, state)| state.is_dependent).take(MOST_NAMED).map(|(k, _)| quoted(formulation, k)).collect();
    if !dependent.is_empty() {
        choice.notes.push(format!(
            "The ends and the other constraints already imply all or part of {}, so the multipliers are one choice of many.",
            dependent.join(" and ")
        ));
    }
    choice
}

/// From the numbers of stated constraints, each with its violation.
fn missed(formulation: &Formulation, misses: Vec<(usize, f64)>) -> String {
    let mut parts: Vec<_> = misses
        .iter()
        .take(MOST_NAMED)
        .map(|&(k, by)| format!("{} by {}", quoted(formulation, k), significant(by, 3)))
        .collect();
    parts.extend((misses.len() > MOST_NAMED).then(|| format!("{} more", misses.len() - MOST_NAMED)));
    parts.join(" and ")
}

fn infeasible(mut nearest: Compliance, note: String) -> Choice {
    nearest.constraints.iter_mut().for_each(|state| state.multiplier.fill(f64::NAN));
    Choice { status: Status::Infeasible, nearest: Some(Box::new(nearest)), ..Choice::no_root() }.noting(note)
}
