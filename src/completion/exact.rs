//! Exact questions about a polynomial system: how many complex roots it has, and the root of a
//! linear one as fractions and square roots.

use super::plan::{Gap, Plan};
use crate::expr::{Arena, Node, Scalar};
use crate::print::{Notation, Printer};
use crate::solve::{Ideal, Polynomial, RootCount, Surd, SurdField};
use crate::variation::{euler_lagrange, in_unknowns};

/// Bits of coefficients that Buchberger's algorithm may handle, which take a second or two.
const BUDGET: usize = 400_000_000;

/// `None` if a coefficient is not made of rationals and square roots, or the expansion is too large.
fn polynomials(plan: &Plan, gap: &Gap) -> Option<(SurdField, Vec<Polynomial>)> {
    let (mut instance, boundary, mut field) = (plan.model.instance.clone(), &plan.model.boundary, SurdField::default());
    let (_, equations) = euler_lagrange(&mut instance).ok()?;
    let system = in_unknowns(&mut instance, boundary, Some(&gap.ends), &equations).ok()?;
    let (arena, mut polynomials) = (&instance.arena, Vec::new());
    for (_, equation) in system {
        let mut polynomial = Polynomial::default();
        for (term, coefficient) in arena.terms(equation) {
            let mut coefficient = Surd::from(arena.numbers.value(coefficient).into_owned());
            let mut exponents = vec![0; boundary.unknowns.len()];
            for (base, exponent) in arena.factors(term) {
                match (arena.node(base.0), arena.numbers.fraction(exponent)?) {
                    (Node::Symbol(symbol), (power @ 1.., 1)) => exponents[boundary.position(*symbol)?] = power,
                    (Node::Number(radicand), (1, 2)) => {
                        let root = field.sqrt(arena.numbers.value(*radicand).numer())?;
                        coefficient = field.mul(&coefficient, &root);
                    }
                    _ => return None,
                }
            }
            polynomial.add_term(&field, &exponents, &coefficient);
        }
        polynomials.push(polynomial);
    }
    Some((field, polynomials))
}

pub(super) fn count(plan: &Plan, gap: &Gap) -> Option<RootCount> {
    let (field, polynomials) = polynomials(plan, gap)?;
    Some(Ideal::new(&field, plan.model.unknowns(), &polynomials, BUDGET)?.count())
}

/// The root of a small linear system, in the order of reports.
pub(super) fn linear_root(plan: &Plan, gap: &Gap) -> Option<Vec<String>> {
    (plan.model.unknowns() <= 40 && plan.model.degrees()?.iter().all(|&degree| degree == 1)).then_some(())?;
    let (field, polynomials) = polynomials(plan, gap)?;
    let root = Ideal::new(&field, plan.model.unknowns(), &polynomials, BUDGET / 10)?.only_root()?;
    let mut arena = Arena::new(plan.header.dim, Vec::new());
    let write = |&j: &usize| {
        let term = |(coefficient, radicand): (rug::Rational, rug::Integer)| {
            let radicand = arena.rational(radicand.into());
            (arena.raise(radicand, 1, 2), arena.numbers.intern(coefficient))
        };
        let terms: Vec<(Scalar, _)> = field.terms(&root[j]).into_iter().map(term).collect();
        let value = arena.linear(terms);
        arena.check().ok().map(|()| Printer::string(&arena, Notation::Text, value.0))
    };
    plan.header.order.iter().map(write).collect()
}
