//! A formulation compiled for numbers, once for all values of its inputs.
//!
//! L is an outer function of its totals, the sums and integrals in it ([`totals`]). The term of a
//! total is compiled once ([`terms`]): for its value alone ([`value`]), or with its derivatives by
//! the points ([`kernel`], [`energy`]). The [`chain_rule`] carries those to the unknowns. The paper's
//! equations are no gradient, and are compiled whole ([`explicit`]).
//!
//! Constraints with multipliers are rows ([`row_tapes`]), which make the [`lagrange`] function with L. One along the curve
//! is also compiled [`pointwise`], for the [`proof`] that it holds between its sites.

mod assembler;
mod chain_rule;
mod compiled;
mod energy;
mod evaluator;
mod explicit;
mod family;
mod grid;
mod kernel;
mod lagrange;
mod passage;
mod point_map;
mod pointwise;
mod product;
mod proof;
mod reactions;
mod replay;
mod row_tapes;
mod row_writer;
mod selection;
mod singles;
mod sparse_map;
mod system;
mod table;
mod terms;
mod totals;
mod valleys;
mod value;
mod wires;

pub(crate) use compiled::Model;
pub(crate) use evaluator::Evaluator;
pub(crate) use lagrange::Lagrange;
pub(crate) use pointwise::Encloser;
pub(crate) use proof::{Peak, Precision, Proof};
pub(crate) use replay::Replay;
pub(crate) use selection::{Held, Selection};
pub(crate) use system::System;
pub(crate) use valleys::{SlidingRow, Valley};
pub(crate) use value::ValueEvaluator;
