//! Exact rationals behind small handles.

use std::borrow::Cow;
use std::cmp::Ordering;

use rug::Rational;
use rug::ops::Pow;
use rustc_hash::FxHashMap;

use crate::base::limits;

/// A handle has 32 bits, of which one is the sign and one tells integers from places in the table.
const SMALL_LIMIT: u32 = 1 << 30;

/// An exact rational. Small integers are held in the handle (even), the rest in a [`Numbers`]
/// table (odd). Equal values have equal handles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Num(i32);

impl Num {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(2);
    pub const MINUS_ONE: Self = Self(-2);

    /// The value, if it is an integer below 2^30 in size.
    pub fn small(self) -> Option<i32> {
        (self.0 & 1 == 0).then_some(self.0 >> 1)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Numbers {
    values: Vec<Rational>,
    handles: FxHashMap<Rational, Num>,
    /// Set once a value is past `limits::NUMBER_BITS`. That value was replaced by 1.
    pub overflowed: bool,
    /// A measure of the time spent on arithmetic.
    pub work: usize,
}

impl Numbers {
    pub fn integer(&mut self, value: i64) -> Num {
        if value.unsigned_abs() < u64::from(SMALL_LIMIT) { Num((value as i32) << 1) } else { self.intern(value.into()) }
    }

    pub fn ratio(&mut self, numerator: i64, denominator: i64) -> Num {
        self.intern(Rational::from((numerator, denominator)))
    }

    pub fn intern(&mut self, value: Rational) -> Num {
        if let Some(small) = value.numer().to_i32().filter(|k| value.is_integer() && k.unsigned_abs() < SMALL_LIMIT) {
            return Num(small << 1);
        }
        let bits = bits(&value);
        self.work += arithmetic_work(bits as usize);
        if bits > limits::NUMBER_BITS {
            self.overflowed = true;
            return Num::ONE;
        }
        *self.handles.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            Num((self.values.len() as i32) * 2 - 1)
        })
    }

    pub fn value(&self, a: Num) -> Cow<'_, Rational> {
        match a.small() {
            Some(small) => Cow::Owned(small.into()),
            None => Cow::Borrowed(&self.values[(a.0 >> 1) as usize]),
        }
    }

    pub fn add(&mut self, a: Num, b: Num) -> Num {
        match (a.small(), b.small()) {
            (Some(a), Some(b)) => self.integer(i64::from(a) + i64::from(b)),
            (Some(0), _) => b,
            (_, Some(0)) => a,
            _ => self.intern((&*self.value(a) + &*self.value(b)).into()),
        }
    }

    pub fn mul(&mut self, a: Num, b: Num) -> Num {
        match (a.small(), b.small()) {
            (Some(a), Some(b)) => self.integer(i64::from(a) * i64::from(b)),
            (Some(1), _) => b,
            (_, Some(1)) => a,
            _ => self.intern((&*self.value(a) * &*self.value(b)).into()),
        }
    }

    /// `None` for a negative power of zero.
    pub fn pow(&mut self, a: Num, exponent: i32) -> Option<Num> {
        if exponent == 1 || a == Num::ONE {
            return Some(a);
        }
        if a == Num::ZERO && exponent < 0 {
            return None;
        }
        let value = self.value(a).into_owned();
        if u64::from(bits(&value) - 1) * u64::from(exponent.unsigned_abs()) > u64::from(limits::NUMBER_BITS) {
            self.overflowed = true;
            return Some(Num::ONE);
        }
        Some(self.intern(value.pow(exponent)))
    }

    pub fn cmp(&self, a: Num, b: Num) -> Ordering {
        match (a.small(), b.small()) {
            (Some(a), Some(b)) => a.cmp(&b),
            (None, Some(b)) => self.value(a).as_ref().partial_cmp(&b).unwrap_or(Ordering::Equal),
            (Some(_), None) => self.cmp(b, a).reverse(),
            (None, None) => self.value(a).cmp(&self.value(b)),
        }
    }

    /// The length of the longer of numerator and denominator.
    pub fn bits(&self, a: Num) -> u32 {
        bits(&self.value(a))
    }

    pub fn is_negative(&self, a: Num) -> bool {
        self.cmp(a, Num::ZERO).is_lt()
    }

    /// Numerator and denominator, if both fit 32 bits. Exponents always do.
    pub fn fraction(&self, a: Num) -> Option<(i32, i32)> {
        if let Some(small) = a.small() {
            return Some((small, 1));
        }
        let value = self.value(a);
        value.numer().to_i32().zip(value.denom().to_i32())
    }
}

/// The work of making a number this long: linear in its length, and quadratic for a very long one.
fn arithmetic_work(bits: usize) -> usize {
    2 + bits / 24 * (1 + bits / 16_000)
}

fn bits(value: &Rational) -> u32 {
    value.numer().significant_bits().max(value.denom().significant_bits())
}
