//! Exact arithmetic in the rationals extended by a few square roots, where the coefficients of a
//! polynomial system lie once the curves are normalised.

use rug::{Integer, Rational};

/// Each square root doubles the length of a number, and quadruples the cost of a product.
const MOST_RADICANDS: usize = 4;

/// No product of the radicands is a square, so the extension is a field.
#[derive(Clone, Debug, Default)]
pub(crate) struct SurdField {
    radicands: Vec<Integer>,
}

/// Entry k is the coefficient of the product of the roots whose bits are set in k. Missing entries are zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct Surd(Vec<Rational>);

impl From<Rational> for Surd {
    fn from(value: Rational) -> Self {
        Self(vec![value])
    }
}

impl Surd {
    pub fn is_zero(&self) -> bool {
        self.0.iter().all(|c| *c == 0)
    }

    pub fn bits(&self) -> usize {
        self.0.iter().map(|c| (c.numer().significant_bits() + c.denom().significant_bits()) as usize).sum()
    }

    fn parts(&self) -> impl Iterator<Item = (usize, &Rational)> {
        self.0.iter().enumerate().filter(|(_, c)| **c != 0)
    }

    fn entry(&mut self, k: usize) -> &mut Rational {
        if self.0.len() <= k {
            self.0.resize(k + 1, Rational::new());
        }
        &mut self.0[k]
    }

    pub fn negated(&self) -> Self {
        Self(self.0.iter().map(|c| -c.clone()).collect())
    }
}

impl SurdField {
    fn radicand(&self, subset: usize) -> Integer {
        self.radicands.iter().enumerate().filter(|(k, _)| subset >> k & 1 == 1).map(|(_, r)| r).product()
    }

    /// The square root of a positive integer. `None` if the field would need more than [`MOST_RADICANDS`].
    pub fn sqrt(&mut self, value: &Integer) -> Option<Surd> {
        let count = 1 << self.radicands.len();
        let mut root = Surd::default();
        match (0..count).find(|&subset| (self.radicand(subset) * value).is_perfect_square()) {
            Some(subset) => {
                *root.entry(subset) = ((self.radicand(subset) * value).sqrt(), self.radicand(subset)).into()
            }
            None if self.radicands.len() < MOST_RADICANDS => {
                self.radicands.push(value.clone());
                *root.entry(count) = 1.into();
            }
            None => return None,
        }
        Some(root)
    }

    pub fn add_product(&self, sum: &mut Surd, a: &Surd, b: &Surd) {
        for (j, x) in a.parts() {
            for (k, y) in b.parts() {
                let product = Rational::from(x * y);
                *sum.entry(j ^ k) += if j & k == 0 { product } else { product * self.radicand(j & k) };
            }
        }
    }

    pub fn mul(&self, a: &Surd, b: &Surd) -> Surd {
        let mut product = Surd::default();
        self.add_product(&mut product, a, b);
        product
    }

    /// Multiplies by one conjugate after another until the denominator, which is not zero, is rational.
    pub fn recip(&self, value: &Surd) -> Surd {
        let mut numerator = Surd::from(Rational::from(1));
        let mut denominator = value.clone();
        for bit in 0..self.radicands.len() {
            let flipped =
                denominator.0.iter().enumerate().map(|(k, c)| if k >> bit & 1 == 1 { -c.clone() } else { c.clone() });
            let conjugate = Surd(flipped.collect());
            numerator = self.mul(&numerator, &conjugate);
            denominator = self.mul(&denominator, &conjugate);
        }
        self.mul(&numerator, &denominator.entry(0).clone().recip().into())
    }

    /// The value as Σ coefficient × √radicand.
    pub fn terms(&self, value: &Surd) -> Vec<(Rational, Integer)> {
        value.parts().map(|(subset, c)| (c.clone(), self.radicand(subset))).collect()
    }
}
