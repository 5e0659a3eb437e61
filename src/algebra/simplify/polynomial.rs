//! Polynomials in several variables with whole coefficients, for their common divisors.

use std::collections::BTreeMap;

use rug::Integer;
use rug::ops::Pow;

/// A divisor is sought through the values at large whole numbers, which may have this many bits.
const MOST_BITS: u64 = 20_000;
/// A point can be unlucky, and so rarely that a second one nearly always serves.
const POINTS_TRIED: usize = 3;
/// Terms of a quotient. A longer one would never make an expression shorter.
const LONGEST_QUOTIENT: usize = 200;

/// The coefficient of each list of exponents. None is zero, and all the lists are equally long.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct WholePolynomial(pub BTreeMap<Vec<u32>, Integer>);

impl WholePolynomial {
    pub fn add_term(&mut self, exponents: Vec<u32>, coefficient: Integer) {
        let sum = self.0.remove(&exponents).unwrap_or_default() + coefficient;
        if sum != 0 {
            self.0.insert(exponents, sum);
        }
    }

    pub fn is_constant(&self) -> bool {
        self.0.keys().flatten().all(|&exponent| exponent == 0)
    }

    fn content(&self) -> Integer {
        self.0.values().fold(Integer::new(), |divisor, coefficient| divisor.gcd(coefficient))
    }

    fn height(&self) -> Integer {
        self.0.values().map(|coefficient| coefficient.clone().abs()).max().unwrap_or_default()
    }

    fn map(mut self, change: impl Fn(&mut Integer)) -> Self {
        self.0.values_mut().for_each(change);
        self
    }

    /// The quotient, if there is no remainder.
    pub fn over(&self, divisor: &Self) -> Option<Self> {
        let (lead, lead_coefficient) = divisor.0.last_key_value()?;
        let mut rest = self.clone();
        let mut quotient = Self::default();
        while let Some((top, coefficient)) = rest.0.last_key_value() {
            if quotient.0.len() == LONGEST_QUOTIENT || !coefficient.is_divisible(lead_coefficient) {
                return None;
            }
            let exponents: Vec<u32> = top.iter().zip(lead).map(|(a, b)| a.checked_sub(*b)).collect::<Option<_>>()?;
            let factor = Integer::from(coefficient / lead_coefficient);
            for (own, coefficient) in &divisor.0 {
                rest.add_term(
                    own.iter().zip(&exponents).map(|(a, b)| a + b).collect(),
                    -Integer::from(coefficient * &factor),
                );
            }
            quotient.add_term(exponents, factor);
        }
        Some(quotient)
    }

    /// With this value for the last variable.
    fn at(&self, point: &Integer) -> Option<Self> {
        let mut value = Self::default();
        for (exponents, coefficient) in &self.0 {
            let (&power, others) = exponents.split_last()?;
            if u64::from(point.significant_bits()) * u64::from(power.max(1)) > MOST_BITS {
                return None;
            }
            value.add_term(others.to_vec(), point.clone().pow(power) * coefficient);
        }
        Some(value)
    }

    /// The polynomial with one more variable, and small coefficients, that has this value at the point.
    fn lifted(self, point: &Integer) -> Self {
        let mut lifted = Self::default();
        for (exponents, mut rest) in self.0 {
            for power in 0.. {
                let (quotient, digit) = rest.div_rem_round(point.clone());
                lifted.add_term(exponents.iter().copied().chain([power]).collect(), digit);
                rest = quotient;
                if rest == 0 {
                    break;
                }
            }
        }
        lifted
    }

    /// The greatest common divisor up to its sign, by the heuristic of Char, Geddes and Gonnet: that of the
    /// values at a large point is read as digits. Division confirms it. `None` if the numbers grow too long.
    pub fn common_divisor(&self, other: &Self) -> Option<Self> {
        let content = self.content().gcd(&other.content());
        if self.0.keys().next()?.is_empty() {
            return Some(Self([(Vec::new(), content)].into()));
        }
        let [a, b] = [self, other].map(|own| own.clone().map(|coefficient| *coefficient /= &content));

        // Past twice the height, the digits are the coefficients.
        let mut point: Integer = 2 * a.height().min(b.height()) + 29;
        for _ in 0..POINTS_TRIED {
            let guess = a.at(&point)?.common_divisor(&b.at(&point)?)?.lifted(&point);
            let own_content = guess.content();
            let guess = guess.map(|coefficient| *coefficient /= &own_content);
            if a.over(&guess).is_some() && b.over(&guess).is_some() {
                return Some(guess.map(|coefficient| *coefficient *= &content));
            }
            point = point * 11 / 4 + 1;
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn product(a: &WholePolynomial, b: &WholePolynomial) -> WholePolynomial {
        let mut product = WholePolynomial::default();
        for ((x, c), (y, d)) in a.0.iter().flat_map(|first| b.0.iter().map(move |second| (first, second))) {
            product.add_term(x.iter().zip(y).map(|(x, y)| x + y).collect(), Integer::from(c * d));
        }
        product
    }

    #[test]
    fn a_planted_factor_is_found() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..200 {
            let [shared, a, b] = [(); 3].map(|()| {
                let mut polynomial = WholePolynomial::default();
                for _ in 0..3 {
                    polynomial.add_term((0..3).map(|_| random.u32(..3)).collect(), (2 * random.i32(-5..5) + 1).into());
                }
                polynomial
            });
            let [a, b] = [a, b].map(|own| product(&own, &shared));
            let divisor = a.common_divisor(&b).unwrap();
            assert!(divisor.over(&shared).is_some(), "{divisor:?} lacks {shared:?}");
            assert!([a, b].iter().all(|own| product(&own.over(&divisor).unwrap(), &divisor) == *own));
        }
    }
}
