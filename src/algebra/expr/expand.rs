//! Multiplying out, for printing.

use rustc_hash::FxHashMap;

use super::{Arena, Node, Num, Scalar, Traits};

/// A longer quadratic, by [`length`], is left as it is: trying its expansion would cost too much.
const LONGEST_TIDIED: usize = 60;

/// The work of one product of two terms, which usually makes a new node.
const PRODUCT_WORK: usize = 6;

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
            Node::Opaque(..) => Scalar(arena.rebuild(s.0, &mut |arena, id| self.tidy(arena, Scalar(id)).0)),
            _ => s,
        };
        self.0.insert(s, expanded);
        expanded
    }

    /// Multiplies out a short quadratic, if that makes it shorter.
    fn tidy(&mut self, arena: &mut Arena, s: Scalar) -> Scalar {
        if arena.has(s.0, Traits::NONPOLYNOMIAL) || !is_quadratic(arena, s) || length(arena, s) > LONGEST_TIDIED {
            return s;
        }
        let expanded = self.expand(arena, s);
        if length(arena, expanded) < length(arena, s) { expanded } else { s }
    }

    fn expand_product(&mut self, arena: &mut Arena, factors: &[(Scalar, Num)]) -> Scalar {
        let mut polynomial = Scalar::ONE;
        let mut rest = Vec::new();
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

/// The factors of a term that are sums, with their exponents.
fn brackets(arena: &Arena, term: Scalar) -> impl Iterator<Item = (Scalar, Num)> {
    arena.factors(term).filter(|(base, _)| matches!(arena.node(base.0), Node::Sum(_)))
}

/// Whether each term multiplies at most two brackets, with no further brackets inside them.
fn is_quadratic(arena: &Arena, s: Scalar) -> bool {
    let is_flat = |sum| arena.terms(sum).all(|(term, _)| brackets(arena, term).next().is_none());
    arena.terms(s).all(|(term, _)| {
        let mut degree = 0;
        for (base, exponent) in brackets(arena, term) {
            match exponent.small() {
                Some(power @ 1..) if is_flat(base) => degree += power,
                _ => return false,
            }
        }
        degree <= 2
    })
}

/// The number of factors that are written, looking one bracket deep.
fn length(arena: &Arena, s: Scalar) -> usize {
    let bases = |sum| arena.terms(sum).flat_map(|(term, _)| arena.factors(term)).map(|(base, _)| base);
    bases(s).map(|base| bases(base).count()).sum()
}

/// Multiplies out every whole positive power of a sum, with all else as a factor, roots and denominators
/// included. `None` if there would be more than `most_terms` on the way.
pub(crate) fn multiplied_out(arena: &mut Arena, s: Scalar, most_terms: usize) -> Option<Scalar> {
    let mut pending: Vec<_> = arena.terms(s).collect();
    let mut finished = Vec::new();
    while let Some((term, weight)) = pending.pop() {
        let Some((bracket, _)) = brackets(arena, term).find(|(_, power)| power.small().is_some_and(|k| k > 0)) else {
            finished.push((term, weight));
            continue;
        };
        let others = arena.div(term, bracket);
        let others = arena.times(weight, others);
        let product = distribute(arena, others, bracket);
        pending.extend(arena.terms(product));

        // Like terms merge, so the count is taken again before giving up.
        if pending.len() + finished.len() > most_terms {
            let merged = arena.linear(pending.drain(..).chain(finished.drain(..)));
            pending.extend(arena.terms(merged));
            if 2 * pending.len() > most_terms {
                return None;
            }
        }
    }
    Some(arena.linear(finished))
}

fn distribute(arena: &mut Arena, a: Scalar, b: Scalar) -> Scalar {
    let a: Vec<_> = arena.terms(a).collect();
    let b: Vec<_> = arena.terms(b).collect();
    if !arena.spend(PRODUCT_WORK * a.len() * b.len()) {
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
