//! The answer for one gap of many, in as much detail as is wanted.

use crate::geometry::Layout;
use crate::outcome::Outcome;
use crate::verdict::Status;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail {
    Whole,
    /// A [`Brief`] will do.
    Brief,
}

/// The part of an outcome that takes no measuring.
#[derive(Clone, Copy)]
pub(crate) struct Brief<'a> {
    pub status: Status,
    pub layout: Layout,
    pub dimension: usize,
    /// Of the root that is or came nearest to the answer.
    pub value: Option<f64>,
    /// Empty unless the gap is solved.
    pub points: &'a [[f64; 3]],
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
