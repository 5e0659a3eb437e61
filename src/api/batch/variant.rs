//! What is compiled for one kind of gap.

use std::sync::Arc;

use crate::algebra::language::{Continuity, Document};
use crate::api::outcome::{Header, Outcome};
use crate::api::solve::{SolveOptions, eased};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::Dim;
use crate::base::monitor::SILENT;
use crate::engine::gap::{Filler, Filling, Gap, GapProblem};

/// What differs between gaps and needs other tapes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Variant {
    pub dim: Dim,
    pub continuity: [Continuity; 2],
}

impl Variant {
    /// Two dimensions, and each end may fall back to G1.
    pub const COUNT: usize = 8;

    pub fn slot(self) -> usize {
        let is_g2 = self.continuity.map(|continuity| usize::from(continuity >= Continuity::G2));
        4 * usize::from(self.dim == Dim::Three) + 2 * is_g2[0] + is_g2[1]
    }

    pub fn pose(self, document: &Document) -> Result<GapProblem> {
        if document.settings.dim.is_some_and(|stated| stated != self.dim) {
            let message = format!("mixed dimensions: the curves are {}, but `dim` says otherwise", self.dim);
            return Err(Error::new(ErrorKind::Type, message));
        }
        let mut document = document.clone();
        document.settings.dim = Some(self.dim);
        document.settings.continuity = self.continuity;
        GapProblem::new(&document)
    }
}

pub(super) struct Compiled {
    pub variant: Variant,
    pub filler: Filler,
    pub header: Arc<Header>,
}

impl Compiled {
    pub fn outcome(&self, gap: Gap, filling: Filling, document: &Document) -> Outcome {
        let has_grown = !std::ptr::eq(filling.filler, &self.filler);
        let header = if has_grown { Header::of(&filling.model.formulation) } else { self.header.clone() };
        let outcome = Outcome::new(header, filling.filler, gap, filling.choice, document.settings.continuity);
        eased(outcome, document, &SolveOptions::default(), SILENT)
    }
}
