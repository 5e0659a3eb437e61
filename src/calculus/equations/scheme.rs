//! The two ways from a formulation to equations in invariants: the paper's theory, and the
//! computation of its worked examples.

use super::adjoint::{Partials, paper, wrapped};
use super::lagrange::Adjoined;
use super::name::{EquationName, Named};
use crate::algebra::expr::{Arena, Expr, Scalar, Vector};
use crate::algebra::language::Scheme;
use crate::base::error::Result;
use crate::calculus::formulation::Formulation;

pub(crate) struct EulerLagrange {
    /// What the equations came from.
    pub partials: Partials,
    /// A vector for each point that may move, and the scalars that constraints add. Or one scalar for each invariant in L.
    pub equations: Vec<Named<Expr>>,
}

impl EulerLagrange {
    pub fn of(formulation: &mut Formulation, adjoined: &Adjoined) -> Result<Self> {
        let mut derived = match formulation.scheme {
            Scheme::Stationary => Self::stationary(formulation),
            Scheme::Paper => Self::paper(formulation),
        };
        for &Named { name, value } in adjoined.passages.iter().chain(&adjoined.constraints) {
            let value = Scalar(wrapped(&mut formulation.arena, formulation.space, value.0));
            derived.equations.push(Named { name, value: Expr::Scalar(value) });
        }
        formulation.arena.check().map_err(|error| error.at(&formulation.span))?;
        Ok(derived)
    }

    fn stationary(formulation: &mut Formulation) -> Self {
        let n = formulation.n();
        let moving = formulation.moving_points();
        let space = formulation.space;
        let arena = &mut formulation.arena;
        let partials = Partials::of(arena, formulation.objective, space);
        let mut equations = Vec::new();
        if arena.spend(n as usize) {
            let equation =
                |m| Named { name: EquationName::Point(m), value: Expr::Vector(partials.stationary(arena, m)) };
            equations.extend(moving.map(equation));
        }
        Self { partials, equations }
    }

    fn paper(formulation: &mut Formulation) -> Self {
        let arena = &mut formulation.arena;
        let unrolled = Arena::unroller().scalar(arena, formulation.objective);
        let partials = Partials::of(arena, unrolled, formulation.space);
        let mut equations = Vec::new();
        for (&invariant, g) in &partials.g {
            let equation = paper(arena, invariant.order, |arena, j| Vector(arena.shift(g.0, -j)));
            equations.push(Named { name: EquationName::Invariant(invariant), value: Expr::Scalar(equation) });
        }
        Self { partials, equations }
    }
}
