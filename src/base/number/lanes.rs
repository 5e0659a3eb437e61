//! Several independent problems in the lanes of one vector register.

use std::ops::{Add, Mul, Sub};

use rug::Float;

use super::function::Function;
use super::{Number, array_of};

/// One float or several. Each lane gets exactly the result that a lone float would get. The default is zero.
pub(crate) trait Lanes:
    Number + Copy + Default + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    const WIDTH: usize;
    /// The size of rounding errors, as a share of those of a float.
    const ROUNDING: f64 = 1.0;

    fn lane(&self, k: usize) -> f64;
    fn set_lane(&mut self, k: usize, value: f64);
    fn zip(self, other: Self, f: impl Fn(f64, f64) -> f64) -> Self;
    /// `yes` in the lanes where `self` is positive, and `no` in the others.
    fn select(self, yes: Self, no: Self) -> Self;

    #[inline(always)]
    fn magnitude(self) -> Self {
        self.zip(self, |a, _| a.abs())
    }

    /// The larger, or `self` if either is NaN.
    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        self.zip(other, |a, b| if b > a { b } else { a })
    }
}

impl Lanes for f64 {
    const WIDTH: usize = 1;

    #[inline(always)]
    fn lane(&self, _: usize) -> f64 {
        *self
    }

    #[inline(always)]
    fn set_lane(&mut self, _: usize, value: f64) {
        *self = value;
    }

    #[inline(always)]
    fn zip(self, other: Self, f: impl Fn(f64, f64) -> f64) -> Self {
        f(self, other)
    }

    #[inline(always)]
    fn select(self, yes: Self, no: Self) -> Self {
        if self > 0.0 { yes } else { no }
    }
}

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(crate) struct Wide(pub [f64; 8]);

impl Lanes for Wide {
    const WIDTH: usize = 8;

    #[inline(always)]
    fn lane(&self, k: usize) -> f64 {
        self.0[k]
    }

    #[inline(always)]
    fn set_lane(&mut self, k: usize, value: f64) {
        self.0[k] = value;
    }

    #[inline(always)]
    fn zip(mut self, other: Self, f: impl Fn(f64, f64) -> f64) -> Self {
        for k in 0..8 {
            self.0[k] = f(self.0[k], other.0[k]);
        }
        self
    }

    #[inline(always)]
    fn select(self, yes: Self, no: Self) -> Self {
        // By bits, so that no lane needs a branch.
        Self(array_of(|k| {
            let mask = u64::from(self.0[k] > 0.0).wrapping_neg();
            f64::from_bits((yes.0[k].to_bits() & mask) | (no.0[k].to_bits() & !mask))
        }))
    }
}

/// Gives a `Number` that is `Copy` the operators `+`, `-` and `*`.
macro_rules! operators {
    ($number:ty) => {
        operators!($number: Add add plus, Sub sub minus, Mul mul times);
    };
    ($number:ty: $($operator:ident $method:ident $name:ident),*) => {$(
        impl std::ops::$operator for $number {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.$name(&other)
            }
        }
    )*};
}

pub(super) use operators;

operators!(Wide);

impl Number for Wide {
    const BLOCK: usize = 40;

    #[inline(always)]
    fn from_f64(x: f64) -> Self {
        Self([x; 8])
    }

    fn from_float(x: &Float, _: u32) -> Self {
        Self::from_f64(x.to_f64())
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        self.zip(*other, |a, b| a + b)
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self.zip(*other, |a, b| a - b)
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        self.zip(*other, |a, b| a * b)
    }

    #[inline(always)]
    fn recip(&self) -> Self {
        self.zip(*self, |a, _| 1.0 / a)
    }

    #[inline(always)]
    fn sqrt(&self) -> Self {
        self.zip(*self, |a, _| a.sqrt())
    }

    fn call(&self, function: Function) -> Self {
        Self(self.0.map(|a| a.call(function)))
    }

    fn atan2(&self, x: &Self) -> Self {
        self.zip(*x, f64::atan2)
    }

    fn pow(&self, exponent: &Self) -> Self {
        self.zip(*exponent, f64::powf)
    }

    fn is_smaller(&self, other: &Self) -> Self {
        self.zip(*other, |a, b| a.is_smaller(&b))
    }
}
