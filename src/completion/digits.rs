//! `--digits N`: a root to any precision, from the exact input.

use rug::Float;

use super::plan::{Gap, Plan};
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::model::System;
use crate::numeric::{Big, Number, Real};
use crate::solve::{certify, refine};

/// The digits of each unknown in the order of reports, and whether an interval test has proved them.
pub(super) struct Digits {
    pub values: Vec<String>,
    pub is_certified: bool,
}

impl Plan {
    /// `None` if Newton's method does not converge fast, as at a singular root.
    pub fn digits(&self, gap: &Gap, root: &[f64], count: usize) -> Result<Option<Digits>> {
        if !(1..=limits::DIGITS).contains(&count) || count.max(50) * root.len() > limits::DIGITS_IN_ALL {
            return Err(Error::new(ErrorKind::Limit, format!("cannot give {count} digits of {} unknowns", root.len()))
                .with_hint(format!(
                    "ask for 1 to {} digits, and at most {} in all",
                    limits::DIGITS,
                    limits::DIGITS_IN_ALL
                )));
        }
        // The spare bits serve unknowns that are far smaller than the gap, and ill-conditioned systems.
        let tightness = (count as f64 * std::f64::consts::LOG2_10) as u32 + 160;
        let (model, bits) = (&self.model, tightness + 160);
        let mut x: Vec<Big> = root.iter().map(|&x| Big::from_f64(x)).collect();
        // Newton's method doubles the digits, so the early steps need few.
        for goal in (0..12).rev().map(|halvings| (tightness + 20) >> halvings).filter(|&goal| goal > 150) {
            let mut system = System::new(model, model.precise_knowns(&gap.ends, goal + 140)?, goal + 140);
            let Some(refined) = refine(&mut system, &x, &gap.scales, goal + 140, goal) else { return Ok(None) };
            x = refined;
        }
        let mut bounds = System::new(model, model.precise_knowns(&gap.ends, bits)?, bits);
        let is_certified = certify(&mut bounds, &x, &gap.scales, tightness).is_some();
        let radius = |j: usize| Float::with_val(64, x[j].to_f64().abs() + gap.scales[j]) >> tightness;
        let values = self.header.order.iter().map(|&j| decimal(&x[j].0, &radius(j), count)).collect();
        Ok(Some(Digits { values, is_certified }))
    }
}

/// `x` to `count` significant digits, or to as many as its error `radius` leaves. Zero if it leaves none.
fn decimal(x: &Float, radius: &Float, count: usize) -> String {
    let spare = x.get_exp().zip(radius.get_exp()).map_or(0, |(x, radius)| x - radius - 8);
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
