//! The answer for one gap of many, in as much detail as is wanted.

use crate::api::brief::Brief;
use crate::api::outcome::Outcome;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail {
    Whole,
    /// A [`Brief`] will do.
    Brief,
}

pub(crate) enum Answer<'a> {
    Brief(Brief<'a>),
    Whole(Box<Outcome>),
}

impl Answer<'_> {
    pub fn brief(&self) -> Brief<'_> {
        match self {
            Self::Brief(brief) => *brief,
            Self::Whole(outcome) => Brief {
                status: outcome.status(),
                layout: outcome.header.layout,
                dimension: outcome.header.dim.count(),
                value: outcome.best().map(|root| root.value()),
                points: outcome.solution().map_or(&[], |root| &root.curve().spline().points),
            },
        }
    }
}
