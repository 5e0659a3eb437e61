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
pub use form::{DeriveOptions, Equation, Form};
pub use latex::LatexOptions;
pub use script::AlgebraSystem;
pub(crate) use smooth::derive_smooth;
