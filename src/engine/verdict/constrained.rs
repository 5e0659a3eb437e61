//! The evidence about a point of a selection: a root is a minimum if the Hessian of the Lagrange
//! function is positive on the moves that its rows allow.

use super::evidence::{Evidence, Examined};
use super::sharpen::{Sharpened, sharpen};
use super::tolerance::row_kinds;
use super::{Estimate, Objection, Regularity, Support};
use crate::base::number::{Blurred, DOUBLE_BITS, Double, FLOAT_BITS, Real};
use crate::engine::case::Case;
use crate::engine::model::{Lagrange, Selection};
use crate::numerics::{Approach, Definiteness, Hessian, Sense, Stiffness, TOLERANCE};

/// A pivot below this share of the typical one may owe its sign to where rounding left the point.
pub(super) const WEAK_PIVOT: f64 = 1e-9;
/// A multiplier below this share of its scale may be zero: its inequality only touches.
const IDLE_FORCE: f64 = 1e-9;

/// `blurred` is the point with its uncertainty, and `is_smooth` says whether L is smooth there.
pub(super) fn examine(
    case: Case,
    selection: &Selection,
    estimate: Estimate,
    blurred: &[Blurred],
    is_smooth: bool,
) -> Result<Examined, Objection> {
    let Estimate { x, residual, support } = estimate;
    let is_smooth = is_smooth && are_rows_smooth(case, selection, blurred);
    match support {
        Support::Descent(minimum) if is_smooth && is_plainly_regular(case, minimum.approach, minimum.stiffness) => {
            let hessian = Some(Definiteness::Positive);
            let evidence =
                Evidence { value: minimum.value, regularity: Regularity::Regular, hessian, is_smooth, response: None };
            Ok(Examined { x, residual, evidence, polygon: minimum.polygon, stiffness: minimum.stiffness })
        }
        support if is_smooth => {
            let root = sharpen(case, &x, &support, true).ok_or(Objection::NoRoot)?;
            examine_root(case, selection, root, residual)
        }
        _ => Err(Objection::Corner),
    }
}

/// Whether the end of a descent needs no closer look. One in double-doubles can trust weaker pivots.
pub(crate) fn is_plainly_regular(case: Case, approach: Approach, stiffness: Stiffness) -> bool {
    let weakest = if case.model.needs_doubles() { WEAK_PIVOT * WEAK_PIVOT } else { WEAK_PIVOT };
    approach != Approach::Slow && stiffness.least >= weakest * stiffness.typical
}

fn are_rows_smooth(case: Case, selection: &Selection, blurred: &[Blurred]) -> bool {
    if selection.working.is_empty() || case.model.formulation.is_polynomial() {
        return true;
    }
    let values = Lagrange::new(case.model, case.rounded_inputs(), selection, FLOAT_BITS).values(blurred);
    selection.working.iter().all(|&i| values[i].is_smooth() || selection.corners.binary_search(&i).is_ok())
}

fn examine_root(case: Case, selection: &Selection, root: Sharpened, residual: f64) -> Result<Examined, Objection> {
    let count = case.model.unknowns();
    let (x, multipliers) = root.x.split_at(count);
    let (scales, multiplier_scales) = case.instance.scales.split_at(count);
    let mut lagrange = Lagrange::<Double>::new(case.model, case.rounded_inputs(), selection, DOUBLE_BITS);
    let mut forces = vec![None; lagrange.rows()];
    selection.working.iter().zip(multipliers).for_each(|(&i, &multiplier)| forces[i] = Some(multiplier));
    let mut expansion = lagrange.blank();
    lagrange.expand(x, &forces, &mut expansion);

    for sliding in &selection.sliding {
        forces[sliding.row].iter().for_each(|force| sliding.stiffen(force, &mut expansion));
    }

    // An inequality must push, and one that hardly does may be left.
    let kinds = row_kinds(case.model, lagrange.ranges());
    let mut firm = Vec::new();
    for ((&i, multiplier), scale) in selection.working.iter().zip(multipliers).zip(multiplier_scales) {
        let force = if kinds[i].sense == Sense::Zero { 1.0 } else { multiplier.to_f64() / scale };
        if force < -IDLE_FORCE {
            return Err(Objection::NoRoot);
        }
        firm.extend((force > IDLE_FORCE).then_some(i));
    }

    let held: Vec<usize> = selection.held.iter().map(|held| held.unknown).collect();
    let mut hessian = Hessian::reduced(expansion, scales, &firm, &held);
    let mut definiteness = hessian.definiteness();
    let mut regularity = root.regularity;
    let presses = firm.iter().any(|&i| kinds[i].sense != Sense::Zero);
    if definiteness == Definiteness::Semidefinite
        || (definiteness != Definiteness::Positive && firm.len() < selection.working.len())
    {
        regularity = Regularity::Singular;
        // An idle bound may forbid the moves along which L falls.
        if definiteness == Definiteness::Indefinite {
            definiteness = Definiteness::Mixed;
        }
    } else if definiteness == Definiteness::Negative && presses {
        // L rises away from a bound that pushes, so it is no maximum.
        definiteness = Definiteness::Mixed;
    }

    let value =
        case.model.values(case.rounded_inputs(), DOUBLE_BITS).map_or(f64::NAN, |mut values| values.at(x).to_f64());
    Ok(Examined {
        x: root.x.iter().map(Real::to_f64).collect(),
        residual: if residual <= TOLERANCE { residual } else { 0.0 },
        evidence: Evidence { value, regularity, hessian: Some(definiteness), is_smooth: true, response: None },
        polygon: lagrange.evaluator.polygon(0),
        stiffness: hessian.stiffness(),
    })
}
