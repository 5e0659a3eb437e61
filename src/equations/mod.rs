//! The calculus of variations: from a formulation to its Euler-Lagrange equations, in invariants
//! and in the unknowns, at a general index, and as conservation laws.

mod adjoint;
mod general;
mod indices;
mod lagrange;
mod name;
mod noether;
mod scheme;
mod substitution;

pub(crate) use adjoint::{Partials, adjoint_weights};
pub(crate) use general::{Obstacle, Summand};
pub(crate) use indices::Indices;
pub(crate) use lagrange::{Adjoined, AlongCurve};
pub(crate) use name::{EquationName, Named};
pub(crate) use noether::{Motion, conserved};
pub(crate) use scheme::EulerLagrange;
pub(crate) use substitution::{Substitution, in_coordinates, in_unknowns};
