//! Looking for the roots of a case: the best one, all of them, their count and their digits.

mod all;
mod choice;
mod constrained;
mod count;
mod descender;
mod digits;
mod exact;
mod invariance;
mod merit;
mod method;
mod refinement;
mod refusal;
mod search;
mod starts;
mod stationary;

pub(crate) use all::{Listing, RootList, list_roots};
pub(crate) use choice::Choice;
pub(crate) use constrained::{Attempt, Depth, Selected, Start, attempt, generic_selection};
pub use count::Verdict;
pub(crate) use count::rank;
pub(crate) use descender::{Descender, DescentEnd, descend};
pub(crate) use digits::digits;
pub(crate) use exact::linear_root;
pub(crate) use invariance::is_invariant;
pub(crate) use method::Method;
pub(crate) use refinement::refine_quadrature;
pub(crate) use refusal::constrained_choice;
pub(crate) use search::{Effort, Search};
pub(crate) use starts::bent_starts;
pub(crate) use stationary::stationary_point;
