//! Curing the error of the quadrature: the same root again, by finer rules.
//!
//! The new root is the answer unless it hardly differs. Then the old one stays, since it is the root of the equations
//! that `derive` prints.

use super::{Choice, DescentEnd, Effort, Search, descend};
use crate::base::error::Result;
use crate::base::monitor::{Progress, Stage};
use crate::engine::case::Case;
use crate::engine::status::{Kind, Status};
use crate::engine::verdict::{Candidate, Grade};

pub(crate) struct Refined {
    pub choice: Choice,
    /// How often the model went on to its finer one to give that choice.
    pub steps: usize,
}

/// Goes on to finer rules while the chosen root is sound but for its quadrature. If a finer rule
/// loses the root, `choose_again` makes a new choice from the descent that failed.
pub(crate) fn refine_quadrature(
    mut case: Case,
    choice: Choice,
    choose_again: impl Fn(Case, DescentEnd) -> Result<Choice>,
    effort: Effort,
    progress: Progress,
) -> Result<Refined> {
    let mut refined = Refined { choice, steps: 0 };
    while refined.choice.needs_finer_rule()
        && let Some(root) = &mut refined.choice.best
        && let Some(finer) = case.model.finer()
    {
        progress(Stage { name: "finer quadratures", done: refined.steps, total: refined.steps + 1 });
        case = case.by(finer);
        let first = descend(case, if root.kind == Kind::Minimum { &root.x } else { &case.instance.start }, true);

        refined.choice = match follow(case, root, &first) {
            Some(same) if root.is_borne_out_by(&same, case.instance.distance(&root.x, &same.x)) => {
                refined.choice.status = Choice::of(same).status;
                break;
            }
            // The reasons for a refusal do not carry over to the root that lifts it.
            Some(same) if refined.choice.status != Status::Solved => Choice::of(same),
            Some(same) => Choice { notes: std::mem::take(&mut refined.choice.notes), ..Choice::of(same) },
            // The root was the quadrature's own making, or the finer rule meets a corner of the integrand.
            None => match choose_again(case, first)? {
                again if again.best.is_some() || again.is_miscount() => again,
                _ => {
                    refined.choice.disown();
                    break;
                }
            },
        };
        refined.steps += 1;
    }

    if refined.choice.status == Status::Unresolved
        && refined.steps > 0
        && let Some(minimum) = resolved_minimum(case, effort, progress)
    {
        refined.choice = Choice::of(minimum);
    }
    refined.choice.advise_on_quadrature();
    Ok(refined)
}

/// A descent may keep a spike of the integrand between the nodes of every rule. Other starts may miss the spike.
fn resolved_minimum(case: Case, effort: Effort, progress: Progress) -> Option<Candidate> {
    let mut search = Search::new(case);
    search.descend_around(effort, progress);
    search.candidates().into_iter().find(|root| root.is_smooth_minimum() && root.grade() <= Grade::Slight)
}

/// The root of the same kind that a finer case has near `root`. `first` is its descent from there.
fn follow(case: Case, root: &Candidate, first: &DescentEnd) -> Option<Candidate> {
    let mut search = Search::new(case);
    let k = if root.kind == Kind::Minimum { search.add_end(first.clone()) } else { search.newton_from(root.x.clone()) };
    search.verdict(k?).clone().ok().filter(|same| same.kind == root.kind && same.shape.flaw().is_none())
}
