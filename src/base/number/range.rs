//! Intervals of floats, with every end moved outwards by more than its rounding.

use std::f64::consts::PI;

use rug::Float;

use super::Number;
use super::function::Function;

/// More than the error of one operation, as a share of its result. The functions of the C library are taken to be within
/// two units in the last place.
pub(super) const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// Holds every value that a computation takes, but for underflow. An end that is zero stays so, which keeps a sum of squares
/// within the domain of its root. An end may be infinite. If the computation may have no value, both are NaN.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Range {
    pub low: f64,
    pub high: f64,
}

impl Range {
    pub const UNDEFINED: Self = Self { low: f64::NAN, high: f64::NAN };

    /// From ends that have been rounded once.
    #[inline(always)]
    pub fn outward(low: f64, high: f64) -> Self {
        let moved = |end: f64, way: f64| end * (1.0 + (ROUNDING * way) * 1f64.copysign(end));
        if low <= high { Self { low: moved(low, -1.0), high: moved(high, 1.0) } } else { Self::UNDEFINED }
    }

    #[inline(always)]
    pub fn is_defined(self) -> bool {
        self.low <= self.high
    }

    /// The least and the greatest size of its values.
    #[inline(always)]
    pub fn sizes(self) -> Self {
        match self {
            _ if self.high <= 0.0 => self.negated(),
            _ if self.low < 0.0 => Self { low: 0.0, high: self.high.max(-self.low) },
            _ => self,
        }
    }

    #[inline(always)]
    pub fn negated(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }

    /// The image under a function that never falls.
    #[inline(always)]
    fn rising(self, f: impl Fn(f64) -> f64) -> Self {
        Self::outward(f(self.low), f(self.high))
    }

    /// The image under a function whose extremes lie on the corners of the box.
    fn corners(self, other: Self, f: impl Fn(f64, f64) -> f64) -> Self {
        let [a, b, c, d] =
            [f(self.low, other.low), f(self.low, other.high), f(self.high, other.low), f(self.high, other.high)];
        Self::outward(a.min(b).min(c.min(d)), a.max(b).max(c.max(d)))
    }

    /// The image under a sine or a cosine, whose slope is at most 1.
    fn wave(self, f: impl Fn(f64) -> f64) -> Self {
        let reach = (self.high - self.low) * (1.0 + ROUNDING) + ROUNDING;
        Self { low: (f(self.low) - reach).max(-1.0), high: (f(self.low) + reach).min(1.0) }
    }
}

impl Number for Range {
    fn from_f64(x: f64) -> Self {
        Self { low: x, high: x }
    }

    fn from_float(x: &Float, _: u32) -> Self {
        let near = x.to_f64();
        if *x == near { Self::from_f64(near) } else { Self::outward(near, near) }
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        Self::outward(self.low + other.low, self.high + other.high)
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    /// A tape gives the same number twice for a square, which is then known not to be negative. Zero times an infinite end is
    /// zero, since that end is not attained.
    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        if std::ptr::eq(self, other) {
            return self.sizes().rising(|size| size * size);
        }
        let [a, b, c, d] = [self.low * other.low, self.low * other.high, self.high * other.low, self.high * other.high];
        match self.is_defined() && other.is_defined() {
            true => Self::outward(a.min(b).min(c.min(d)), a.max(b).max(c.max(d))),
            false => Self::UNDEFINED,
        }
    }

    fn recip(&self) -> Self {
        if self.sizes().low > 0.0 { Self::outward(self.high.recip(), self.low.recip()) } else { Self::UNDEFINED }
    }

    fn sqrt(&self) -> Self {
        self.rising(f64::sqrt)
    }

    fn call(&self, function: Function) -> Self {
        match function {
            _ if !self.is_defined() => Self::UNDEFINED,
            Function::Exp | Function::Log | Function::Atan => self.rising(|x| x.call(function)),
            Function::Sin | Function::Cos => self.wave(|x| x.call(function)),
            Function::Tan => self.call(Function::Sin).times(&self.call(Function::Cos).recip()),
            Function::Abs => self.sizes(),
            Function::Sign => Self { low: self.low.call(function), high: self.high.call(function) },
        }
    }

    /// Off the origin and the cut along the negative x axis, the extremes lie on the corners of the box.
    fn atan2(&self, x: &Self) -> Self {
        match self.sizes().low > 0.0 || x.low > 0.0 {
            _ if !self.is_defined() || !x.is_defined() => Self::UNDEFINED,
            true => self.corners(*x, f64::atan2),
            false => Self::outward(if self.low >= 0.0 { 0.0 } else { -PI }, PI),
        }
    }

    fn pow(&self, exponent: &Self) -> Self {
        let has_value = (self.low > 0.0 && exponent.is_defined()) || (self.low == 0.0 && exponent.low > 0.0);
        if has_value { self.corners(*exponent, f64::powf) } else { Self::UNDEFINED }
    }

    fn is_smaller(&self, other: &Self) -> Self {
        Self::from_f64(self.sizes().high.is_smaller(&other.sizes().high))
    }
}
