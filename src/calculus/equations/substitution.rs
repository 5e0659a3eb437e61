//! From equations in invariants to equations in coordinates, and on to the unknowns.

use rustc_hash::FxHashMap;

use super::adjoint::wrapped;
use super::lagrange::piecewise;
use super::{EquationName, Named};
use crate::algebra::expr::{Arena, Expander, Expr, Id, Scalar, Symbol, Vector};
use crate::base::error::Result;
use crate::calculus::formulation::{Formulation, GaussSum, Inputs};

/// The expressions in coordinates alone: series are written out, and integrals become Gauss sums
/// whose weights are rounded to the precision of a float.
pub(crate) fn in_coordinates(formulation: &mut Formulation, roots: &[Id]) -> Result<Vec<Id>> {
    let quadrature = formulation.quadrature();
    let space = formulation.space;
    let has_passages = formulation.unknowns.shaping() < formulation.unknowns.count();
    let arena = &mut formulation.arena;
    let mut by_pieces = piecewise(space);
    let mut unroller = Arena::unroller();
    let mut gauss_sum = GaussSum::in_decimals(arena, quadrature);
    let mut coordinates = Arena::in_coordinates();
    let write = |&root: &Id| {
        let unrolled = unroller.apply(arena, root);
        let summed = gauss_sum.apply(arena, unrolled);
        let written = coordinates.apply(arena, summed);
        let written = if has_passages { by_pieces.apply(arena, written) } else { written };
        wrapped(arena, space, written)
    };
    let written = roots.iter().map(write).collect();
    arena.check().map(|()| written)
}

/// The values of all symbols but the unknowns, as far as the inputs give them.
pub(crate) struct Substitution(FxHashMap<Symbol, Scalar>);

impl Substitution {
    /// Covers these symbols, and the points p_1..p_n.
    pub fn new(formulation: &mut Formulation, inputs: &dyn Inputs, mut symbols: Vec<Symbol>) -> Result<Self> {
        let n = formulation.n();
        let Formulation { arena, unknowns, .. } = formulation;
        symbols.extend(arena.symbols(unknowns.dependent().map(|(_, value)| value.0)));
        symbols.extend(arena.dim.axes().flat_map(|axis| [1, n].map(|m| Symbol::Coordinate(m, axis))));
        symbols.retain(|&symbol| unknowns.is_input(symbol));

        let values = inputs.exact(arena, &symbols)?;
        let given = symbols.into_iter().zip(values).filter_map(|(symbol, value)| Some((symbol, value?)));
        let mut substitution = Self(given.collect());

        let dependent = substitution.apply(arena, unknowns.dependent().map(|(_, value)| value));
        substitution.0.extend(unknowns.dependent().map(|(symbol, _)| symbol).zip(dependent));
        Ok(substitution)
    }

    /// Each symbol that it replaces, with its value.
    pub fn into_values(self) -> impl Iterator<Item = (Symbol, Scalar)> {
        self.0.into_iter()
    }

    pub fn apply(&self, arena: &mut Arena, scalars: impl IntoIterator<Item = Scalar>) -> Vec<Scalar> {
        let mut rewriter = Arena::substitution(|_, symbol| self.0.get(&symbol).copied());
        scalars.into_iter().map(|s| rewriter.scalar(arena, s)).collect()
    }
}

/// The system that is solved, in the order of reports.
pub(crate) fn in_unknowns(
    formulation: &mut Formulation,
    inputs: &dyn Inputs,
    equations: &[Named<Expr>],
) -> Result<Vec<Named<Scalar>>> {
    let roots: Vec<Id> = equations.iter().map(|equation| equation.value.id()).collect();
    let written = in_coordinates(formulation, &roots)?;
    let named = equations.iter().zip(written).map(|(old, value)| Named { name: old.name, value });
    let (by_points, scalars): (Vec<_>, Vec<_>) =
        named.partition(|equation| matches!(equation.name, EquationName::Point(_)));
    let mut system = if formulation.is_stationary() { chain_rule(formulation, &by_points) } else { Vec::new() };
    system.extend(scalars.into_iter().map(|Named { name, value }| Named { name, value: Scalar(value) }));

    let symbols = formulation.arena.symbols(system.iter().map(|equation| equation.value.0));
    let substitution = Substitution::new(formulation, inputs, symbols)?;
    // A Gauss sum, and a polynomial on each piece, would only grow by being expanded.
    let stays_nested = formulation.has_integral() || formulation.unknowns.shaping() < formulation.unknowns.count();
    let arena = &mut formulation.arena;
    let values = substitution.apply(arena, system.iter().map(|equation| equation.value));

    let mut expander = Expander::default();
    for (equation, value) in system.iter_mut().zip(values) {
        equation.value = if stays_nested { value } else { expander.expand(arena, value) };
    }
    arena.check().map(|()| system)
}

/// ∂L/∂u = Σ_m E_m · ∂p_m/∂u for each unknown u that places points.
fn chain_rule(formulation: &mut Formulation, by_points: &[Named<Id>]) -> Vec<Named<Scalar>> {
    let Formulation { arena, unknowns, .. } = formulation;
    let mut terms = vec![Vec::new(); unknowns.count()];
    for &Named { name, value: by_point } in by_points {
        let EquationName::Point(m) = name else { continue };
        for axis in arena.dim.axes() {
            let component = arena.component(Vector(by_point), axis);
            for slope in unknowns.slopes(arena, Symbol::Coordinate(m, axis)) {
                terms[slope.unknown].push(arena.mul(component, slope.value));
            }
        }
    }
    let equation = |k: usize| Named {
        name: EquationName::Unknown(unknowns.symbols()[k]),
        value: arena.sum(std::mem::take(&mut terms[k])),
    };
    unknowns.report_order().into_iter().take(unknowns.shaping()).map(equation).collect()
}
