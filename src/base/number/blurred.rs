//! Floats with a small radius, to find out cheaply whether a function is smooth around a point.

use rug::Float;

use super::Number;
use super::function::Function;

/// The values within `radius` of `centre`, to first order. An operation that has a pole, a corner,
/// a jump or the edge of its domain that near gives a NaN radius, which every later one passes on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Blurred {
    pub centre: f64,
    pub radius: f64,
}

impl Blurred {
    /// Whether all that led to this number was smooth.
    pub fn is_smooth(self) -> bool {
        self.centre.is_finite() && self.radius.is_finite()
    }

    /// The image under a function that has this value and this slope at the centre.
    #[inline(always)]
    fn mapped(self, value: f64, slope: f64) -> Self {
        let radius = if self.radius == 0.0 { 0.0 } else { slope.abs() * self.radius };
        Self { centre: value, radius }
    }

    /// The same number, for a function that is not smooth at zero.
    #[inline(always)]
    fn away_from_zero(self) -> Self {
        let is_clear = self.radius == 0.0 || self.centre.abs() > self.radius;
        Self { radius: if is_clear { self.radius } else { f64::NAN }, ..self }
    }
}

impl Number for Blurred {
    const BLOCK: usize = f64::BLOCK;

    #[inline(always)]
    fn from_f64(x: f64) -> Self {
        Self { centre: x, radius: 0.0 }
    }

    fn from_float(x: &Float, _: u32) -> Self {
        Self::from_f64(x.to_f64())
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        Self { centre: self.centre + other.centre, radius: self.radius + other.radius }
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        Self { centre: self.centre - other.centre, radius: self.radius + other.radius }
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let radius = self.centre.abs() * other.radius + self.radius * (other.centre.abs() + other.radius);
        Self { centre: self.centre * other.centre, radius }
    }

    #[inline(always)]
    fn recip(&self) -> Self {
        let value = 1.0 / self.centre;
        self.away_from_zero().mapped(value, value * value)
    }

    #[inline(always)]
    fn sqrt(&self) -> Self {
        let value = self.centre.sqrt();
        self.away_from_zero().mapped(value, 0.5 / value)
    }

    fn call(&self, function: Function) -> Self {
        let value = self.centre.call(function);
        match function {
            Function::Exp => self.mapped(value, value),
            Function::Sin | Function::Cos | Function::Atan => self.mapped(value, 1.0),
            Function::Tan => self.call(Function::Sin).times(&self.call(Function::Cos).recip()),
            Function::Log => self.away_from_zero().mapped(value, 1.0 / self.centre),
            Function::Abs => self.away_from_zero().mapped(value, 1.0),
            Function::Sign => self.away_from_zero().mapped(value, 0.0),
        }
    }

    fn atan2(&self, x: &Self) -> Self {
        // The angle jumps on the negative x axis, and at the origin.
        let y = if x.centre > x.radius { *self } else { self.away_from_zero() };
        let distance = Self { centre: x.centre.hypot(y.centre), radius: x.radius + y.radius };
        distance.away_from_zero().mapped(y.centre.atan2(x.centre), 1.0 / distance.centre)
    }

    fn pow(&self, exponent: &Self) -> Self {
        let value = self.centre.powf(exponent.centre);
        let logarithm = Self { centre: self.centre.abs(), ..*self }.call(Function::Log);
        if self.radius == 0.0 && exponent.radius == 0.0 {
            Self::from_f64(value)
        } else {
            logarithm.times(exponent).mapped(value, value)
        }
    }

    fn is_smaller(&self, other: &Self) -> Self {
        Self::from_f64(self.centre.is_smaller(&other.centre))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn corners_poles_and_cuts_are_felt_only_within_the_radius() {
        let minus_one = Blurred::from_f64(-1.0);
        for (centre, is_smooth) in [(1e-12, false), (1e-6, true)] {
            let x = Blurred { centre, radius: 1e-9 };
            let functions = [Function::Abs, Function::Sign, Function::Log].map(|function| x.call(function));
            let others = [x.recip(), x.sqrt(), x.atan2(&minus_one), x.pow(&Blurred::from_f64(2.5))];
            for result in functions.into_iter().chain(others) {
                assert_eq!(result.times(&Blurred::zero()).call(Function::Sign).is_smooth(), is_smooth, "{result:?}");
            }
            assert!(x.call(Function::Tan).is_smooth() && x.atan2(&Blurred::from_f64(1.0)).is_smooth());
        }
    }
}
