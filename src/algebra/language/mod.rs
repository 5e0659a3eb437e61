//! The meaning of a `.lag` file: from syntax trees to settings, curves and typed expressions.

mod boundary;
mod checker;
mod constraint;
mod document;
mod evaluation;
mod guides;
mod notes;
mod parameters;
mod reach;
mod reserved;
#[cfg(feature = "page")]
mod rewriting;
mod settings;
mod statement;
mod vocabulary;

pub(crate) use boundary::{EndComponent, EndVector, GAP, Handle};
pub(crate) use constraint::{Comparison, Constraint, Extent};
pub(crate) use document::Document;
pub(crate) use evaluation::{ExactSite, basis_polynomials};
pub(crate) use guides::Guides;
pub(crate) use notes::reading_notes;
pub(crate) use parameters::Parameters;
pub(crate) use reach::Reach;
#[cfg(feature = "page")]
pub(crate) use rewriting::{Rewritable, RewritableList, RewritableParam, RewritablePoint};
pub(crate) use settings::{Continuity, Count, FrameKind, Scheme, Settings, Spacing};
pub(crate) use statement::{NamedReading, Statement};
pub(crate) use vocabulary::{OwnName, Vocabulary};
