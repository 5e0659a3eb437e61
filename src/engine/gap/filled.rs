//! What became of a gap.

use super::filler::Filler;
use crate::calculus::formulation::Instance;
use crate::engine::model::Model;
use crate::engine::roots::Choice;
use crate::engine::status::Kind;
use crate::engine::verdict::Candidate;

pub(crate) struct Filling<'a> {
    pub choice: Choice,
    /// The one that was asked, or one with more pieces.
    pub filler: &'a Filler,
    /// The model whose root that is: the filler's own, or one with a gauge or a finer rule.
    pub model: &'a Model,
    /// The instance whose root it is, if that is not the gap's own.
    pub instance: Option<Instance>,
    /// The other minima that were met on the way.
    pub others: Vec<Candidate>,
}

impl<'a> Filling<'a> {
    pub(super) fn of(filler: &'a Filler, choice: Choice) -> Self {
        Self { choice, filler, model: &filler.model, instance: None, others: Vec::new() }
    }

    pub(super) fn is_minimum(&self) -> bool {
        self.choice.answer().is_some_and(|answer| answer.kind == Kind::Minimum)
    }
}
