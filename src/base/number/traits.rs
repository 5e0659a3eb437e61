//! What every kind of number can do, and plain floats as the first kind.

use rug::Float;

use super::function::Function;

/// The `bits` to ask for with floats.
pub(crate) const FLOAT_BITS: u32 = 53;
/// The `bits` to ask for with double-doubles: a few more than they hold.
pub(crate) const DOUBLE_BITS: u32 = 110;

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
    /// Exactly 1 if `self` is nearer to zero than `other`, and else 0. Rounding may decide a near tie.
    fn is_smaller(&self, other: &Self) -> Self;

    #[inline(always)]
    fn zero() -> Self {
        Self::from_f64(0.0)
    }

    #[inline(always)]
    fn add_product(&mut self, a: &Self, b: &Self) {
        *self = self.plus(&a.times(b));
    }

    /// Applies `f` along rows of equal length, at most a block.
    #[inline(always)]
    fn each(to: &mut [Self], a: &[Self], b: &[Self], c: &[Self], f: impl Fn(&Self, &Self, &Self) -> Self) {
        for k in 0..to.len() {
            to[k] = f(&a[k], &b[k], &c[k]);
        }
    }
}

/// Floats as another kind of number.
pub(crate) fn widened<T: Number>(floats: &[f64]) -> Vec<T> {
    floats.iter().map(|&x| T::from_f64(x)).collect()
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

    fn is_smaller(&self, other: &Self) -> Self {
        f64::from(self.abs() < other.abs())
    }
}

impl Real for f64 {
    #[inline(always)]
    fn to_f64(&self) -> f64 {
        *self
    }
}
