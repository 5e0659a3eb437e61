//! What `check` returns.

use std::ops::Range;

use super::counted::Counted;
use super::remedies::remedies;
use crate::algebra::language::Document;
use crate::algebra::print::{Notation, symbol_name};
use crate::algebra::syntax::Relation;
use crate::base::error::Result;
use crate::base::monitor::Progress;
use crate::calculus::formulation::{Condition, Formulation};
use crate::engine::gap::settle;
use crate::engine::model::Selection;
use crate::engine::roots::{Verdict, is_invariant};
use crate::numerics::Row;

/// The result of [`Problem::check`](crate::Problem::check).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    /// The number of equations, whether or not they say anything.
    pub equations: usize,
    /// The number of unknowns.
    pub unknowns: usize,
    /// The rank of the Jacobian at generic points.
    pub rank: usize,
    /// What follows from these.
    pub verdict: Verdict,
    /// Whether L is unchanged by rigid motions.
    pub invariant: bool,
    /// The equations that are identically zero.
    pub zero: Vec<String>,
    /// The equations that add nothing to the rank of those before them, and the constraints that others imply.
    pub dependent: Vec<String>,
    /// The equations that reduce to a constant other than zero, alone or with those before them, and the
    /// constraints that no curve was found to meet.
    pub impossible: Vec<String>,
    /// Those of them that rest on a search alone, so that some curve may meet them after all.
    pub unproved: Vec<String>,
    /// The independent equations that come after every unknown is fixed.
    pub surplus: Vec<String>,
    /// A choice of unknowns that the equations leave free.
    pub free: Vec<String>,
    /// The number of constraints as they were stated, with each point to pass through.
    pub constraints: usize,
    /// The number of scalar equations among them that have multipliers. They count among the equations too.
    pub equalities: usize,
    /// The number of scalar inequalities. One along the curve counts once.
    pub inequalities: usize,
    /// The number of motions of the whole curve that change neither L nor a constraint. Solving holds an unknown for each.
    pub symmetries: usize,
    /// What would make the system determined. A change in backticks was tried, and then `solve` gave a curve.
    pub remedies: Vec<String>,
    /// On how the problem was read.
    pub notes: Vec<String>,
}

impl Check {
    pub(crate) fn of(document: &Document, progress: Progress) -> Result<Self> {
        let mut document = document.clone();
        document.has_generic_functions = true;
        let document = &document;
        let counted = Counted::new(settle(document, progress)?)?;
        let Counted { filler, gap, rank, rows } = &counted;
        let model = &filler.model;
        let Formulation { arena, conditions, unknowns, .. } = &model.formulation;
        let text = |&stated: &usize| conditions.stated[stated].text.clone().unwrap_or_default();

        // Beyond the unknowns, a row or column of the system is that of a constraint.
        let selection = rows.as_ref().map_or_else(Selection::default, |rows| rows.selection.clone());
        let ranges = model.row_ranges(&selection.sites);
        let constraint = |k: usize| {
            let row = *selection.working.get(k.checked_sub(model.equations())?)?;
            Some(text(&conditions.imposed[ranges.partition_point(|rows| rows.end <= row)].stated))
        };
        let equations = |pick: fn(&Row) -> bool, stated: Option<&Vec<usize>>| {
            let picked = rank.rows.iter().enumerate().filter(|(_, row)| pick(row));
            let name = |(k, _)| constraint(k).unwrap_or_else(|| model.equation(k).spelt(arena, Notation::Text));
            let mut names: Vec<String> = picked.map(name).chain(stated.into_iter().flatten().map(text)).collect();
            names.dedup();
            names
        };
        let unknown = |&j: &usize| match unknowns.symbols().get(j) {
            Some(&symbol) => symbol_name(arena, symbol, Notation::Text),
            None => format!("the multiplier of {}", constraint(j).unwrap_or_default()),
        };
        let count = |(condition, rows): (&Condition, &Range<usize>)| if condition.adapts() { 1 } else { rows.len() };
        let with = |is_equation: bool| {
            let own = conditions
                .imposed
                .iter()
                .zip(&ranges)
                .filter(|(own, _)| (own.relation == Relation::Equal) == is_equation);
            own.map(count).sum()
        };

        let verdict = counted.verdict();
        Ok(Self {
            equations: rank.rows.len() + rows.as_ref().map_or(0, |rows| rows.left_out),
            unknowns: model.unknowns() + selection.working.len(),
            rank: rank.rank,
            verdict,
            invariant: filler.with_case(gap, is_invariant),
            zero: equations(|row| *row == Row::Zero, None),
            dependent: equations(|row| *row == Row::Dependent, rows.as_ref().map(|rows| &rows.dependent)),
            impossible: equations(
                |row| matches!(row, Row::Impossible { .. }),
                rows.as_ref().map(|rows| &rows.impossible),
            ),
            unproved: equations(|_| false, rows.as_ref().filter(|rows| !rows.is_proved).map(|rows| &rows.impossible)),
            surplus: equations(|row| *row == Row::Surplus, None),
            free: rank.free.iter().map(unknown).collect(),
            constraints: conditions.stated.iter().filter(|stated| stated.text.is_some()).count(),
            equalities: with(true),
            inequalities: with(false),
            symmetries: selection.held.len(),
            remedies: if verdict == Verdict::Determined { Vec::new() } else { remedies(document, &counted, progress) },
            notes: Vec::new(),
        })
    }
}
