//! `--digits N`: a root to any precision, from the exact input.

use rug::Float;

use crate::base::error::{Error, ErrorKind, Result};
use crate::base::limits;
use crate::base::monitor::{Progress, Stage};
use crate::base::number::{Big, Real, widened};
use crate::engine::case::Case;
use crate::numerics::{certify, refine};

/// The box of the proof is this many bits tighter than the digits, for unknowns far smaller than the gap.
const TIGHTER_BITS: u32 = 160;
/// The root is refined this many bits beyond that box.
const INSIDE_BITS: u32 = 20;
/// The arithmetic has this many bits beyond the goal of a refinement, for ill-conditioned systems.
const SPARE_BITS: u32 = 140;
/// A refinement to fewer bits than this would save nothing.
const LEAST_GOAL_BITS: u32 = 150;
/// The last digit that is printed lies this many bits above the error.
const MARGIN_BITS: i32 = 8;
/// Fewer digits than this cost as much as this many.
const CHEAPEST_DIGITS: usize = 50;

pub(crate) struct Digits {
    /// Of each unknown and multiplier, in the order of reports.
    pub values: Vec<String>,
    /// Whether an interval test has proved them.
    pub is_certified: bool,
}

/// `None` if Newton's method does not converge fast, as at a singular root.
pub(crate) fn digits(case: Case, root: &[f64], count: usize, progress: Progress) -> Result<Option<Digits>> {
    if !(1..=limits::DIGITS).contains(&count) || count.max(CHEAPEST_DIGITS) * root.len() > limits::DIGITS_IN_ALL {
        return Err(Error::new(ErrorKind::Limit, format!("cannot give {count} digits of {} unknowns", root.len()))
            .with_hint(format!(
                "ask for 1 to {} digits, and at most {} in all",
                limits::DIGITS,
                limits::DIGITS_IN_ALL
            )));
    }
    let case = case.as_given();
    let scales = &case.instance.scales;
    let tightness = (count as f64 * std::f64::consts::LOG2_10) as u32 + TIGHTER_BITS;

    // Newton's method doubles the digits, so the early steps need few.
    let halved = std::iter::successors(Some(tightness + INSIDE_BITS), |goal| Some(goal / 2));
    let goals: Vec<u32> = halved.take_while(|&goal| goal > LEAST_GOAL_BITS).collect();
    let report = |done| progress(Stage { name: "doublings of the digits", done, total: goals.len() + 1 });
    let mut x: Vec<Big> = widened(root);
    for (done, &goal) in goals.iter().rev().enumerate() {
        report(done);
        let bits = goal + SPARE_BITS;
        let Some(refined) = refine(&mut case.precise_system(bits)?, &x, scales, bits, goal) else { return Ok(None) };
        x = refined;
    }

    report(goals.len());
    let mut bounds = case.precise_system(tightness + INSIDE_BITS + SPARE_BITS)?;
    let is_certified = certify(&mut bounds, &x, scales, tightness).is_some();
    let radius = |j: usize| Float::with_val(64, x[j].to_f64().abs() + scales[j]) >> tightness;
    let order = case.model.formulation.unknowns.report_order();
    let mut values: Vec<String> = order.into_iter().map(|j| decimal(&x[j].0, &radius(j), count)).collect();
    if let Some(selection) = case.selection {
        let conditions = case.model.formulation.conditions.imposed.iter().zip(case.model.row_ranges(&selection.sites));
        for (condition, rows) in conditions.filter(|(condition, _)| !condition.adapts()) {
            let multiplier = |j: usize| decimal(&(x[j].0.clone() * condition.sense()), &radius(j), count);
            let place = |row| selection.working.binary_search(&row).ok().map(|k| case.model.unknowns() + k);
            values.extend(rows.map(|row| place(row).map_or("0".into(), multiplier)));
        }
    }
    Ok(Some(Digits { values, is_certified }))
}

/// `x` to `count` significant digits, or to as many as its error `radius` leaves. Zero if it leaves none.
fn decimal(x: &Float, radius: &Float, count: usize) -> String {
    let spare = x.get_exp().zip(radius.get_exp()).map_or(0, |(x, radius)| x - radius - MARGIN_BITS);
    let count = count.min((f64::from(spare) * std::f64::consts::LOG10_2).max(0.0) as usize);
    if count == 0 {
        return "0".into();
    }

    let (is_negative, digits, exponent) = x.to_sign_string_exp(10, Some(count));
    let unsigned = match exponent.unwrap_or(0) {
        point @ -8..=0 => format!("0.{}{digits}", "0".repeat(-point as usize)),
        point if point as usize == digits.len() => digits,
        point if (1..digits.len() as i32).contains(&point) => {
            format!("{}.{}", &digits[..point as usize], &digits[point as usize..])
        }
        point => format!("0.{digits}e{point}"),
    };
    if is_negative { format!("-{unsigned}") } else { unsigned }
}
