//! A root that is no minimum, for a case whose own search only descends.

use super::choice::Choice;
use super::constrained::generic_selection;
use super::search::{Effort, Search};
use crate::base::monitor::Progress;
use crate::engine::case::Case;
use crate::engine::status::Kind;
use crate::engine::verdict::Candidate;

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
    let selected = has_one_system.then(|| generic_selection(case).selected)?;
    let start = &selected.instance.start;
    let mut search = Search::new(selected.case(case));

    let nearest = search.newton_from(start.clone()).and_then(|k| search.verdict(k).clone().ok());
    let root = nearest.filter(is_answer).or_else(|| {
        search.everywhere(start, effort, progress);
        search.best().filter(is_answer)
    })?;

    let kind = (root.kind != Kind::Minimum)
        .then(|| format!("No minimum was found: this root is a {} of L.", root.kind.name()));
    let singular =
        (!root.is_regular()).then(|| "The Jacobian is singular at this root, so it may be one of a family.".into());
    Some(Choice { notes: kind.into_iter().chain(singular).collect(), ..Choice::of(root) })
}

fn is_answer(root: &Candidate) -> bool {
    root.flaw().is_none() && root.kind != Kind::Degenerate
}
