//! What `check` returns.

use super::counted::Counted;
use super::invariance::is_invariant;
use super::remedies::remedies;
use crate::error::Result;
use crate::gap::settle;
use crate::language::Document;
use crate::print::{Notation, symbol_name};
use crate::progress::Progress;
use crate::roots::Verdict;
use crate::solve::Row;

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
    /// The equations that add nothing to the rank of those before them.
    pub dependent: Vec<String>,
    /// The equations that reduce to a constant other than zero, alone or with those before them.
    pub impossible: Vec<String>,
    /// The independent equations that come after every unknown is fixed.
    pub surplus: Vec<String>,
    /// A choice of unknowns that the equations leave free.
    pub free: Vec<String>,
    /// What would make the system determined. A change in backticks was tried, and then `solve` gave a curve.
    pub remedies: Vec<String>,
}

impl Check {
    pub(crate) fn of(document: &Document, progress: Progress) -> Result<Self> {
        let counted = Counted::new(settle(document, progress)?)?;
        let Counted { filler, gap, rank } = &counted;
        let model = &filler.model;
        let arena = &model.formulation.arena;
        let equations = |pick: fn(&Row) -> bool| {
            let picked = rank.rows.iter().enumerate().filter(|(_, row)| pick(row));
            picked.map(|(k, _)| model.equation(k).spelt(arena, Notation::Text)).collect()
        };
        let unknown = |&j: &usize| symbol_name(arena, model.formulation.unknowns.symbols()[j], Notation::Text);

        let verdict = Verdict::of(rank);
        Ok(Self {
            equations: model.equations(),
            unknowns: model.unknowns(),
            rank: rank.rank,
            verdict,
            invariant: filler.with_case(gap, is_invariant),
            zero: equations(|row| *row == Row::Zero),
            dependent: equations(|row| *row == Row::Dependent),
            impossible: equations(|row| matches!(row, Row::Impossible { .. })),
            surplus: equations(|row| *row == Row::Surplus),
            free: rank.free.iter().map(unknown).collect(),
            remedies: if verdict == Verdict::Determined { Vec::new() } else { remedies(document, &counted, progress) },
        })
    }
}
