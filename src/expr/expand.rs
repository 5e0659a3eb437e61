//! Multiplying out, for printing.

use rustc_hash::FxHashMap;

use super::{Arena, Node, Num, Scalar, Traits};

/// Multiplies out the polynomial parts of scalars in coordinates. Roots, denominators and functions
/// stay as factors. A quadratic inside one is multiplied out too, if that makes it shorter.
#[derive(Default)]
pub(crate) struct Expander(FxHashMap<Scalar, Scalar>);

impl Expander {
    pub fn expand(&mut self, arena: &mut Arena, s: Scalar) -> Scalar {
        if let Some(&done) = self.0.get(&s) {
            return done;
        }
        let expanded = match arena.node(s.0).clone() {
            Node::Sum(terms) => {
                let terms: Vec<_> = terms.iter().map(|&(term, weight)| (self.expand(arena, term), weight)).collect();
                arena.linear(terms)
            }
            Node::Product(factors) => self.expand_product(arena, &factors),
            Node::Call(function, argument) => {
                let argument = self.tidy(arena, argument);
                arena.call(function, argument)
            }
            _ => s,
        };
        self.0.insert(s, expanded);
        expanded
    }

    fn tidy(&mut self, arena: &mut Arena, s: Scalar) -> Scalar {
        let is_linear = |s| {
            arena
                .terms(s)
                .all(|(term, _)| arena.factors(term).all(|(base, _)| !matches!(arena.node(base.0), Node::Sum(_))))
        };
        let is_quadratic = |(term, _)| {
            let mut sums = arena.factors(term).filter(|(base, _)| matches!(arena.node(base.0), Node::Sum(_)));
            sums.try_fold(0, |degree, (base, power)| {
                Some(degree + power.small().filter(|&k| k > 0 && is_linear(base))?)
            })
            .is_some_and(|d| d <= 2)
        };
        let length = |arena: &Arena, s| -> usize {
            let inner = |(base, _): (Scalar, Num)| {
                arena.terms(base).map(|(term, _)| arena.factors(term).count()).sum::<usize>()
            };
            arena.terms(s).map(|(term, _)| arena.factors(term).map(inner).sum::<usize>()).sum()
        };
        if arena.has(s.0, Traits::NONPOLYNOMIAL) || !arena.terms(s).all(is_quadratic) || length(arena, s) > 60 {
            return s;
        }
        let expanded = self.expand(arena, s);
        if length(arena, expanded) < length(arena, s) { expanded } else { s }
    }

    fn expand_product(&mut self, arena: &mut Arena, factors: &[(Scalar, Num)]) -> Scalar {
        let (mut polynomial, mut rest) = (Scalar::ONE, Vec::new());
        for &(base, exponent) in factors {
            let is_sum = matches!(arena.node(base.0), Node::Sum(_));
            let factor = arena.monomial([(base, exponent)]);
            match exponent.small() {
                _ if arena.has(factor.0, Traits::NONPOLYNOMIAL) => {
                    let base = if is_sum { self.tidy(arena, base) } else { self.expand(arena, base) };
                    rest.push(arena.monomial([(base, exponent)]));
                }
                Some(count @ 1..) if is_sum => {
                    let base = self.expand(arena, base);
                    polynomial = (0..count).fold(polynomial, |product, _| distribute(arena, product, base));
                }
                _ => polynomial = distribute(arena, polynomial, factor),
            }
        }
        rest.push(polynomial);
        arena.product(rest)
    }
}

fn distribute(arena: &mut Arena, a: Scalar, b: Scalar) -> Scalar {
    let (a, b): (Vec<_>, Vec<_>) = (arena.terms(a).collect(), arena.terms(b).collect());
    if !arena.spend(6 * a.len() * b.len()) {
        return Scalar::ZERO;
    }
    let mut products = Vec::with_capacity(a.len() * b.len());
    for &(x, c) in &a {
        for &(y, d) in &b {
            products.push((arena.mul(x, y), arena.numbers.mul(c, d)));
        }
        if !arena.spend(0) {
            return Scalar::ZERO;
        }
    }
    arena.linear(products)
}
