//! Taylor models in floats: a function of u from -1 to 1, as a polynomial with a proved bound on the rest.
//!
//! Halving the stretch that u stands for makes that bound 2^TERMS times smaller where the function is smooth, so few
//! stretches prove a bound even where a curve runs along it. Plain intervals would need a million for six digits.

use std::array::from_fn;
use std::f64::consts::{FRAC_PI_2, PI};

use rug::Float;

use super::Number;
use super::function::Function;
use super::range::{ROUNDING, Range};

/// Those of the polynomial.
pub(crate) const TERMS: usize = 6;

type Polynomial = [f64; TERMS];

/// At each u, the function is within `remainder` of the polynomial, and within `range`. The range alone is the better
/// of the two on a long stretch, and at a corner.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Enclosure {
    /// By rising power of u.
    pub terms: Polynomial,
    pub remainder: f64,
    pub range: Range,
    /// The value at u = 0 as floats give it, with no bound on its error. It may be there when the range is undefined.
    pub middle: f64,
}

/// A bound on the size of a polynomial.
#[inline(always)]
fn reach(terms: &[f64]) -> f64 {
    terms.iter().map(|term| term.abs()).sum()
}

impl Enclosure {
    /// A function that is within `remainder` of this polynomial.
    pub fn near(terms: Polynomial, remainder: f64) -> Self {
        Self::new(terms, remainder, Range { low: f64::NEG_INFINITY, high: f64::INFINITY }, terms[0])
    }

    pub fn line(middle: f64, slope: f64) -> Self {
        Self::near(from_fn(|power| [middle, slope, 0.0][power.min(2)]), 0.0)
    }

    /// Takes the best of both descriptions. `remainder` may have been rounded a few times.
    #[inline(always)]
    fn new(terms: Polynomial, remainder: f64, range: Range, middle: f64) -> Self {
        let remainder = remainder * (1.0 + TERMS as f64 * ROUNDING);
        if !(range.is_defined() && 2.0 * remainder <= range.high - range.low && reach(&terms).is_finite()) {
            return Self::within(range, middle);
        }
        let [mut below, mut above] = [remainder; 2];
        for (power, &term) in terms.iter().enumerate().skip(1) {
            below += if power % 2 == 1 { term.abs() } else { (-term).max(0.0) };
            above += if power % 2 == 1 { term.abs() } else { term.max(0.0) };
        }
        let spare = 1.0 + TERMS as f64 * ROUNDING;
        let own = Range::outward(terms[0] - below * spare, terms[0] + above * spare);
        Self { terms, remainder, range: Range { low: range.low.max(own.low), high: range.high.min(own.high) }, middle }
    }

    /// One of which only the range is known.
    fn within(range: Range, middle: f64) -> Self {
        let centre = Some(0.5 * (range.low + range.high)).filter(|centre| centre.is_finite());
        let remainder = centre.map_or(f64::INFINITY, |centre| (range.high - centre).max(centre - range.low));
        Self { terms: constant(centre.unwrap_or(0.0)), remainder: remainder * (1.0 + ROUNDING), range, middle }
    }

    pub fn negated(&self) -> Self {
        Self { terms: self.terms.map(|term| -term), range: self.range.negated(), middle: -self.middle, ..*self }
    }

    /// How far it may be from the `product` of two polynomials.
    fn distance_from(&self, product: Product) -> f64 {
        let difference: Polynomial = from_fn(|k| self.terms[k] - product.terms[k]);
        reach(&difference) + self.remainder + product.error
    }

    /// f of it, from the Taylor coefficients of f about its constant term, and a bound on the next over a range.
    fn composed(&self, function: Function, coefficient: impl Fn(usize) -> f64, next: impl Fn(Range) -> f64) -> Self {
        let centre = self.terms[0];
        let mut offset = self.terms;
        offset[0] = 0.0;
        let radius = reach(&offset) + self.remainder;
        let mut terms = constant(0.0);
        let mut remainder = next(Range { low: self.range.low.min(centre), high: self.range.high.max(centre) });
        for power in (0..TERMS).rev() {
            let product = Product::of(&terms, &offset);
            let own = coefficient(power);
            remainder = remainder * radius + reach(&terms) * self.remainder + product.error;
            remainder += (power + 2) as f64 * ROUNDING * own.abs();
            terms = product.terms;
            terms[0] = own;
        }
        let remainder = remainder * (1.0 + (TERMS * TERMS) as f64 * ROUNDING);
        Self::new(terms, remainder, self.range.call(function), self.middle.call(function))
    }

    /// The sine, so many quarter turns ahead.
    fn wave(&self, function: Function, quarters: usize) -> Self {
        let (sine, cosine) = self.terms[0].sin_cos();
        let coefficient = |k: usize| [sine, cosine, -sine, -cosine][(k + quarters) % 4] / factorial(k);
        self.composed(function, coefficient, |_| factorial(TERMS).recip())
    }

    /// With z = x + i, the k-th Taylor coefficient is (-1)^k Im(z^-k)/k, and so no larger than |z|^-k/k.
    fn atan(&self) -> Self {
        let centre = self.terms[0];
        let inverse = super::Complex::new(-centre, 1.0) / (1.0 + centre * centre);
        let coefficient = |k: usize| if k == 0 { centre.atan() } else { inverse.powu(k as u32).im / k as f64 };
        let next = |over: Range| over.sizes().low.hypot(1.0).powi(-(TERMS as i32)) / TERMS as f64;
        let mut image = self.composed(Function::Atan, coefficient, next);

        // An imaginary part is rounded by a share of the whole power, and not of itself.
        let radius = (reach(&self.terms[1..]) + self.remainder) * inverse.norm();
        image.remainder += (1..TERMS).map(|k| 2.0 * ROUNDING * radius.powi(k as i32)).sum::<f64>();
        Self::new(image.terms, image.remainder, self.range.call(Function::Atan), image.middle)
    }

    /// Across zero, |x| lies between its chord and the parallel to that through the origin.
    fn abs(&self) -> Self {
        let Range { low, high } = self.range;
        if low >= 0.0 || high <= 0.0 {
            return Self { middle: self.middle.abs(), ..if low >= 0.0 { *self } else { self.negated() } };
        }
        let slope = (high + low) / (high - low);
        let sag = (high * (1.0 - slope)).max(-low * (1.0 + slope));
        let mut terms = self.terms.map(|term| slope * term);
        terms[0] += 0.5 * sag;
        let remainder = slope.abs() * self.remainder + 0.5 * sag + ROUNDING * (reach(&self.terms) + sag);
        Self::new(terms, remainder, self.range.sizes(), self.middle.abs())
    }
}

fn constant(value: f64) -> Polynomial {
    from_fn(|power| if power == 0 { value } else { 0.0 })
}

fn factorial(k: usize) -> f64 {
    (1..=k).product::<usize>() as f64
}

/// The first terms of the product of two polynomials, and a bound on the others and on rounding.
struct Product {
    terms: Polynomial,
    error: f64,
}

impl Product {
    #[inline(always)]
    fn of(a: &Polynomial, b: &Polynomial) -> Self {
        let mut all = [0.0; 2 * TERMS];
        for (j, a) in a.iter().enumerate() {
            all[j..].iter_mut().zip(b).for_each(|(sum, b)| *sum += a * b);
        }
        Self { terms: from_fn(|k| all[k]), error: reach(&all[TERMS..]) + ROUNDING * reach(a) * reach(b) }
    }
}

impl Number for Enclosure {
    fn from_f64(x: f64) -> Self {
        Self::within(Range::from_f64(x), x)
    }

    fn from_float(x: &Float, bits: u32) -> Self {
        Self::within(Range::from_float(x, bits), x.to_f64())
    }

    fn plus(&self, other: &Self) -> Self {
        let terms = from_fn(|k| self.terms[k] + other.terms[k]);
        let remainder = self.remainder + other.remainder + f64::EPSILON * reach(&terms);
        Self::new(terms, remainder, self.range.plus(&other.range), self.middle + other.middle)
    }

    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    fn times(&self, other: &Self) -> Self {
        let Product { terms, error } = Product::of(&self.terms, &other.terms);
        let remainder = error + reach(&self.terms) * other.remainder + self.remainder * other.range.sizes().high;
        Self::new(terms, remainder, self.range.times(&other.range), self.middle * other.middle)
    }

    /// Any polynomial q is within |1 - a q|/|a| of 1/a.
    fn recip(&self) -> Self {
        let mut terms = constant(self.terms[0].recip());
        for k in 1..TERMS {
            terms[k] = -terms[0] * (0..k).map(|j| terms[j] * self.terms[k - j]).sum::<f64>();
        }
        let miss = Self::from_f64(1.0).distance_from(Product::of(&self.terms, &terms)) + reach(&terms) * self.remainder;
        Self::new(terms, miss / self.range.sizes().low, self.range.recip(), self.middle.recip())
    }

    /// A polynomial s that is positive is within |a - s²|/(√a + s) of √a.
    fn sqrt(&self) -> Self {
        let mut terms = constant(self.terms[0].sqrt());
        for k in 1..TERMS {
            terms[k] = (self.terms[k] - (1..k).map(|j| terms[j] * terms[k - j]).sum::<f64>()) / (2.0 * terms[0]);
        }
        let range = self.range.sqrt();
        let least = terms[0] - reach(&terms[1..]) * (1.0 + TERMS as f64 * ROUNDING);
        let miss = if least > 0.0 { self.distance_from(Product::of(&terms, &terms)) } else { f64::NAN };
        Self::new(terms, miss / (range.low + least), range, self.middle.sqrt())
    }

    fn call(&self, function: Function) -> Self {
        let centre = self.terms[0];
        match function {
            Function::Exp => {
                let value = centre.exp();
                self.composed(function, |k| value / factorial(k), |over| over.high.exp() / factorial(TERMS))
            }
            Function::Log => {
                let coefficient = |k: usize| if k == 0 { centre.ln() } else { -(-centre).powi(-(k as i32)) / k as f64 };
                self.composed(function, coefficient, |over| over.low.max(0.0).powi(-(TERMS as i32)) / TERMS as f64)
            }
            Function::Sin => self.wave(function, 0),
            Function::Cos => self.wave(function, 1),
            Function::Tan => self.call(Function::Sin).times(&self.call(Function::Cos).recip()),
            Function::Atan => self.atan(),
            Function::Abs => self.abs(),
            Function::Sign => Self::within(self.range.call(function), self.middle.call(function)),
        }
    }

    fn atan2(&self, x: &Self) -> Self {
        let slope = |rise: &Self, run: &Self| rise.times(&run.recip()).atan();
        let turned = |by: f64| Self::within(Range::outward(by, by), by);
        let middle = self.middle.atan2(x.middle);
        let angle = match (self.range, x.range) {
            (_, run) if !run.is_defined() => Self::within(run, middle),
            (_, run) if run.low > 0.0 => slope(self, x),
            (rise, _) if rise.sizes().low > 0.0 => turned(FRAC_PI_2.copysign(rise.low)).minus(&slope(x, self)),
            (rise, run) if rise.low >= 0.0 && run.high < 0.0 => turned(PI).plus(&slope(self, x)),
            (rise, run) => Self::within(rise.atan2(&run), middle),
        };
        Self { middle, ..angle }
    }

    fn pow(&self, exponent: &Self) -> Self {
        let Self { terms, remainder, .. } = self.call(Function::Log).times(exponent).call(Function::Exp);
        Self::new(terms, remainder, self.range.pow(&exponent.range), self.middle.powf(exponent.middle))
    }

    fn is_smaller(&self, other: &Self) -> Self {
        Self::from_f64(self.middle.is_smaller(&other.middle))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::number::Big;

    fn operations<T: Number>(a: &T, b: &T) -> Vec<T> {
        let algebraic = [a.plus(b), a.minus(b), a.times(b), a.times(a), a.recip(), a.sqrt(), a.atan2(b), a.pow(b)];
        algebraic.into_iter().chain(Function::ALL.map(|function| a.call(function))).collect()
    }

    fn value(terms: &Polynomial, u: f64) -> Float {
        terms.iter().rev().fold(Float::new(200), |sum, &term| sum * u + term)
    }

    #[test]
    fn two_operations_in_a_row_enclose_the_exact_value() {
        let (mut random, mut defined) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..400 {
            let width: f64 = [0.0, 1e-4, 0.03, 0.3, 2.0][random.usize(..5)];
            let u = [-1.0, 1.0, 2.0 * random.f64() - 1.0][random.usize(..3)];
            let [a, b] = [(); 2].map(|()| from_fn(|k| (6.0 * random.f64() - 3.0) * width.powi(k as i32)));
            let first = operations(&Enclosure::near(a, 0.0), &Enclosure::near(b, 0.0));
            let exact = operations(&Big(value(&a, u)), &Big(value(&b, u)));
            let [j, k] = [(); 2].map(|()| random.usize(..first.len()));
            let seconds = operations(&first[j], &first[k].clone()).into_iter().zip(operations(&exact[j], &exact[k]));
            for (enclosure, Big(exact)) in seconds.filter(|(own, _)| own.range.is_defined()) {
                defined += 1;
                let is_within = enclosure.range.low - 1e-300 <= exact && exact <= enclosure.range.high + 1e-300;
                let is_near = (value(&enclosure.terms, u) - &exact).abs() <= enclosure.remainder + 1e-300;
                assert!(is_within && is_near, "{enclosure:?} misses {exact} at {u}");
            }
        }
        assert!(defined > 3500, "{defined}");
    }

    #[test]
    fn the_remainder_of_each_smooth_operation_falls_with_the_sixth_power_of_the_width() {
        let remainders = |width: f64| {
            let [a, b] = [0.9, 1.7].map(|centre| Enclosure::near(from_fn(|k| centre * width.powi(k as i32)), 0.0));
            operations(&a, &b).into_iter().map(|own| own.remainder)
        };
        for (wide, narrow) in remainders(0.04).zip(remainders(0.02)) {
            assert!(narrow < 1e-13 || narrow < wide / 60.0, "{wide} {narrow}");
        }
    }

    #[test]
    fn a_pole_or_the_edge_of_a_domain_proves_nothing_and_a_corner_is_no_obstacle() {
        let across = Enclosure::line(0.0, 1.0);
        for result in [across.recip(), across.sqrt(), across.call(Function::Log), across.pow(&across)] {
            assert!(!result.times(&Enclosure::zero()).range.is_defined());
        }
        for size in [across.call(Function::Abs), across.times(&across).sqrt()] {
            assert!(size.range.low == 0.0 && size.range.high < 1.0 + 1e-12, "{size:?}");
        }
    }
}
