//! The type checker: syntax trees to typed expressions. Each file holds one part of the language.

mod at;
mod claims;
mod definitions;
mod domain;
mod entries;
mod functions;
mod indices;
mod names;
mod neighbours;
mod operators;
mod products;
mod rates;

pub(super) use operators::Checker;
