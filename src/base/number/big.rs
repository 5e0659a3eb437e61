//! Floats of any precision.

use std::cmp::Ordering;

use rug::Float;
use rug::ops::Pow;

use super::function::Function;
use super::{Number, Real};

/// A result has the precision of its more precise operand.
#[derive(Clone, Debug)]
pub(crate) struct Big(pub Float);

/// Sines of larger numbers would need π to as many bits as the exponent says.
pub(super) fn is_fit_angle(x: &Float) -> bool {
    x.get_exp().is_none_or(|exponent| exponent < 2048)
}

impl Big {
    fn bits(&self, other: &Self) -> u32 {
        self.0.prec().max(other.0.prec())
    }
}

impl Number for Big {
    fn from_f64(x: f64) -> Self {
        Self(Float::with_val(53, x))
    }

    fn from_float(x: &Float, bits: u32) -> Self {
        Self(Float::with_val(bits, x))
    }

    fn plus(&self, other: &Self) -> Self {
        Self(Float::with_val(self.bits(other), &self.0 + &other.0))
    }

    fn minus(&self, other: &Self) -> Self {
        Self(Float::with_val(self.bits(other), &self.0 - &other.0))
    }

    fn times(&self, other: &Self) -> Self {
        Self(Float::with_val(self.bits(other), &self.0 * &other.0))
    }

    fn recip(&self) -> Self {
        Self(self.0.clone().recip())
    }

    fn sqrt(&self) -> Self {
        Self(self.0.clone().sqrt())
    }

    fn call(&self, function: Function) -> Self {
        let x = self.0.clone();
        Self(match function {
            Function::Sin | Function::Cos | Function::Tan if !is_fit_angle(&x) => return Self::from_f64(f64::NAN),
            Function::Exp => x.exp(),
            Function::Log => x.ln(),
            Function::Sin => x.sin(),
            Function::Cos => x.cos(),
            Function::Tan => x.tan(),
            Function::Atan => x.atan(),
            Function::Abs => x.abs(),
            Function::Sign if x.is_zero() => x,
            Function::Sign => x.signum(),
        })
    }

    fn atan2(&self, x: &Self) -> Self {
        Self(Float::with_val(self.bits(x), self.0.atan2_ref(&x.0)))
    }

    fn pow(&self, exponent: &Self) -> Self {
        Self(Float::with_val(self.bits(exponent), (&self.0).pow(&exponent.0)))
    }

    fn is_smaller(&self, other: &Self) -> Self {
        Self::from_f64(f64::from(self.0.cmp_abs(&other.0).is_some_and(Ordering::is_lt)))
    }
}

impl Real for Big {
    fn to_f64(&self) -> f64 {
        self.0.to_f64()
    }
}
