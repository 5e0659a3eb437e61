//! The type checker: syntax trees to typed expressions. Each file holds one part of the language.

mod domain;
mod entries;
mod indices;
mod names;
mod operators;

pub(crate) use entries::Constraint;
pub(super) use operators::Checker;
