//! How far the indices of a problem go.

use crate::base::error::Span;
use crate::base::geometry::Side;

/// A control point, and an invariant that uses it.
#[derive(Clone, Debug)]
struct Mention {
    point: i32,
    span: Span,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Reach {
    /// The lowest and the highest point that is used.
    farthest: [Option<Mention>; 2],
    /// The least n that holds the explicit indices, and gives every series a term.
    pub(super) needed: i32,
    /// A series without terms.
    pub(super) empty: Option<Span>,
}

impl Reach {
    /// Records that the points from `first` to `last` are used.
    pub(super) fn note(&mut self, first: i32, last: i32, span: &Span) {
        let [lowest, highest] = &mut self.farthest;
        if lowest.as_ref().is_none_or(|known| first < known.point) {
            *lowest = Some(Mention { point: first, span: span.clone() });
        }
        if highest.as_ref().is_none_or(|known| last > known.point) {
            *highest = Some(Mention { point: last, span: span.clone() });
        }
    }

    /// The farthest point that is used on this side.
    pub fn point(&self, side: Side) -> Option<i32> {
        self.farthest[side as usize].as_ref().map(|mention| mention.point)
    }

    /// Where that point is used.
    pub fn span(&self, side: Side) -> Option<&Span> {
        self.farthest[side as usize].as_ref().map(|mention| &mention.span)
    }
}
