//! The kinds of number that one compiled system runs on: floats, eight floats at once, complex
//! numbers, double-doubles, big floats and intervals.

mod big;
mod complex;
mod double;
mod interval;
mod lanes;

pub(crate) use big::Big;
pub(crate) use double::Double;
pub(crate) use interval::Interval;
pub(crate) use lanes::{Lanes, Wide};
pub(crate) use nalgebra::Complex;
use rug::Float;

use crate::expr::Function;

/// Outside its domain an operation gives NaN. Nothing is fused or reordered, so a result does not
/// depend on the processor's vector instructions.
pub(crate) trait Number: Clone + Send + Sync {
    /// How many terms of a sum to work on at a time.
    const BLOCK: usize = 1;

    fn from_f64(x: f64) -> Self;
    /// `x` has more than `bits` correct bits. Types of fixed precision ignore `bits`.
    fn from_float(x: &Float, bits: u32) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn recip(&self) -> Self;
    fn sqrt(&self) -> Self;
    fn call(&self, function: Function) -> Self;
    fn atan2(&self, x: &Self) -> Self;
    fn pow(&self, exponent: &Self) -> Self;

    #[inline(always)]
    fn zero() -> Self {
        Self::from_f64(0.0)
    }

    #[inline(always)]
    fn add_product(&mut self, a: &Self, b: &Self) {
        *self = self.plus(&a.times(b));
    }
}

/// A number that approximates one real value.
pub(crate) trait Real: Number {
    fn to_f64(&self) -> f64;
}

impl Number for f64 {
    const BLOCK: usize = 40;

    #[inline(always)]
    fn from_f64(x: f64) -> Self {
        x
    }

    fn from_float(x: &Float, _: u32) -> Self {
        x.to_f64()
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        self * other
    }

    #[inline(always)]
    fn recip(&self) -> Self {
        1.0 / self
    }

    #[inline(always)]
    fn sqrt(&self) -> Self {
        f64::sqrt(*self)
    }

    fn call(&self, function: Function) -> Self {
        match function {
            Function::Exp => self.exp(),
            Function::Log => self.ln(),
            Function::Sin => self.sin(),
            Function::Cos => self.cos(),
            Function::Tan => self.tan(),
            Function::Atan => self.atan(),
            Function::Abs => self.abs(),
            Function::Sign if *self == 0.0 => 0.0,
            Function::Sign => self.signum(),
        }
    }

    fn atan2(&self, x: &Self) -> Self {
        f64::atan2(*self, *x)
    }

    fn pow(&self, exponent: &Self) -> Self {
        self.powf(*exponent)
    }
}

impl Real for f64 {
    fn to_f64(&self) -> f64 {
        *self
    }
}
