//! A root that is no minimum, for a case whose own search only descends.

use super::choice::Choice;
use super::constrained::generic_selection;
use super::method::Method;
use super::search::{Effort, Search, Standing};
use crate::base::monitor::Progress;
use crate::engine::case::Case;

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

    let (root, method) = match search.newton_from(start.clone()).map(|k| search.standing(k)) {
        Some(Standing::Isolated(root)) if root.flaw().is_none() => (*root, Method::Descents),
        _ => {
            let method = search.everywhere(start, effort, progress);
            (search.best()?, method)
        }
    };
    (root.flaw().is_none() && root.is_regular()).then(|| Choice::among_others(root, method))
}
