//! Buchberger's algorithm, to count the complex roots of a polynomial system exactly, and to solve
//! a linear one.

use std::collections::{BTreeMap, BTreeSet};

use super::{Surd, SurdField};

/// The total degree, then minus each exponent from the last unknown to the first, so that the
/// derived order is the graded reverse lexicographic one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Monomial(Vec<i32>);

impl Monomial {
    fn new(exponents: impl DoubleEndedIterator<Item = i32> + Clone) -> Self {
        Self([exponents.clone().sum()].into_iter().chain(exponents.rev().map(|e| -e)).collect())
    }

    fn unknown(j: usize, count: usize) -> Self {
        Self::new((0..count).map(|k| i32::from(k == j)))
    }

    /// The product with `other` to the given power.
    fn times(&self, other: &Self, power: i32) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| a + power * b).collect())
    }

    fn divides(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).skip(1).all(|(a, b)| a >= b)
    }

    fn lcm(&self, other: &Self) -> Self {
        Self::new(self.0[1..].iter().zip(&other.0[1..]).rev().map(|(a, b)| -a.min(b)))
    }
}

/// No coefficient is zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct Polynomial(BTreeMap<Monomial, Surd>);

impl Polynomial {
    pub fn add_term(&mut self, field: &SurdField, exponents: &[i32], coefficient: &Surd) {
        self.add(field, Monomial::new(exponents.iter().copied()), coefficient, &rug::Rational::from(1).into());
    }

    fn add(&mut self, field: &SurdField, monomial: Monomial, a: &Surd, b: &Surd) {
        let mut sum = self.0.remove(&monomial).unwrap_or_default();
        field.add_product(&mut sum, a, b);
        if !sum.is_zero() {
            self.0.insert(monomial, sum);
        }
    }
}

/// The number of complex roots, each as often as its multiplicity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RootCount {
    Finite(usize),
    Infinite,
}

/// A Gröbner basis: each member is its leading monomial, with coefficient 1, plus the rest.
pub(crate) struct Ideal<'a> {
    field: &'a SurdField,
    unknowns: usize,
    basis: Vec<(Monomial, Polynomial)>,
    budget: usize,
}

impl<'a> Ideal<'a> {
    /// `None` if the `budget`, in bits of coefficients handled, runs out.
    pub fn new(field: &'a SurdField, unknowns: usize, generators: &[Polynomial], budget: usize) -> Option<Self> {
        let (mut ideal, mut pairs) = (Self { field, unknowns, basis: Vec::new(), budget }, BTreeSet::new());
        for generator in generators {
            ideal.admit(generator.clone(), &mut pairs)?;
        }
        while let Some((lcm, i, j)) = pairs.pop_first() {
            let lead = |k: usize| &ideal.basis[k].0;
            let is_done = |a: usize, b: usize| !pairs.contains(&(lead(a).lcm(lead(b)), a.min(b), a.max(b)));
            let is_chained = |k: usize| k != i && k != j && lead(k).divides(&lcm) && is_done(i, k) && is_done(j, k);
            if lcm == lead(i).times(lead(j), 1) || (0..ideal.basis.len()).any(is_chained) {
                ideal.budget = ideal.budget.checked_sub(50 * ideal.basis.len())?;
                continue;
            }
            let mut difference = Polynomial::default();
            for (k, sign) in [(i, 1), (j, -1)] {
                ideal.add_multiple(&mut difference, k, &lcm, &rug::Rational::from(sign).into())?;
            }
            ideal.admit(difference, &mut pairs)?;
        }
        Some(ideal)
    }

    /// Adds the multiple of member `k` whose leading term would be `factor × lead`, less that term.
    fn add_multiple(&mut self, sum: &mut Polynomial, k: usize, lead: &Monomial, factor: &Surd) -> Option<()> {
        let (own, rest) = &self.basis[k];
        let shift = lead.times(own, -1);
        for (monomial, coefficient) in &rest.0 {
            let bits = factor.bits() + coefficient.bits();
            self.budget = self.budget.checked_sub(300 + bits * (1 + bits / 20_000))?;
            sum.add(self.field, monomial.times(&shift, 1), factor, coefficient);
        }
        Some(())
    }

    fn reduce(&mut self, mut polynomial: Polynomial) -> Option<Polynomial> {
        let mut remainder = Polynomial::default();
        while let Some((monomial, coefficient)) = polynomial.0.pop_last() {
            match self.basis.iter().rposition(|(lead, _)| lead.divides(&monomial)) {
                Some(k) => self.add_multiple(&mut polynomial, k, &monomial, &coefficient.negated())?,
                None => drop(remainder.0.insert(monomial, coefficient)),
            }
        }
        Some(remainder)
    }

    fn admit(&mut self, polynomial: Polynomial, pairs: &mut BTreeSet<(Monomial, usize, usize)>) -> Option<()> {
        let mut rest = self.reduce(polynomial)?;
        let Some((lead, coefficient)) = rest.0.pop_last() else { return Some(()) };
        let factor = self.field.recip(&coefficient);
        rest.0.values_mut().for_each(|c| *c = self.field.mul(c, &factor));
        pairs.extend(self.basis.iter().enumerate().map(|(k, (other, _))| (other.lcm(&lead), k, self.basis.len())));
        self.basis.push((lead, rest));
        Some(())
    }

    /// Counts the monomials that no leading monomial divides.
    pub fn count(&self) -> RootCount {
        let is_bounded = |j: usize| self.basis.iter().any(|(lead, _)| lead.0[0] == -lead.0[self.unknowns - j]);
        if !(0..self.unknowns).all(is_bounded) {
            return RootCount::Infinite;
        }
        let (mut seen, mut pending) = (BTreeSet::new(), vec![Monomial(vec![0; self.unknowns + 1])]);
        while let Some(monomial) = pending.pop() {
            if !self.basis.iter().any(|(lead, _)| lead.divides(&monomial)) && seen.insert(monomial.clone()) {
                pending.extend((0..self.unknowns).map(|j| monomial.times(&Monomial::unknown(j, self.unknowns), 1)));
            }
        }
        RootCount::Finite(seen.len())
    }

    /// The root, if there is exactly one and it is simple.
    pub fn only_root(&mut self) -> Option<Vec<Surd>> {
        (self.count() == RootCount::Finite(1)).then_some(())?;
        let count = self.unknowns;
        let value = |j| {
            let unknown = Polynomial([(Monomial::unknown(j, count), rug::Rational::from(1).into())].into());
            Some(self.reduce(unknown)?.0.pop_last().map(|(_, constant)| constant).unwrap_or_default())
        };
        (0..count).map(value).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each term is a coefficient, a radicand, and the exponents of x and y.
    fn count(system: &[&[(i32, u32, [i32; 2])]]) -> RootCount {
        let (mut field, mut generators) = (SurdField::default(), Vec::new());
        for terms in system {
            let mut polynomial = Polynomial::default();
            for (coefficient, radicand, exponents) in *terms {
                let root = field.sqrt(&(*radicand).into()).unwrap();
                polynomial.add_term(&field, exponents, &field.mul(&root, &rug::Rational::from(*coefficient).into()));
            }
            generators.push(polynomial);
        }
        Ideal::new(&field, 2, &generators, 1 << 30).unwrap().count()
    }

    #[test]
    fn conics_meet_as_often_as_they_should() {
        let circle = |radius2: i32, x: i32| [(1, 1, [2, 0]), (1, 1, [0, 2]), (x, 2, [1, 0]), (-radius2, 1, [0, 0])];
        assert_eq!(count(&[&circle(1, 0), &[(1, 1, [1, 1]), (-1, 3, [0, 0])]]), RootCount::Finite(4));
        // Two circles share two points at infinity, and concentric ones share all four.
        assert_eq!(count(&[&circle(1, 0), &circle(2, 1)]), RootCount::Finite(2));
        assert_eq!(count(&[&circle(1, 0), &circle(2, 0)]), RootCount::Finite(0));
        // √2 x + √3 y and 2 x + √6 y are the same line.
        assert_eq!(count(&[&[(1, 2, [1, 0]), (1, 3, [0, 1])], &[(2, 1, [1, 0]), (1, 6, [0, 1])]]), RootCount::Infinite);
    }
}
