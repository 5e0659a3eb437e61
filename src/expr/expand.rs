//! Multiplying out, for printing.

use rustc_hash::FxHashMap;

use super::{Arena, Node, Num, Scalar, Traits};

/// Multiplies out the polynomial parts of scalars in coordinates. Roots, denominators and functions
/// stay as factors with their insides untouched, where expanding would only lose digits and shape.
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
            _ => s,
        };
        self.0.insert(s, expanded);
        expanded
    }

    fn expand_product(&mut self, arena: &mut Arena, factors: &[(Scalar, Num)]) -> Scalar {
        let (mut polynomial, mut rest) = (Scalar::ONE, Vec::new());
        for &(base, exponent) in factors {
            let is_sum = matches!(arena.node(base.0), Node::Sum(_));
            let factor = arena.monomial([(base, exponent)]);
            match exponent.small() {
                _ if arena.has(factor.0, Traits::NONPOLYNOMIAL) => rest.push(factor),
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
    if !arena.spend(a.len() * b.len()) {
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
