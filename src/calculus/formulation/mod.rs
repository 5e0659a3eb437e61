//! A complete variational problem for a spline.
//!
//! A builder makes a [`Formulation`], and for each set of numbers an [`Instance`] of it. Printing,
//! counting, export and solving all read these, and nothing that came before.

mod conditions;
mod gauge;
mod imposing;
mod instance;
mod quadrature;
mod unknowns;
mod variational_problem;

pub(crate) use conditions::{Condition, Conditions, Stated};
pub(crate) use gauge::gauge;
pub(crate) use imposing::Imposer;
pub(crate) use instance::{Inputs, Instance};
pub(crate) use quadrature::{GaussSum, Quadrature, Rule};
pub(crate) use unknowns::{Auxiliary, Parametrisation, Unknowns};
pub(crate) use variational_problem::Formulation;
