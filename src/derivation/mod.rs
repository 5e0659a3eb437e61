//! `derive`: the equations in the form asked for, with their steps and conservation laws.

mod code;
mod document;
mod form;
mod general;
mod section;
mod steps;
mod system;

pub(crate) use code::generate_code;
pub use document::Derivation;
pub(crate) use document::{Additions, Wrapping};
pub use form::{Equation, Form};
