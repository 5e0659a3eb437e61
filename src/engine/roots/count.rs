//! Counting equations against unknowns, by the rank of the Jacobian at generic points.

use super::constrained::generic_selection;
use super::starts::generic_points;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::number::{DOUBLE_BITS, Double, widened};
use crate::engine::case::Case;
use crate::numerics::{DENSE, Rank, Row};

/// A product below this may have derivatives that underflow, and its equations would pass for zero.
const LEAST_PRODUCT: f64 = 1e-250;

/// Whether the equations fix the unknowns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// There are as many independent equations as unknowns.
    Determined,
    /// Some unknowns are left free.
    Underdetermined,
    /// There are more independent equations than unknowns.
    Overdetermined,
    /// An equation reduces to a constant other than zero.
    Inconsistent,
}

impl Verdict {
    /// As in the JSON output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Determined => "determined",
            Self::Underdetermined => "underdetermined",
            Self::Overdetermined => "overdetermined",
            Self::Inconsistent => "inconsistent",
        }
    }

    pub(crate) fn of(rank: &Rank) -> Self {
        if rank.rows.iter().any(|row| matches!(row, Row::Impossible { .. })) {
            Self::Inconsistent
        } else if !rank.free.is_empty() {
            Self::Underdetermined
        } else if rank.rows.contains(&Row::Surplus) {
            Self::Overdetermined
        } else {
            Self::Determined
        }
    }
}

/// The error of a Gauss sum has a rank of its own, which the integral lacks. So the rank is taken by
/// a rule whose error is lost in rounding, unless the problem's own rule gives a lower one.
pub(crate) fn rank(case: Case) -> Result<Rank> {
    if !case.model.formulation.is_plain() && case.selection.is_none() {
        return rank(generic_selection(case).selected.case(case));
    }
    let Some(exacting) = case.model.exacting() else { return rank_by_own_rule(case) };
    match (rank_by_own_rule(case.by(exacting)), case.model.formulation.may_refine) {
        (Ok(exact), true) => Ok(exact),
        (Ok(exact), false) => rank_by_own_rule(case).map(|own| if own.rank < exact.rank { own } else { exact }),
        (Err(_), _) => rank_by_own_rule(case),
    }
}

fn rank_by_own_rule(case: Case) -> Result<Rank> {
    let model = case.model;
    let mut fine = case.precise_system::<Double>(DOUBLE_BITS)?;
    let mut coarse = case.system();

    // In a small system the handles get their pivots first, so that coordinates are the ones left free.
    let mut columns: Vec<usize> = (0..case.unknowns()).collect();
    if case.unknowns() <= DENSE {
        model.formulation.unknowns.report_order().into_iter().enumerate().for_each(|(turn, j)| columns[j] = turn);
    }

    let mut product = model.formulation.is_product().then(|| case.evaluator());
    let is_in_range = |x: &Vec<f64>| product.as_mut().is_none_or(|l| l.evaluate(x).value.abs() > LEAST_PRODUCT);
    let mut ranks = generic_points(case).filter(is_in_range).filter_map(|x| {
        let mut linear = fine.take_linear(&widened(&x));
        if case.unknowns() <= DENSE {
            linear.turns.clear();
        }
        let columns = if linear.turns.is_empty() { columns.clone() } else { linear.turns.clone() };
        Rank::at(linear, coarse.take_linear(&x), &case.instance.scales, &columns)
    });

    let first = ranks.next().ok_or_else(|| {
        Error::new(ErrorKind::Value, "L or its derivatives have no finite value on any curve that was tried")
            .with_hint("look for a root or logarithm of a negative number, a division by zero, or a product beyond the range of floats")
            .at(&model.formulation.span)
    })?;
    Ok(if first.is_full() { first } else { ranks.take(1).fold(first, Rank::with) })
}
