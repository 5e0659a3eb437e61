//! Products of roots of numbers in lowest terms: 2/√8 · √5 becomes √10/2.

use std::collections::BTreeMap;

use rug::ops::Pow;
use rug::{Integer, Rational};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::fault::Fault;
use super::{Num, Numbers};
use crate::limits;

/// Bases with their exponents.
pub(super) type Roots = SmallVec<[(Num, Num); 2]>;

/// Remembers simplifications, since an expansion asks for the same few again and again.
#[derive(Clone, Debug, Default)]
pub(super) struct Radicals(FxHashMap<Roots, (Num, Roots)>);

impl Radicals {
    /// A rational coefficient, and at most one root of an integer for each index.
    pub fn simplify(&mut self, numbers: &mut Numbers, roots: Roots) -> Result<(Num, Roots), Fault> {
        if let Some(known) = self.0.get(&roots) {
            return Ok(known.clone());
        }
        let mut coefficient = Rational::from(1);
        let mut radicands: BTreeMap<u32, Integer> = BTreeMap::new();
        for &(base, exponent) in &roots {
            let (p, q) = numbers.fraction(exponent).ok_or(Fault::Exponent)?;
            let (numerator, denominator) = numbers.value(base).into_owned().into_numer_denom();
            if numerator < 0 {
                return Err(Fault::NotReal);
            }
            for (integer, p) in [(numerator, p), (denominator, -p)] {
                let bits = u64::from(integer.significant_bits()) * u64::from(p.unsigned_abs().max(q as u32));
                if bits > 2 * u64::from(limits::NUMBER_BITS) {
                    return Err(Fault::Number);
                }
                numbers.work += 20 + bits as usize / 8;
                coefficient *= Rational::from(&integer).pow(p.div_euclid(q));
                let mut inside = integer.pow(p.rem_euclid(q) as u32);
                let radicand = radicands.entry(q as u32).or_insert_with(|| 1.into());
                if q == 2 {
                    let common = radicand.clone().gcd(&inside);
                    *radicand /= &common;
                    inside /= &common;
                    coefficient *= common;
                }
                *radicand *= inside;
                if radicand.significant_bits() > limits::NUMBER_BITS {
                    return Err(Fault::Number);
                }
            }
        }
        let mut left = Roots::new();
        for (index, mut radicand) in radicands {
            coefficient *= take_out_powers(&mut radicand, index);
            if radicand != 1 {
                left.push((numbers.intern(radicand.into()), numbers.ratio(1, index.into())));
            }
        }
        let simplified = (numbers.intern(coefficient), left);
        self.0.insert(roots, simplified.clone());
        Ok(simplified)
    }
}

/// Divides out the `index`-th powers that trial division finds, and returns their root.
fn take_out_powers(radicand: &mut Integer, index: u32) -> Integer {
    let (mut outside, mut rest) = (Integer::from(1), std::mem::replace(radicand, 1.into()));
    for factor in 2..1000u32 {
        if rest.is_divisible_u(factor) && rest != 0 {
            let count = rest.remove_factor_mut(&factor.into());
            outside *= Integer::from(factor).pow(count / index);
            *radicand *= Integer::from(factor).pow(count % index);
        }
    }
    match rest.clone().root_rem(Integer::new(), index) {
        (root, remainder) if remainder == 0 => outside *= root,
        _ => *radicand *= rest,
    }
    outside
}
