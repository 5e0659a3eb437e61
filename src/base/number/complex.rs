//! Complex numbers, for polynomial systems. Roots and functions occur there only in the real
//! coefficients, so they act on the real part.

use rug::Float;

use super::function::Function;
use super::{Complex, Number};

fn real<T: Number>(re: T) -> Complex<T> {
    Complex { re, im: T::zero() }
}

impl<T: Number> Number for Complex<T> {
    fn from_f64(x: f64) -> Self {
        real(T::from_f64(x))
    }

    fn from_float(x: &Float, bits: u32) -> Self {
        real(T::from_float(x, bits))
    }

    fn plus(&self, other: &Self) -> Self {
        Self { re: self.re.plus(&other.re), im: self.im.plus(&other.im) }
    }

    fn minus(&self, other: &Self) -> Self {
        Self { re: self.re.minus(&other.re), im: self.im.minus(&other.im) }
    }

    fn times(&self, other: &Self) -> Self {
        Self {
            re: self.re.times(&other.re).minus(&self.im.times(&other.im)),
            im: self.re.times(&other.im).plus(&self.im.times(&other.re)),
        }
    }

    fn recip(&self) -> Self {
        real(self.re.recip())
    }

    fn sqrt(&self) -> Self {
        real(self.re.sqrt())
    }

    fn call(&self, function: Function) -> Self {
        real(self.re.call(function))
    }

    fn atan2(&self, x: &Self) -> Self {
        real(self.re.atan2(&x.re))
    }

    fn pow(&self, exponent: &Self) -> Self {
        real(self.re.pow(&exponent.re))
    }

    fn is_smaller(&self, other: &Self) -> Self {
        real(self.re.is_smaller(&other.re))
    }
}
