//! How nearly a constraint must hold.

use std::ops::Range;

use crate::algebra::language::Extent;
use crate::algebra::syntax::Relation;
use crate::base::number::Real;
use crate::calculus::formulation::Instance;
use crate::engine::model::Model;
use crate::numerics::{RowKind, Sense, SparseRows};

/// What is promised, at indices and between the sites along the curve. A constraint whose own size is
/// below 1 holds to that share of its size.
pub(super) const AT_ROWS: f64 = 1e-9;
const BETWEEN_SITES: f64 = 1e-6;
/// Nothing holds more nearly than rounding allows, which is this share of the terms of a row.
const ROUNDING: f64 = 2e-14;
/// A proof along the curve allows for the rounding of the answer, and may overrate that so many times.
const GRAINS: f64 = 16.0;

/// For the condition of this number, which has these of the rows at `x`.
pub(crate) fn tolerance<T: Real>(
    model: &Model,
    condition: usize,
    rows: &SparseRows<T>,
    own: Range<usize>,
    x: &[f64],
    instance: &Instance,
) -> f64 {
    let scales = &instance.scales;
    let largest = |reach: &dyn Fn(usize) -> f64| {
        let of_row = |i| rows.row(i).map(|(j, entry)| entry.to_f64().abs() * reach(j)).sum::<f64>();
        own.clone().map(of_row).fold(0.0, f64::max)
    };
    let size = largest(&|j| scales[j]) / model.row_stiffening(condition);
    let is_along = model.formulation.conditions.imposed[condition].extent == Extent::Everywhere;
    let promised = if is_along { BETWEEN_SITES } else { AT_ROWS } * if size > 0.0 { size.min(1.0) } else { 1.0 };
    let grain = if is_along { GRAINS * instance.grain / instance.length } else { 0.0 };
    promised.max(largest(&|j| ROUNDING * (x[j].abs() + scales[j]) + grain * scales[j]))
}

pub(crate) fn sense(relation: Relation) -> Sense {
    if relation == Relation::Equal { Sense::Zero } else { Sense::NotNegative }
}

/// The kind of each row, if the conditions have these.
pub(crate) fn row_kinds(model: &Model, ranges: &[Range<usize>]) -> Vec<RowKind> {
    let conditions = model.formulation.conditions.imposed.iter().zip(ranges);
    conditions
        .flat_map(|(own, rows)| rows.clone().map(|_| RowKind { sense: sense(own.relation), group: own.stated }))
        .collect()
}
