//! The calculus of variations: from a formulation to its Euler-Lagrange equations, in invariants
//! and in the unknowns, at a general index, and as conservation laws. And the same for the smooth curve.

mod adjoint;
mod density;
mod explicit;
mod general;
mod indices;
mod lagrange;
mod moving_frame;
mod name;
mod noether;
mod rates;
mod scheme;
mod smooth;
mod substitution;

pub(crate) use adjoint::{Partials, adjoint_weights};
pub(crate) use density::Density;
pub(crate) use explicit::{ExplicitSystem, lowering_in_unknowns};
pub(crate) use general::{Obstacle, Summand};
pub(crate) use indices::Indices;
pub(crate) use lagrange::{Adjoined, AlongCurve};
pub(crate) use moving_frame::{EdgeForce, edge, edge_length, turning_angle};
pub(crate) use name::{EquationName, Named};
pub(crate) use noether::conserved;
pub(crate) use rates::integrals_with_rates;
pub(crate) use scheme::EulerLagrange;
pub(crate) use smooth::{Frenet, Stresses, in_normal_form};
pub(crate) use substitution::{Substitution, in_coordinates, in_unknowns};
