//! The calculus of variations, in numbers.
//!
//! A [`model`] is a formulation compiled, and a [`case`] is a model with numbers. The searches of [`roots`] find points of
//! a case, and a [`verdict`] says what may be claimed of each. These know unknowns, and no kind of problem.
//!
//! A builder states a kind of problem in those terms, and brings its own rule for a [`shape`]. That for curves is [`gap`].

pub(crate) mod case;
pub(crate) mod check;
pub(crate) mod gap;
pub(crate) mod model;
pub(crate) mod roots;
mod shape;
pub(crate) mod status;
pub(crate) mod verdict;
