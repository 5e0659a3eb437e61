//! Shorter ways to write an expression. Each rewrite keeps the value wherever there was one, is kept
//! only if it is shorter, and gives up when it has used its budget.

mod cancel;
mod factor;
mod identities;
mod length;
mod polynomial;
mod simplifier;

pub(crate) use factor::{primitive, with_contents_out};
pub(crate) use length::Lengths;
pub(crate) use simplifier::{Rewrites, Simplifier};
