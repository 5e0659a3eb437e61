//! Intervals of big floats, with every end rounded outwards by MPFR.

use std::cmp::Ordering;

use rug::Float;
use rug::float::Round::{self, Down, Up};
use rug::ops::AssignRound;

use super::Number;
use super::big::is_fit_angle;
use super::function::Function;

/// Holds every value that the exact computation takes on its inputs. Where that computation is
/// not defined and smooth on all of them, the result is NaN, which is inside nothing.
#[derive(Clone, Debug)]
pub(crate) struct Interval {
    pub low: Float,
    pub high: Float,
}

fn rounded<T>(bits: u32, value: T, round: Round) -> Float
where
    Float: AssignRound<T, Round = Round, Ordering = Ordering>,
{
    Float::with_val_round(bits, value, round).0
}

impl Interval {
    pub fn point(x: &Float) -> Self {
        Self { low: x.clone(), high: x.clone() }
    }

    /// From `-radius` to `radius`.
    pub fn around_zero(radius: &Float) -> Self {
        Self { low: -radius.clone(), high: radius.clone() }
    }

    fn undefined() -> Self {
        Self::from_f64(f64::NAN)
    }

    fn is_defined(&self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    pub fn excludes_zero(&self) -> bool {
        self.is_defined() && (self.low > 0 || self.high < 0)
    }

    pub fn is_strictly_inside(&self, outer: &Self) -> bool {
        self.low > outer.low && self.high < outer.high
    }

    pub fn is_apart_from(&self, other: &Self) -> bool {
        self.high < other.low || other.high < self.low
    }

    pub fn middle(&self) -> Float {
        (self.low.clone() + &self.high) / 2u8
    }

    fn bits(&self, other: &Self) -> u32 {
        self.low.prec().max(other.low.prec())
    }

    /// The image under a function that rises, or for which the ends are swapped first.
    fn monotone(&self, f: impl Fn(&mut Float, Round) -> Ordering) -> Self {
        let mut image = self.clone();
        f(&mut image.low, Down);
        f(&mut image.high, Up);
        if image.is_defined() { image } else { Self::undefined() }
    }

    /// The image under a function whose extremes lie on the corners of the box.
    fn corners(&self, other: &Self, f: impl Fn(&Float, &Float, Round) -> Float) -> Self {
        if !self.is_defined() || !other.is_defined() {
            return Self::undefined();
        }
        let corners = [(&self.low, &other.high), (&self.high, &other.low), (&self.high, &other.high)];
        let first = |round| f(&self.low, &other.low, round);
        Self {
            low: corners.iter().fold(first(Down), |low, (a, b)| low.min(&f(a, b, Down))),
            high: corners.iter().fold(first(Up), |high, (a, b)| high.max(&f(a, b, Up))),
        }
    }

    /// The image under a function whose slope is at most 1.
    fn wave(&self, f: impl Fn(&mut Float, Round) -> Ordering) -> Self {
        if !is_fit_angle(&self.low) {
            return Self::undefined();
        }
        let width = rounded(self.low.prec(), &self.high - &self.low, Up);
        Self::point(&self.low).monotone(f).plus(&Self::around_zero(&width))
    }
}

impl Number for Interval {
    fn from_f64(x: f64) -> Self {
        Self::point(&Float::with_val(53, x))
    }

    fn from_float(x: &Float, bits: u32) -> Self {
        let (mut low, mut high) = (rounded(bits, x, Down), rounded(bits, x, Up));
        if !x.is_zero() {
            low.next_down();
            high.next_up();
        }
        Self { low, high }
    }

    fn plus(&self, other: &Self) -> Self {
        let bits = self.bits(other);
        Self { low: rounded(bits, &self.low + &other.low, Down), high: rounded(bits, &self.high + &other.high, Up) }
    }

    fn minus(&self, other: &Self) -> Self {
        let bits = self.bits(other);
        Self { low: rounded(bits, &self.low - &other.high, Down), high: rounded(bits, &self.high - &other.low, Up) }
    }

    fn times(&self, other: &Self) -> Self {
        self.corners(other, |a, b, round| rounded(self.bits(other), a * b, round))
    }

    fn recip(&self) -> Self {
        let swapped = Self { low: self.high.clone(), high: self.low.clone() };
        if self.excludes_zero() { swapped.monotone(Float::recip_round) } else { Self::undefined() }
    }

    fn sqrt(&self) -> Self {
        self.monotone(Float::sqrt_round)
    }

    fn call(&self, function: Function) -> Self {
        match function {
            _ if !self.is_defined() => Self::undefined(),
            Function::Exp => self.monotone(Float::exp_round),
            Function::Log => self.monotone(Float::ln_round),
            Function::Atan => self.monotone(Float::atan_round),
            Function::Sin => self.wave(Float::sin_round),
            Function::Cos => self.wave(Float::cos_round),
            Function::Tan => self.call(Function::Sin).times(&self.call(Function::Cos).recip()),
            // Inputs that vary are boxes, so a single point is a constant.
            Function::Abs | Function::Sign if self.low.is_zero() && self.high.is_zero() => Self::zero(),
            Function::Abs | Function::Sign if !self.excludes_zero() => Self::undefined(),
            Function::Abs => self.times(&self.call(Function::Sign)),
            Function::Sign => Self::point(&self.low.clone().signum()),
        }
    }

    fn atan2(&self, x: &Self) -> Self {
        // The box must keep off the origin and the cut along the negative x axis.
        if self.excludes_zero() || x.low > 0 {
            self.corners(x, |a, b, round| rounded(self.bits(x), a.atan2_ref(b), round))
        } else {
            Self::undefined()
        }
    }

    fn pow(&self, exponent: &Self) -> Self {
        self.call(Function::Log).times(exponent).call(Function::Exp)
    }

    fn is_smaller(&self, other: &Self) -> Self {
        Self::from_f64(self.middle().to_f64().is_smaller(&other.middle().to_f64()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::number::Big;

    fn between(low: f64, high: f64) -> Interval {
        Interval { low: Float::with_val(53, low), high: Float::with_val(53, high) }
    }

    fn operations<T: Number>(a: &T, b: &T) -> Vec<T> {
        let binary = [a.plus(b), a.minus(b), a.times(b), a.recip(), a.sqrt(), a.atan2(b), a.pow(b)];
        binary.into_iter().chain(Function::ALL.map(|function| a.call(function))).collect()
    }

    #[test]
    fn every_operation_encloses_the_exact_value() {
        let (mut random, mut defined) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..500 {
            let [(a, x), (b, y)] = [(); 2].map(|()| {
                let (low, width) = (8.0 * random.f64() - 4.0, [0.0, 0.5, 4.0][random.usize(..3)]);
                (between(low, low + width), Big(Float::with_val(300, low + width * random.f64())))
            });
            for (interval, exact) in operations(&a, &b).iter().zip(operations(&x, &y)) {
                if interval.is_defined() {
                    defined += 1;
                    assert!(interval.low <= exact.0 && exact.0 <= interval.high, "{interval:?} misses {exact:?}");
                }
            }
        }
        assert!(defined > 5000);
    }

    #[test]
    fn a_pole_a_kink_or_a_cut_proves_nothing() {
        let across = between(-1.0, 1.0);
        let pole = between(1.5, 1.6).call(Function::Tan);
        for result in
            [across.recip(), across.sqrt(), across.call(Function::Abs), across.atan2(&between(-2.0, -1.0)), pole]
        {
            assert!(!result.times(&Interval::zero()).is_strictly_inside(&between(-1e9, 1e9)));
        }
    }
}
