//! Why a change is only suggested.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Doubt {
    Unlike,
    Heights,
    /// An end stops short of the middle of a curve.
    Junction,
    Row,
    NoContour,
    OtherGap,
    Wide,
    /// The ends do not lead to each other.
    Astray,
    Busy,
    /// An end rests on a curve that runs on past it.
    Overrun,
    NotAllowed,
}

impl Doubt {
    /// Whether the contour is closed there all the same, as far as its other gaps are concerned.
    pub(super) fn leaves_contour_whole(self) -> bool {
        matches!(self, Self::Overrun | Self::NotAllowed)
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Unlike => "the curves differ in layer or look",
            Self::Heights => "the ends differ in z",
            Self::Junction => "the end stops short of the middle of a curve",
            Self::Row => "it is one of a row of equal gaps, such as tabs or a hinge have",
            Self::NoContour => "it closes no contour of one layer and look",
            Self::OtherGap => "another gap of its contour is in doubt",
            Self::Wide => "it is large for its contour",
            Self::Astray => "the ends do not lead to each other",
            Self::Busy => "an open curve lies at the gap",
            Self::Overrun => "one end rests on the other curve, which may be meant to run on",
            Self::NotAllowed => "its kind is not allowed",
        })
    }
}
