//! A root that is no minimum, for a case whose own search only descends.

use super::choice::Choice;
use super::constrained::generic_selection;
use super::search::{Effort, Search};
use crate::base::monitor::Progress;
use crate::calculus::formulation::Instance;
use crate::engine::case::Case;
use crate::engine::status::Kind;
use crate::engine::verdict::Candidate;

/// Two runs of Newton's method end this near to each other on one root, relative to its size.
const SAME_ROOT: f64 = 1e-9;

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
    let own_unknowns = |root: &Candidate| root.x[..case.unknowns()].to_vec();

    // The equation of an unknown that is held follows from the others only while the symmetry moves that unknown. So a
    // root must also be one when the unknowns to hold are chosen at the root itself.
    let confirmed = |root: Candidate| {
        let start = own_unknowns(&root);
        newton_from(case, start.clone())
            .filter(|again| case.instance.distance(&start, &own_unknowns(again)) < SAME_ROOT)
    };
    let root = newton_from(case, case.instance.start.clone()).and_then(confirmed).or_else(|| {
        let selected = generic_selection(case).selected;
        let mut search = Search::new(selected.case(case));
        search.everywhere(&selected.instance.start, effort, progress);
        search.best().and_then(confirmed)
    })?;

    let kind = (root.kind != Kind::Minimum)
        .then(|| format!("No minimum was found: this root is a {} of L.", root.kind.name()));
    let singular =
        (!root.is_regular()).then(|| "The Jacobian is singular at this root, so it may be one of a family.".into());
    Some(Choice { notes: kind.into_iter().chain(singular).collect(), ..Choice::of(root) })
}

/// `None` unless it comes to a root with no flaw, whose kind is settled.
fn newton_from(case: Case, start: Vec<f64>) -> Option<Candidate> {
    let instance = Instance { start, ..case.instance.clone() };
    let case = Case { instance: &instance, ..case };
    let selected = generic_selection(case).selected;
    let mut search = Search::new(selected.case(case));
    let k = search.newton_from(selected.instance.start.clone())?;
    search.verdict(k).clone().ok().filter(|root| root.flaw().is_none() && root.kind != Kind::Degenerate)
}
