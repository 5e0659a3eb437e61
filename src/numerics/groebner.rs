//! Buchberger's algorithm, to count the complex roots of a polynomial system exactly, and to solve
//! a linear one.

use std::collections::{BTreeMap, BTreeSet};

use super::{Surd, SurdField};
use crate::base::monitor::checkpoint;

/// What it costs, in the budget's bits, to compare a pair with one member of the basis.
const COMPARISON_COST: usize = 50;

/// What it costs to add one term to a polynomial, besides the bits of its coefficient.
const TERM_COST: usize = 300;

/// Past this many bits, the cost of arithmetic on a coefficient grows as their square.
const LONG_COEFFICIENT: usize = 20_000;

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

    /// Whether unknown `j` accounts for the whole degree.
    fn is_power_of(&self, j: usize) -> bool {
        self.0[0] == -self.0[self.0.len() - 1 - j]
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

/// A polynomial of the basis: its leading monomial, with coefficient 1, plus the rest.
struct Monic {
    lead: Monomial,
    rest: Polynomial,
}

/// Two members, `first < second`, whose S-polynomial is yet to be reduced. The least `lcm` of
/// their leading monomials goes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct CriticalPair {
    lcm: Monomial,
    first: usize,
    second: usize,
}

/// An ideal, held as a Gröbner basis.
pub(crate) struct Ideal<'a> {
    field: &'a SurdField,
    unknowns: usize,
    basis: Vec<Monic>,
    budget: usize,
}

impl<'a> Ideal<'a> {
    /// `None` if the `budget`, in bits of coefficients handled, runs out.
    pub fn new(field: &'a SurdField, unknowns: usize, generators: &[Polynomial], budget: usize) -> Option<Self> {
        let mut ideal = Self { field, unknowns, basis: Vec::new(), budget };
        let mut pairs = BTreeSet::new();
        for generator in generators {
            ideal.admit(generator.clone(), &mut pairs)?;
        }
        while let Some(pair) = pairs.pop_first() {
            if ideal.is_redundant(&pair, &pairs) {
                ideal.budget = ideal.budget.checked_sub(COMPARISON_COST * ideal.basis.len())?;
            } else {
                let difference = ideal.s_polynomial(&pair)?;
                ideal.admit(difference, &mut pairs)?;
            }
        }
        Some(ideal)
    }

    /// Buchberger's two criteria: the leading monomials are coprime, or a third one divides their
    /// lcm and its pairs with both are done.
    fn is_redundant(&self, pair: &CriticalPair, pending: &BTreeSet<CriticalPair>) -> bool {
        let (i, j) = (pair.first, pair.second);
        let lead = |k: usize| &self.basis[k].lead;
        let is_done = |a: usize, b: usize| {
            !pending.contains(&CriticalPair { lcm: lead(a).lcm(lead(b)), first: a.min(b), second: a.max(b) })
        };
        let is_chained = |k: usize| k != i && k != j && lead(k).divides(&pair.lcm) && is_done(i, k) && is_done(j, k);
        pair.lcm == lead(i).times(lead(j), 1) || (0..self.basis.len()).any(is_chained)
    }

    /// The difference of the multiples of two members whose leading terms cancel.
    fn s_polynomial(&mut self, pair: &CriticalPair) -> Option<Polynomial> {
        let mut difference = Polynomial::default();
        for (k, sign) in [(pair.first, 1), (pair.second, -1)] {
            self.add_multiple(&mut difference, k, &pair.lcm, &rug::Rational::from(sign).into())?;
        }
        Some(difference)
    }

    /// Adds the multiple of member `k` whose leading term would be `factor × lead`, less that term.
    fn add_multiple(&mut self, sum: &mut Polynomial, k: usize, lead: &Monomial, factor: &Surd) -> Option<()> {
        let Monic { lead: own, rest } = &self.basis[k];
        let shift = lead.times(own, -1);
        checkpoint();
        for (monomial, coefficient) in &rest.0 {
            let bits = factor.bits() + coefficient.bits();
            self.budget = self.budget.checked_sub(TERM_COST + bits * (1 + bits / LONG_COEFFICIENT))?;
            sum.add(self.field, monomial.times(&shift, 1), factor, coefficient);
        }
        Some(())
    }

    fn reduce(&mut self, mut polynomial: Polynomial) -> Option<Polynomial> {
        let mut remainder = Polynomial::default();
        while let Some((monomial, coefficient)) = polynomial.0.pop_last() {
            match self.basis.iter().rposition(|member| member.lead.divides(&monomial)) {
                Some(k) => self.add_multiple(&mut polynomial, k, &monomial, &coefficient.negated())?,
                None => drop(remainder.0.insert(monomial, coefficient)),
            }
        }
        Some(remainder)
    }

    /// Adds what is left of the polynomial after reduction, if anything, with its pairs.
    fn admit(&mut self, polynomial: Polynomial, pairs: &mut BTreeSet<CriticalPair>) -> Option<()> {
        let mut rest = self.reduce(polynomial)?;
        let Some((lead, coefficient)) = rest.0.pop_last() else { return Some(()) };
        let factor = self.field.recip(&coefficient);
        rest.0.values_mut().for_each(|c| *c = self.field.mul(c, &factor));
        for (first, other) in self.basis.iter().enumerate() {
            pairs.insert(CriticalPair { lcm: other.lead.lcm(&lead), first, second: self.basis.len() });
        }
        self.basis.push(Monic { lead, rest });
        Some(())
    }

    /// Counts the monomials that no leading monomial divides.
    pub fn count(&self) -> RootCount {
        let is_bounded = |j: usize| self.basis.iter().any(|member| member.lead.is_power_of(j));
        if !(0..self.unknowns).all(is_bounded) {
            return RootCount::Infinite;
        }
        let mut seen = BTreeSet::new();
        let mut pending = vec![Monomial(vec![0; self.unknowns + 1])];
        while let Some(monomial) = pending.pop() {
            if !self.basis.iter().any(|member| member.lead.divides(&monomial)) && seen.insert(monomial.clone()) {
                pending.extend((0..self.unknowns).map(|j| monomial.times(&Monomial::unknown(j, self.unknowns), 1)));
            }
        }
        RootCount::Finite(seen.len())
    }

    /// The root, if there is exactly one and it is simple.
    pub fn only_root(&mut self) -> Option<Vec<Surd>> {
        if self.count() != RootCount::Finite(1) {
            return None;
        }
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
        let mut field = SurdField::default();
        let mut generators = Vec::new();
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
