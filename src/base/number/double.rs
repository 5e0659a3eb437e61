//! Double-double numbers: about 31 digits at a few times the cost of a float, which is what tells
//! a rank from rounding noise over 100,000 points. Functions go through big floats, so that all
//! 31 digits hold for them too.

use rug::Float;

use super::function::Function;
use super::lanes::operators;
use super::{Big, Lanes, Number, Real};

/// The sum of a float and a much smaller one.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Double(f64, f64);

impl Double {
    #[inline(always)]
    fn sum(a: f64, b: f64) -> Self {
        let sum = a + b;
        let from_b = sum - a;
        Self(sum, (a - (sum - from_b)) + (b - from_b))
    }

    /// The value in a kind of number that is no more precise.
    pub fn narrowed<T: Number>(self) -> T {
        T::from_f64(self.0).plus(&T::from_f64(self.1))
    }

    pub fn big(self) -> Big {
        Big(Float::with_val(120, self.0) + self.1)
    }

    pub fn rounded(x: &Big) -> Self {
        Self::from_float(&x.0, 0)
    }
}

impl Number for Double {
    const BLOCK: usize = 32;

    #[inline(always)]
    fn from_f64(x: f64) -> Self {
        Self(x, 0.0)
    }

    fn from_float(x: &Float, _: u32) -> Self {
        let high = x.to_f64();
        Self(high, if high.is_finite() { (x.clone() - high).to_f64() } else { 0.0 })
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        let high = Self::sum(self.0, other.0);
        Self::sum(high.0, high.1 + (self.1 + other.1))
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&Self(-other.0, -other.1))
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let high = self.0 * other.0;
        Self::sum(high, self.0.mul_add(other.0, -high) + (self.0 * other.1 + self.1 * other.0))
    }

    #[inline(always)]
    fn recip(&self) -> Self {
        let guess = 1.0 / self.0;
        Self::sum(guess, guess * Self(1.0, 0.0).minus(&self.times(&Self(guess, 0.0))).0)
    }

    #[inline(always)]
    fn sqrt(&self) -> Self {
        let guess = Self(self.0.sqrt(), 0.0);
        if guess.0 == 0.0 { guess } else { Self::sum(guess.0, self.minus(&guess.times(&guess)).0 / (2.0 * guess.0)) }
    }

    fn call(&self, function: Function) -> Self {
        match function {
            Function::Sign => Self::from_f64(self.0.call(function)),
            Function::Abs if self.0 < 0.0 => Self(-self.0, -self.1),
            Function::Abs => *self,
            _ => Self::rounded(&self.big().call(function)),
        }
    }

    fn atan2(&self, x: &Self) -> Self {
        Self::rounded(&self.big().atan2(&x.big()))
    }

    fn pow(&self, exponent: &Self) -> Self {
        Self::rounded(&self.big().pow(&exponent.big()))
    }

    fn is_smaller(&self, other: &Self) -> Self {
        Self::from_f64(self.0.is_smaller(&other.0))
    }

    /// The compiler uses vector instructions only if the two parts of the results go to separate arrays.
    #[inline(always)]
    fn each(to: &mut [Self], a: &[Self], b: &[Self], c: &[Self], f: impl Fn(&Self, &Self, &Self) -> Self) {
        if let [only] = to {
            *only = f(&a[0], &b[0], &c[0]);
            return;
        }
        let (mut high, mut low) = ([0.0; Self::BLOCK], [0.0; Self::BLOCK]);
        let len = to.len();
        let (high, low) = (&mut high[..len], &mut low[..len]);
        for k in 0..len {
            Self(high[k], low[k]) = f(&a[k], &b[k], &c[k]);
        }
        for k in 0..len {
            to[k] = Self(high[k], low[k]);
        }
    }
}

operators!(Double);

/// Comparisons and sizes need only the leading float.
impl Lanes for Double {
    const WIDTH: usize = 1;
    const ROUNDING: f64 = f64::EPSILON;

    #[inline(always)]
    fn lane(&self, _: usize) -> f64 {
        self.0
    }

    fn set_lane(&mut self, _: usize, value: f64) {
        *self = Self::from_f64(value);
    }

    #[inline(always)]
    fn zip(self, other: Self, f: impl Fn(f64, f64) -> f64) -> Self {
        Self::from_f64(f(self.0, other.0))
    }

    #[inline(always)]
    fn select(self, yes: Self, no: Self) -> Self {
        if self.0 > 0.0 { yes } else { no }
    }
}

impl Real for Double {
    #[inline(always)]
    fn to_f64(&self) -> f64 {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thirty_digits_hold() {
        let (third, root) = (Double::from_f64(3.0).recip(), Double::from_f64(2.0).sqrt());
        let ours = third.times(&root).plus(&third).call(Function::Log).big().0;
        let exact = ((Float::with_val(200, 2).sqrt() + 1u8) / 3u8).ln();
        assert!((exact - ours).abs() < 1e-30);
    }
}
