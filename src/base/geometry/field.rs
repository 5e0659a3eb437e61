//! The numbers that spline algebra runs on.

use std::ops::{Add, Div, Mul, Sub};

use rug::Rational;

use crate::base::number::Number;

/// The four operations, which exact rationals share with every kind of [`Number`].
pub(crate) trait Arithmetic: Clone {
    fn zero() -> Self;
    fn integer(n: i32) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn recip(&self) -> Self;
}

impl<T: Number> Arithmetic for T {
    #[inline]
    fn zero() -> Self {
        Number::zero()
    }

    #[inline]
    fn integer(n: i32) -> Self {
        Self::from_f64(n.into())
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        Number::plus(self, other)
    }

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        Number::minus(self, other)
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        Number::times(self, other)
    }

    #[inline]
    fn recip(&self) -> Self {
        Number::recip(self)
    }
}

impl Arithmetic for Rational {
    fn zero() -> Self {
        Self::new()
    }

    fn integer(n: i32) -> Self {
        n.into()
    }

    fn plus(&self, other: &Self) -> Self {
        (self + other).into()
    }

    fn minus(&self, other: &Self) -> Self {
        (self - other).into()
    }

    fn times(&self, other: &Self) -> Self {
        (self * other).into()
    }

    fn recip(&self) -> Self {
        self.recip_ref().into()
    }
}

/// An ordered field, with its operators: floats or exact rationals.
pub(crate) trait Field:
    Arithmetic + PartialOrd + From<i32> + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
}

impl Field for f64 {}
impl Field for Rational {}
