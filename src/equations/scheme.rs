//! The two ways from a formulation to equations in invariants: the paper's theory, and the
//! computation of its worked examples.

use super::EquationName;
use super::adjoint::{Partials, paper};
use crate::error::Result;
use crate::expr::{Arena, Expr, Vector};
use crate::formulation::Formulation;
use crate::language::Scheme;

/// The side of an equation that equals zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Named<T> {
    pub name: EquationName,
    pub value: T,
}

pub(crate) struct EulerLagrange {
    /// What the equations came from.
    pub partials: Partials,
    /// E_2..E_n-1, which are vectors, or one scalar for each invariant in L.
    pub equations: Vec<Named<Expr>>,
}

impl EulerLagrange {
    pub fn of(formulation: &mut Formulation) -> Result<Self> {
        let derived = match formulation.scheme {
            Scheme::Stationary => Self::stationary(formulation),
            Scheme::Paper => Self::paper(formulation),
        };
        formulation.arena.check().map_err(|error| error.at(&formulation.span))?;
        Ok(derived)
    }

    fn stationary(formulation: &mut Formulation) -> Self {
        let n = formulation.n();
        let arena = &mut formulation.arena;
        let partials = Partials::of(arena, formulation.objective, n);
        let mut equations = Vec::new();
        if arena.spend(n as usize) {
            let equation =
                |m| Named { name: EquationName::Point(m), value: Expr::Vector(partials.stationary(arena, m)) };
            equations.extend((2..n).map(equation));
        }
        Self { partials, equations }
    }

    fn paper(formulation: &mut Formulation) -> Self {
        let n = formulation.n();
        let arena = &mut formulation.arena;
        let unrolled = Arena::unroller().scalar(arena, formulation.objective);
        let partials = Partials::of(arena, unrolled, n);
        let mut equations = Vec::new();
        for (&invariant, g) in &partials.g {
            let equation = paper(arena, invariant.order, |arena, j| Vector(arena.shift(g.0, -j)));
            equations.push(Named { name: EquationName::Invariant(invariant), value: Expr::Scalar(equation) });
        }
        Self { partials, equations }
    }
}
