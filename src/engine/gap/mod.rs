//! Filling the gap between two curves: the builder that turns it into a formulation and its
//! instances, and the rules by which one root becomes the answer.

mod arcs;
mod auto;
mod builder;
mod carrying;
mod constrained;
mod course;
mod embedding;
mod families;
mod figure;
mod filled;
mod filler;
mod filling;
mod fitting;
mod frame_use;
mod joins;
mod keep_out;
mod known;
mod level;
mod placement;
mod probe;
mod remarks;
mod repertoire;
mod routes;
mod rules;
mod scenery;
mod setting;
mod soundness;
mod start;
mod subject;
mod terrain;
mod tie;

pub(crate) use auto::{AutoReport, Grown, grow, settle};
pub(crate) use builder::GapProblem;
pub(crate) use carrying::continued;
pub(crate) use figure::Figure;
pub(crate) use filled::Filling;
pub(crate) use filler::{Filler, Gap};
pub(crate) use filling::{descends_first, fill, fill_after, plain_minimum, refined};
pub(crate) use joins::{Join, attainable};
pub(crate) use keep_out::KeepOut;
pub(crate) use level::Prior;
pub(crate) use placement::may_close;
pub(crate) use remarks::curve_remarks;
pub(crate) use scenery::Scenery;
pub(crate) use setting::no_curves;
