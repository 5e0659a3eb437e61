//! A root that is no minimum, for a case whose own search only descends.

use super::choice::Choice;
use super::constrained::{Selected, generic_selection, selection_in_phase};
use super::search::{Effort, Search};
use crate::base::monitor::Progress;
use crate::calculus::formulation::Instance;
use crate::engine::case::Case;
use crate::engine::model::Selection;
use crate::engine::status::Kind;
use crate::engine::verdict::Candidate;
use crate::numerics::{Newton, TOLERANCE};

const FAR_FROM_START: &str = "Newton's method found no root from the start, so this one comes from a wide search.";
const SINGULAR: &str = "The Jacobian is singular at this root, so it may be one of a family.";

/// The root that Newton's method finds from the start, or else the best of a wide search. `None` if there is no sound one.
///
/// Only equations make one square system. Under an inequality each root has its own, and a gauge has a meaning only at a
/// minimum, so those cases have no such root.
pub(crate) fn stationary_point(case: Case, effort: Effort, progress: Progress) -> Option<Choice> {
    let formulation = &case.model.formulation;
    let has_one_system = !formulation.conditions.has_inequality()
        && !formulation.conditions.has_collocation()
        && formulation.gauge.is_none()
        && formulation.unknowns.passages().is_empty();
    if !has_one_system {
        return None;
    }

    let mut notes = Vec::new();
    let root = near_start(case).or_else(|| {
        notes.push(FAR_FROM_START.into());
        let selected = generic_selection(case).selected;
        let mut search = Search::new(selected.case(case));
        search.everywhere(&selected.instance.start, effort, progress);
        search.best().filter(|root| is_answer(case, &selected, root))
    })?;
    if root.kind != Kind::Minimum {
        notes.insert(0, format!("No minimum was found: this root is a {} of L.", root.kind.name()));
    }
    notes.extend((!root.is_regular()).then(|| SINGULAR.into()));
    Some(Choice { notes, ..Choice::of(root) })
}

/// The more points a closed curve has, the more freely they creep round it, until the force that holds them is below
/// rounding. So they are held at first, and let go only if that takes a force.
fn near_start(case: Case) -> Option<Candidate> {
    let in_phase = selection_in_phase(case);
    let start = match newton(case, &in_phase) {
        Some(root) if is_answer(case, &in_phase, &root) => return Some(root),
        Some(root) => root.x[..case.unknowns()].to_vec(),
        None => case.instance.start.clone(),
    };
    let instance = Instance { start, ..case.instance.clone() };
    let released = generic_selection(Case { instance: &instance, ..case }).selected;
    newton(case, &released).filter(|root| is_answer(case, &released, root))
}

fn newton(case: Case, selected: &Selected) -> Option<Candidate> {
    let mut search = Search::new(selected.case(case));
    let k = search.newton_from(selected.instance.start.clone())?;
    search.verdict(k).clone().ok()
}

/// The equation of a held unknown follows from the others only while a symmetry moves that unknown, so it is checked.
fn is_answer(case: Case, selected: &Selected, root: &Candidate) -> bool {
    let none_held = Selection { held: Vec::new(), ..selected.selection.clone() };
    let whole = Case { selection: Some(&none_held), ..selected.case(case) };
    let residual = Newton { equations: &mut whole.system(), scales: &whole.instance.scales }.residual(&root.x);
    residual <= TOLERANCE && root.flaw().is_none() && root.kind != Kind::Degenerate
}
