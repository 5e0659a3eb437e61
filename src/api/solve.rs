//! `solve` for the curves of one problem, with all that can be asked for besides the answer.

use crate::algebra::language::{Continuity, Document, Extent};
use crate::api::outcome::{Extras, Header, Joined, Outcome, Root};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::{Ends, Side, Vec3};
use crate::base::monitor::Progress;
use crate::engine::case::Case;
use crate::engine::gap::{
    AutoReport, Filler, Filling, Gap, GapProblem, Grown, Prior, Scenery, fill, grow, no_curves, refined,
};
use crate::engine::roots::{Choice, RootList, Selected, digits, generic_selection, linear_root, list_roots};
use crate::engine::status::Status;
use crate::engine::verdict::Grade;
use crate::fit::pattern::{Confidence, PatternFit, learnt};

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
    /// Work out the root of a linear system in fractions, for the report that the outcome displays as.
    pub exact: bool,
    /// Add a note if the built-in `fair` was used, and `pattern` would continue the visible curves better.
    pub advice: bool,
}

/// In radians over the gap: an end that curves more is a short handle or a tiny fillet, and may be why there is no curve.
const TIGHT_END: f64 = 20.0;
/// Past this, even a curve that continues it is only a spike at the join, unless the quadrature resolves it.
const SPIKED_END: f64 = 500.0;

pub(crate) fn solve(document: &Document, options: &SolveOptions, progress: Progress) -> Result<Outcome> {
    let solve = |document| {
        solve_as_stated(document, options, progress).map(|outcome| eased(outcome, document, options, progress))
    };
    let Some(finding) = learnt(document)? else {
        let mut outcome = solve(document)?;
        if options.advice && document.is_built_in("fair") && !document.has_constraints() {
            outcome.notes.extend(pattern_hint(&outcome));
        }
        return Ok(outcome);
    };
    let own = finding.document()?;
    let mut outcome = solve(own.as_ref().unwrap_or(document))?;
    outcome.notes.insert(0, finding.report.note());
    outcome.extras.get_or_insert_default().pattern = Some(finding.report);
    Ok(outcome)
}

fn pattern_hint(outcome: &Outcome) -> Option<String> {
    let [left, right] = outcome.neighbours.clone();
    let report = PatternFit::of(Ends::new([left?, right?]).ok()?, Confidence::Unasked).report;
    let test = report.test().filter(|_| report.is_found)?;
    Some(format!("The visible curves repeat, and the Lagrangian `pattern` would continue them. {test}."))
}

/// If there is no smooth curve that the quadrature resolves, and an end is too tight to continue, the curve with a G1 join there.
pub(crate) fn eased(outcome: Outcome, document: &Document, options: &SolveOptions, progress: Progress) -> Outcome {
    let is_unsure = |root: Root| root.candidate.accuracy.is_some_and(|accuracy| accuracy.grade > Grade::Resolved);
    let is_rough = outcome.solution().is_some_and(is_unsure)
        || matches!(outcome.status(), Status::NoRoot | Status::Cusp | Status::Runaway | Status::Unresolved);
    let [Some(left), Some(right)] = &outcome.neighbours else { return outcome };
    if !is_rough || options.root.is_some() || document.has_constraints() {
        return outcome;
    }
    let tightest = if outcome.solution().is_some() { SPIKED_END } else { TIGHT_END };
    let gap = (right.start() - left.end()).norm();
    let curvature = |side: Side| Vec3::from([left, right][side as usize].spline().end_curvature(side)).norm();
    let is_tight =
        |&side: &Side| document.continuity()[side as usize] >= Continuity::G2 && curvature(side) * gap > tightest;
    let tight: Vec<Side> = Side::BOTH.into_iter().filter(is_tight).collect();
    if tight.is_empty() {
        return outcome;
    }

    let mut document = document.clone();
    document.set_curve(Side::Left, left.clone());
    document.set_curve(Side::Right, right.clone());
    tight.iter().for_each(|&side| document.settings.continuity[side as usize] = Continuity::G1);
    let Some(mut easier) =
        solve_as_stated(&document, options, progress).ok().filter(|easier| easier.solution().is_some())
    else {
        return outcome;
    };
    easier.notes.extend(tight.into_iter().map(|side| {
        let radius = 1.0 / curvature(side);
        format!("The {} curve ends with a radius of {radius:.1e}, which no smooth curve was found to continue, so that join is G1.", side.name())
    }));
    easier
}

fn solve_as_stated(document: &Document, options: &SolveOptions, progress: Progress) -> Result<Outcome> {
    let request = Request { document, options, progress };
    if document.settings.is_auto() {
        let Grown { filler, gap, choice, report, .. } = grow(document, progress)?;
        let filling = refined(&filler, &gap, choice, progress)?;
        return request.complete(gap, filling, Some(report));
    }

    let mut stated = GapProblem::new(document)?;
    let ends = stated.ends.take();
    let filler = Filler::new(stated)?;
    let gap = filler.gap(ends.ok_or_else(no_curves)?)?;
    let filling = fill(&filler, &gap, request.prior(), progress)?;
    request.complete(gap, filling, None)
}

pub(crate) struct Request<'a> {
    pub document: &'a Document,
    pub options: &'a SolveOptions,
    pub progress: Progress<'a>,
}

impl Request<'_> {
    fn lists_roots(&self) -> bool {
        self.options.all || self.options.root.is_some()
    }

    pub fn prior(&self) -> Prior<'static> {
        Prior { wants_all: self.lists_roots(), ..Prior::default() }
    }

    pub fn complete(&self, mut gap: Gap, filling: Filling, auto: Option<AutoReport>) -> Result<Outcome> {
        let Filling { mut choice, filler, model, instance, others } = filling;
        let options = self.options;
        let mut extras = Extras {
            lists_roots: self.lists_roots(),
            draws_roots: options.all,
            gives_digits: options.digits.is_some(),
            auto,
            ..Extras::default()
        };
        let is_selected = instance.is_some();
        gap.instance = instance.unwrap_or(gap.instance);

        filler.with_case(&gap, |own| -> Result<()> {
            let own = own.by(model);
            let system_of = |choice: &Choice| choice.best.as_ref().and_then(|best| Selected::of_root(own, best));
            if extras.lists_roots && !choice.is_miscount() {
                let selected =
                    is_selected.then(|| system_of(&choice).unwrap_or_else(|| generic_selection(own).selected));
                let case = selected.as_ref().map_or(own, |selected| selected.case(own));
                let list = list_roots(case, choice.best.as_ref(), &others, self.progress)?;
                self.choose_from(case, &list, &mut choice)?;
                extras.listed = list.roots.into_iter().map(|root| Joined::new(&gap.ends, root)).collect();
                extras.listing = Some(list.listing);
            }
            if let Some(count) = options.digits {
                let selected = system_of(&choice);
                extras.digits =
                    self.digits(selected.as_ref().map_or(own, |selected| selected.case(own)), count, &mut choice)?;
            }
            let is_exact = options.exact && filler.setting.rounded.is_none();
            if is_exact && !is_selected && choice.best.as_ref().is_some_and(|best| best.is_regular()) {
                extras.exact = linear_root(own);
            }
            Ok(())
        })?;

        extras.scenery = Scenery::of(filler, &gap);
        choice.notes.extend(extras.digits.as_ref().and_then(|_| filler.setting.rounding_note()));
        let header = Header::of(&filler.model.formulation);
        let mut outcome = Outcome::new(header, filler, gap, choice, self.document.continuity());
        outcome.extras = Some(Box::new(extras));
        Ok(outcome)
    }

    /// Takes the root that was asked for, or the best of the list if the ordinary search had no answer.
    fn choose_from(&self, case: Case, list: &RootList, choice: &mut Choice) -> Result<()> {
        if let Some(k) = self.options.root {
            let root = list.roots.get(k.wrapping_sub(1)).ok_or_else(|| {
                Error::new(ErrorKind::Value, format!("there is no root {k}"))
                    .with_hint(format!("--all lists {}, counted from 1", list.roots.len()))
            })?;
            *choice = Choice::of(root.clone());
            choice.notes.extend(root.flaw().map(|flaw| format!("Root {k} {}.", flaw.description)));
        } else if choice.answer().is_none() {
            *choice = Choice::of_list(case, list).unwrap_or_else(|| choice.clone());
        } else if let (Some(best), Some(first)) = (&mut choice.best, list.roots.first()) {
            best.is_certified = first.is_certified && list.starts_with(case, best);
        }
        Ok(())
    }

    fn digits(&self, case: Case, count: usize, choice: &mut Choice) -> Result<Option<Vec<String>>> {
        let Some(best) = &mut choice.best else { return Ok(None) };
        let Some(digits) = digits(case, &best.x, count, self.progress)? else {
            choice.notes.push(match best.is_smooth {
                true => "No digits are given: the root is singular, so Newton's method cannot refine it.".into(),
                false => {
                    "No digits are given: L is not smooth at the root, so Newton's method cannot refine it.".into()
                }
            });
            return Ok(None);
        };
        best.is_certified |= digits.is_certified;
        if !digits.is_certified {
            choice.notes.push("The digits rest on the convergence of Newton's method, not on a proof.".into());
        }
        if best.accuracy.is_some() {
            choice.notes.push(
                "The digits are those of the root of the Gauss sum, which differs from that of the integral.".into(),
            );
        }
        if let Some(selection) = case.selection {
            let is_sited = case.model.formulation.conditions.imposed.iter().any(|own| own.extent == Extent::Everywhere);
            let provisos = [
                (selection.gauge > 0.0, "The digits are those of the root with its gauge."),
                (
                    !selection.held.is_empty(),
                    "The digits are those of the root with the unknowns held that a symmetry leaves free.",
                ),
                (is_sited, "The digits are those of the root with `everywhere` imposed at single places."),
            ];
            choice.notes.extend(provisos.into_iter().filter(|(applies, _)| *applies).map(|(_, note)| note.into()));
        }
        Ok(Some(digits.values))
    }
}
