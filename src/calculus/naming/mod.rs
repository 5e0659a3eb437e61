//! Names for what repeats in a set of formulas. Shifts of one expression share a name, with an index.

mod geometry;
mod glossary;
mod repeats;
mod shape;

pub(crate) use geometry::name_geometry;
pub(crate) use glossary::{Glossary, Line, Weight};
pub(crate) use repeats::{name_repeats, name_totals};
