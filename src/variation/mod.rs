//! The calculus of variations: from a Lagrangian to its Euler-Lagrange equations, in invariants and
//! in the unknowns.

mod adjoint;
mod boundary;
mod general;
mod knowns;
mod noether;
mod system;

pub(crate) use adjoint::{Partials, adjoint_weights};
pub(crate) use boundary::Boundary;
pub(crate) use general::Summand;
pub(crate) use knowns::{ExactEnds, Known};
pub(crate) use noether::Motion;
pub(crate) use system::{Name, Substitution, euler_lagrange, in_unknowns, written_out};
