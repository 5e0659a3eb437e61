//! Changes to a problem that is not determined. Each is tried as a user would make it, from its text.

use super::counted::Counted;
use crate::algebra::expr::Symbol;
use crate::algebra::language::{Document, Scheme};
use crate::algebra::print::{Notation, symbol_name};
use crate::base::error::Result;
use crate::base::monitor::{Progress, SILENT, Stage};
use crate::engine::gap::{Prior, fill, settle};
use crate::engine::roots::Verdict;
use crate::engine::status::Status;

/// A system whose Newton step takes more operations than this is too slow to try many changes on.
const MOST_OPERATIONS: usize = 2_000_000;
/// More constraints than this are no remedy that a user would type.
const MOST_CONSTRAINTS: usize = 8;
/// How many pieces more or fewer are tried.
const MOST_PIECES_AWAY: usize = 4;

/// Entries to add or to replace.
struct Change {
    verb: &'static str,
    entries: Vec<String>,
}

impl Change {
    fn using(entry: String) -> Self {
        Self { verb: "use", entries: vec![entry] }
    }

    /// Whether the problem is then determined, and `solve` gives a curve.
    fn works(&self, document: &Document) -> bool {
        let attempt = || -> Result<bool> {
            let mut changed = document.clone();
            self.entries.iter().try_for_each(|entry| changed.set("a remedy", entry))?;
            let counted = Counted::new(settle(&changed, SILENT)?)?;
            Ok(counted.verdict() == Verdict::Determined
                && fill(&counted.filler, &counted.gap, Prior::default(), SILENT)?.choice.status == Status::Solved)
        };
        attempt().unwrap_or(false)
    }
}

/// Of each kind of change, the first that works. If none does, general advice.
pub(super) fn remedies(document: &Document, counted: &Counted, progress: Progress) -> Vec<String> {
    let model = &counted.filler.model;
    let verdict = counted.verdict();
    let mut remedies = Vec::new();
    if model.cost() < MOST_OPERATIONS {
        let other = if model.formulation.is_stationary() { Scheme::Paper } else { Scheme::Stationary };
        let kinds = [
            if verdict == Verdict::Underdetermined { constraints(counted) } else { Vec::new() },
            other_pieces(model.formulation.space.pieces),
            vec![Change::using(format!("scheme = {}", other.name()))],
        ];
        let total = kinds.len();
        for (done, changes) in kinds.into_iter().enumerate() {
            progress(Stage { name: "kinds of remedy", done, total });
            let working = changes.into_iter().find(|change| change.works(document));
            remedies.extend(working.map(|change| format!("{} `{}`", change.verb, change.entries.join("` and `"))));
        }
    }

    if remedies.is_empty() {
        let unmet = counted.rows.as_ref().filter(|rows| !rows.impossible.is_empty());
        remedies.push(match verdict {
            Verdict::Underdetermined => {
                let constraints = match counted.rank.free.len() {
                    1 => "a constraint".to_owned(),
                    count => format!("{count} constraints"),
                };
                format!("add {constraints}, or a term such as sum(i, norm2(I_<i,2>)) that feels every point")
            }
            _ if unmet.is_some_and(|rows| rows.is_proved) => {
                "loosen or remove a constraint that is named impossible".into()
            }
            _ if unmet.is_some() => {
                "loosen or remove a constraint that is not met, or give a `start` that meets it".into()
            }
            Verdict::Overdetermined => "remove a constraint, or use fewer distinct invariants in L".into(),
            _ => "L is linear in some direction, so it has no stationary point; add a term that bounds it".into(),
        });
    }
    remedies
}

/// Constraints on the unknowns that are left free. At a root more may be free than at generic points,
/// as when points slide along a straight line, so then on the x or the y of every point.
fn constraints(counted: &Counted) -> Vec<Change> {
    let formulation = &counted.filler.model.formulation;
    let unknowns = &formulation.unknowns;
    let name = |symbol| symbol_name(&formulation.arena, symbol, Notation::Text);
    let constraint = |&j: &usize| match unknowns.symbols()[j] {
        unknown @ Symbol::Coordinate(m, axis) => {
            let [before, after] = [m - 1, m + 1].map(|m| name(Symbol::Coordinate(m, axis)));
            format!("constraint {} = ({before} + {after})/2", name(unknown))
        }
        unknown => format!("constraint {} = 1", name(unknown)),
    };

    let along_axes = formulation.dim().axes().map(|axis| unknowns.along(axis).collect());
    let free = counted.rank.free.iter().copied().filter(|&j| j < unknowns.shaping()).collect();
    let choices = [free].into_iter().chain(along_axes);
    let is_fit =
        |choice: &Vec<usize>| (1..=MOST_CONSTRAINTS).contains(&choice.len()) && choice.len() < unknowns.count();
    choices
        .filter(is_fit)
        .map(|choice| Change { verb: "add", entries: choice.iter().map(constraint).collect() })
        .collect()
}

fn other_pieces(pieces: usize) -> Vec<Change> {
    let nearby = (1..=MOST_PIECES_AWAY).flat_map(|step| [pieces.saturating_sub(step), pieces + step]);
    let counts = nearby.chain((pieces > MOST_PIECES_AWAY + 1).then_some(1)).filter(|&count| count > 0);
    counts.map(|count| Change::using(format!("pieces = {count}"))).collect()
}
