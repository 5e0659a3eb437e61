//! The least value of a function under equations and inequalities, by sequential quadratic programming.
//!
//! Each [`step`] minimises a quadratic model under the linearised rows. It is found from a guess of
//! the [`active`] rows if that works, and else by an [`interior`] point method. Both solve with one
//! sparse factorisation ([`kkt`]). The [`minimiser`] takes those steps along a line search.

mod active;
mod ending;
mod expansion;
mod history;
mod interior;
mod kkt;
mod line_search;
mod minimiser;
mod ordering;
mod penalty;
mod proposal;
mod request;
mod step;
mod survey;

pub(crate) use ending::telling_scale;
pub(crate) use expansion::{Coupling, Expansion, Phase, Precise, Program, RowKind, Sense, SparseRows};
pub(super) use kkt::Kkt;
pub(crate) use minimiser::Minimiser;
pub(crate) use request::{LastIterate, MinimiserOptions};
pub(super) use survey::{Magnitudes, mean_stiffness};
