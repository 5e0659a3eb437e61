//! Exact questions about a polynomial system: how many complex roots it has, and the root of a
//! linear one as fractions and square roots.
//!
//! Both come from a Gröbner basis over the rationals, extended by the square roots that the normalised frame brings in.

use crate::algebra::expr::{Arena, Node, Scalar, Symbol};
use crate::algebra::print::{Notation, Printer};
use crate::calculus::equations::{Adjoined, AlongCurve, EulerLagrange, in_unknowns};
use crate::calculus::formulation::Formulation;
use crate::engine::case::Case;
use crate::numerics::{Ideal, Polynomial, RootCount, Surd, SurdField};

/// Bits of coefficients that Buchberger's algorithm may handle, which take a second or two.
const BUDGET: usize = 400_000_000;
/// The fractions of a larger linear system are too long to read.
const READABLE_UNKNOWNS: usize = 40;

/// The printed equations, with coefficients in one field.
struct Polynomials {
    field: SurdField,
    equations: Vec<Polynomial>,
}

impl Polynomials {
    /// `None` if a coefficient is not made of rationals and square roots, or the expansion is too large.
    fn of(case: Case) -> Option<Self> {
        let mut formulation = case.model.formulation.clone().specialised(case.inputs.parameters()).ok()?;
        let adjoined = Adjoined::to(&mut formulation, AlongCurve::AtSites).ok()?;
        let multipliers: Vec<Symbol> = adjoined.multipliers().collect();
        let derived = EulerLagrange::of(&mut formulation, &adjoined).ok()?;
        let system = in_unknowns(&mut formulation, case.inputs, &derived.equations).ok()?;
        let mut field = SurdField::default();
        let equations =
            system.into_iter().map(|equation| polynomial(&formulation, &multipliers, &mut field, equation.value));
        let equations = equations.collect::<Option<_>>()?;
        Some(Self { field, equations })
    }
}

fn polynomial(
    formulation: &Formulation,
    multipliers: &[Symbol],
    field: &mut SurdField,
    expanded: Scalar,
) -> Option<Polynomial> {
    let Formulation { arena, unknowns, .. } = formulation;
    let multiplier = |symbol: Symbol| multipliers.iter().position(|&own| own == symbol).map(|k| unknowns.count() + k);
    let mut polynomial = Polynomial::default();
    for (term, coefficient) in arena.terms(expanded) {
        let mut coefficient = Surd::from(arena.numbers.value(coefficient).into_owned());
        let mut exponents = vec![0; unknowns.count() + multipliers.len()];
        for (base, exponent) in arena.factors(term) {
            match (arena.node(base.0), arena.numbers.fraction(exponent)?) {
                (Node::Symbol(symbol), (power @ 1.., 1)) => {
                    exponents[unknowns.position(*symbol).or_else(|| multiplier(*symbol))?] = power
                }
                (Node::Number(radicand), (1, 2)) => {
                    let root = field.sqrt(arena.numbers.value(*radicand).numer())?;
                    coefficient = field.mul(&coefficient, &root);
                }
                _ => return None,
            }
        }
        polynomial.add_term(field, &exponents, &coefficient);
    }
    Some(polynomial)
}

pub(super) fn count(case: Case) -> Option<RootCount> {
    let Polynomials { field, equations } = Polynomials::of(case)?;
    Some(Ideal::new(&field, case.unknowns(), &equations, BUDGET)?.count())
}

/// The root of a small linear system, in the order of reports.
pub(crate) fn linear_root(case: Case) -> Option<Vec<String>> {
    let model = case.model;
    if case.selection.is_some()
        || model.unknowns() > READABLE_UNKNOWNS
        || model.degrees()?.iter().any(|&degree| degree != 1)
    {
        return None;
    }
    let Polynomials { field, equations } = Polynomials::of(case)?;
    let root = Ideal::new(&field, model.unknowns(), &equations, BUDGET / 10)?.only_root()?;

    let mut arena = Arena::new(model.formulation.dim(), Vec::new());
    let write = |j: usize| {
        let mut terms = Vec::new();
        for (coefficient, radicand) in field.terms(&root[j]) {
            let radicand = arena.rational(radicand.into());
            terms.push((arena.raise(radicand, 1, 2), arena.numbers.intern(coefficient)));
        }
        let value = arena.linear(terms);
        arena.check().ok().map(|()| Printer::string(&arena, Notation::Text, value.0))
    };
    model.formulation.unknowns.report_order().into_iter().map(write).collect()
}
