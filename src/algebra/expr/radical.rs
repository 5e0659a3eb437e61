//! Products of roots of numbers in lowest terms: 2/√8 · √5 becomes √10/2.

use std::collections::BTreeMap;

use rug::ops::Pow;
use rug::{Integer, Rational};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::fault::Fault;
use super::{Num, Numbers};
use crate::base::limits;

/// Trial division stops here. A larger prime leaves a root only if all the rest is a perfect power.
const TRIAL_DIVISORS: u32 = 1000;

/// Bases with their exponents.
pub(super) type Roots = SmallVec<[(Num, Num); 2]>;

/// A rational coefficient, and at most one root of an integer for each index.
#[derive(Clone, Debug)]
pub(super) struct LowestTerms {
    pub coefficient: Num,
    pub roots: Roots,
}

/// Remembers simplifications, since an expansion asks for the same few again and again.
#[derive(Clone, Debug, Default)]
pub(super) struct Radicals(FxHashMap<Roots, LowestTerms>);

impl Radicals {
    pub fn simplify(&mut self, numbers: &mut Numbers, roots: Roots) -> Result<LowestTerms, Fault> {
        if let Some(known) = self.0.get(&roots) {
            return Ok(known.clone());
        }

        // Gather numerators and denominators under one root for each index.
        let mut product = RadicalProduct { coefficient: Rational::from(1), radicands: BTreeMap::new() };
        for &(base, exponent) in &roots {
            let (p, q) = numbers.fraction(exponent).ok_or(Fault::Exponent)?;
            let (numerator, denominator) = numbers.value(base).into_owned().into_numer_denom();
            if numerator < 0 {
                return Err(Fault::NotReal);
            }
            product.multiply(numbers, numerator, p, q)?;
            product.multiply(numbers, denominator, -p, q)?;
        }

        // Move perfect powers out of the roots.
        let RadicalProduct { mut coefficient, radicands } = product;
        let mut left = Roots::new();
        for (index, mut radicand) in radicands {
            coefficient *= take_out_powers(&mut radicand, index);
            if radicand != 1 {
                left.push((numbers.intern(radicand.into()), numbers.ratio(1, index.into())));
            }
        }

        let simplified = LowestTerms { coefficient: numbers.intern(coefficient), roots: left };
        self.0.insert(roots, simplified.clone());
        Ok(simplified)
    }
}

/// coefficient × Π radicand^(1/index).
struct RadicalProduct {
    coefficient: Rational,
    /// By index.
    radicands: BTreeMap<u32, Integer>,
}

impl RadicalProduct {
    /// Multiplies by `base ^ (p/q)`, where q is positive.
    fn multiply(&mut self, numbers: &mut Numbers, base: Integer, p: i32, q: i32) -> Result<(), Fault> {
        let bits = u64::from(base.significant_bits()) * u64::from(p.unsigned_abs().max(q as u32));
        if bits > 2 * u64::from(limits::NUMBER_BITS) {
            return Err(Fault::Number);
        }
        numbers.work += 20 + bits as usize / 8;

        // The whole part of the exponent stays outside the root.
        self.coefficient *= Rational::from(&base).pow(p.div_euclid(q));
        let mut inside = base.pow(p.rem_euclid(q) as u32);

        // √(ga)·√(gb) is g·√(ab), even where g is too large for trial division.
        let radicand = self.radicands.entry(q as u32).or_insert_with(|| 1.into());
        if q == 2 {
            let common = radicand.clone().gcd(&inside);
            *radicand /= &common;
            inside /= &common;
            self.coefficient *= common;
        }
        *radicand *= inside;
        if radicand.significant_bits() > limits::NUMBER_BITS {
            return Err(Fault::Number);
        }
        Ok(())
    }
}

/// Divides out the `index`-th powers that trial division finds, and returns their root.
fn take_out_powers(radicand: &mut Integer, index: u32) -> Integer {
    let mut outside = Integer::from(1);
    let mut rest = std::mem::replace(radicand, 1.into());
    for factor in 2..TRIAL_DIVISORS {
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
