//! Numbers with their rate of change under a motion, to find out whether the motion changes L.
//!
//! A small total rate would prove nothing: a bump that is fixed far away adds next to nothing here.
//! So rates are judged where they arise. Those that cancel become exactly zero, and one that is
//! about to be lost, in a larger one or below the range of floats, is remembered.

use rug::Float;

use super::function::Function;
use super::{Double, Number, Real};

/// Rates that add up to less than this share of their sizes have cancelled. Double-doubles leave
/// about 1e-27 after 100,000 terms.
const CANCELLED: f64 = 1e-24;
/// A rate that is this much smaller than another could later pass for what that one left in cancelling.
const SWAMPED: f64 = 1e-20;
/// Below this, double-doubles start to lose digits to underflow.
const FAINT: f64 = 1e-280;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Moving {
    value: Double,
    rate: Rate,
}

#[derive(Clone, Copy, Debug)]
struct Rate {
    total: Double,
    /// The sum of the sizes of the parts of the total.
    size: f64,
    /// Some change is known that the total does not show.
    is_hidden: bool,
}

impl Rate {
    fn is_zero(self) -> bool {
        self.size == 0.0
    }

    fn plus(self, other: Self) -> Self {
        let total = self.total + other.total;
        let size = self.size + other.size;
        let is_swamped = |small: Self| !small.is_zero() && small.total.to_f64().abs() < SWAMPED * size;
        let is_hidden = self.is_hidden || other.is_hidden || is_swamped(self) || is_swamped(other);
        if total.to_f64().abs() <= CANCELLED * size {
            return Self { total: Double::zero(), size: 0.0, is_hidden };
        }
        Self { total, size, is_hidden }
    }

    fn times(self, factor: Double) -> Self {
        if self.is_zero() {
            return self;
        }
        let size = self.size * factor.to_f64().abs();
        let underflows = factor.to_f64() != 0.0 && size < FAINT;
        Self { total: self.total * factor, size, is_hidden: self.is_hidden || underflows }
    }

    /// For a function that is level here, but not everywhere.
    fn hidden(self) -> Self {
        Self { total: Double::zero(), size: 0.0, is_hidden: self.is_hidden || !self.is_zero() }
    }
}

impl Moving {
    pub fn new(value: Double, rate: Double) -> Self {
        Self { value, rate: Rate { total: rate, size: rate.to_f64().abs(), is_hidden: false } }
    }

    pub fn at_rest(value: Double) -> Self {
        Self::new(value, Double::zero())
    }

    pub fn value(self) -> Double {
        self.value
    }

    /// Whether the motion leaves the number unchanged. `None` if it has no value.
    pub fn is_still(self) -> Option<bool> {
        let is_defined = self.value.to_f64().is_finite() && self.rate.size.is_finite();
        (self.rate.is_hidden || is_defined).then_some(self.rate.is_zero() && !self.rate.is_hidden)
    }

    fn mapped(self, value: Double, slope: Double) -> Self {
        Self { value, rate: self.rate.times(slope) }
    }
}

impl Number for Moving {
    fn from_f64(x: f64) -> Self {
        Self::at_rest(Double::from_f64(x))
    }

    fn from_float(x: &Float, bits: u32) -> Self {
        Self::at_rest(Double::from_float(x, bits))
    }

    fn plus(&self, other: &Self) -> Self {
        Self { value: self.value + other.value, rate: self.rate.plus(other.rate) }
    }

    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.mapped(Double::zero() - other.value, Double::from_f64(-1.0)))
    }

    fn times(&self, other: &Self) -> Self {
        Self { value: self.value * other.value, rate: self.rate.times(other.value).plus(other.rate.times(self.value)) }
    }

    fn recip(&self) -> Self {
        let value = self.value.recip();
        Self { value, rate: self.rate.times(value).times(Double::zero() - value) }
    }

    fn sqrt(&self) -> Self {
        let value = self.value.sqrt();
        self.mapped(value, (value + value).recip())
    }

    fn call(&self, function: Function) -> Self {
        let x = self.value;
        let value = x.call(function);
        let one = Double::from_f64(1.0);
        let slope = match function {
            Function::Exp if (FAINT..1.0 / FAINT).contains(&value.to_f64()) => value,
            Function::Exp | Function::Abs | Function::Sign => return Self { value, rate: self.rate.hidden() },
            Function::Log => x.recip(),
            Function::Sin => x.call(Function::Cos),
            Function::Cos => Double::zero() - x.call(Function::Sin),
            Function::Tan => one + value * value,
            Function::Atan => (one + x * x).recip(),
        };
        self.mapped(value, slope)
    }

    fn atan2(&self, x: &Self) -> Self {
        let turning = self.rate.times(x.value).plus(x.rate.times(Double::zero() - self.value));
        let radius2 = x.value * x.value + self.value * self.value;
        Self { value: self.value.atan2(&x.value), rate: turning.times(radius2.recip()) }
    }

    fn pow(&self, exponent: &Self) -> Self {
        let power = self.call(Function::Log).times(exponent).call(Function::Exp);
        Self { value: self.value.pow(&exponent.value), ..power }
    }

    fn is_smaller(&self, other: &Self) -> Self {
        Self::at_rest(self.value.is_smaller(&other.value))
    }
}
