//! The calculus of variations, in numbers.
//!
//! A [`model`] is a formulation compiled. The searches of [`roots`] find points of it, and a [`verdict`] says what may be
//! claimed of each. A builder states a kind of problem in those terms: [`gap`] is the one for a curve.

pub(crate) mod check;
pub(crate) mod gap;
pub(crate) mod model;
pub(crate) mod roots;
pub(crate) mod verdict;
