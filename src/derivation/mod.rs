//! `derive`: the equations in the form asked for, with their steps and conservation laws.

mod code;
mod compact;
mod discrete;
mod document;
mod form;
mod general;
mod latex;
mod script;
mod section;
mod shorten;
mod smooth;
mod steps;
mod system;

pub(crate) use code::generate_code;
pub(crate) use discrete::derive_discrete;
pub use document::Derivation;
pub(crate) use form::Additions;
pub use form::{Equation, Form};
pub(crate) use latex::Wrapping;
pub(crate) use smooth::derive_smooth;
