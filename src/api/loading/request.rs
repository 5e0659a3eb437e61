//! What is to be taken from which files.

use crate::formats::{CurveFile, Tip};

/// The files that give a problem its curves, for [`Problem::load`](crate::Problem::load).
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct CurveFiles {
    /// One file with both curves. It stands in the place of `left` and `right`.
    pub both: Option<CurveFile>,
    /// The curve that ends at the gap.
    pub left: Option<CurveFile>,
    /// The curve that starts at the gap.
    pub right: Option<CurveFile>,
    /// Points that the curve meets in order.
    pub through: Option<CurveFile>,
    /// A polyline to start from.
    pub start: Option<CurveFile>,
    /// The left and the right curve, each by its name or its number from 1. It is needed only if the choice is not plain.
    pub pick: Option<[String; 2]>,
    /// By default the nearest ends of two curves in one file are joined, and else the left one's end to the right one's start.
    pub ends: Option<JoinedEnds>,
    /// Whether lists of points and polylines are noisy samples, which are fitted together with the gap.
    pub fit: bool,
    /// They apply to the curves as these are drawn, before any is turned round.
    pub(crate) shapes: Vec<NamedEntry>,
}

/// An entry, and what errors call it.
#[derive(Debug)]
pub(crate) struct NamedEntry {
    pub name: String,
    pub text: String,
}

/// The ends of two curves between which the gap lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum JoinedEnds {
    /// The nearest that do not touch.
    Nearest,
    /// This end of the left curve, and this end of the right one.
    Given(Tip, Tip),
}
