//! What a Lagrangian may know of the visible curves at the gap.

use super::operators::Checker;
use crate::algebra::expr::Vector;
use crate::algebra::language::{Continuity, EndVector};
use crate::base::error::{Error, ErrorKind, Result, Span};
use crate::base::geometry::Side;

#[derive(Clone, Copy)]
pub(super) enum EndDatum {
    /// κN.
    Curvature,
    /// κ_s N + κτB, in the direction from left to right.
    CurvatureRate,
}

pub(super) const END_DATA: [(&str, Side, EndDatum); 4] = [
    ("left_curvature", Side::Left, EndDatum::Curvature),
    ("right_curvature", Side::Right, EndDatum::Curvature),
    ("left_curvature_rate", Side::Left, EndDatum::CurvatureRate),
    ("right_curvature_rate", Side::Right, EndDatum::CurvatureRate),
];

impl Checker<'_> {
    pub(super) fn end_datum(&mut self, side: Side, datum: EndDatum, span: &Span) -> Result<Vector> {
        if self.document.continuity()[side as usize] < Continuity::G1 {
            return Err(Error::new(
                ErrorKind::Value,
                format!("`{}` needs a curve on the {} with a tangent", span.text(), side.name()),
            )
            .with_hint("give that end a join of G1 or more")
            .at(span));
        }
        Ok(match datum {
            EndDatum::Curvature => EndVector::Curvature.on(side, &mut self.arena),
            // The known rate goes into the gap, and is times the length of the known tangent.
            EndDatum::CurvatureRate => {
                let [rate, tangent] =
                    [EndVector::CurvatureRate, EndVector::Tangent].map(|vector| vector.on(side, &mut self.arena));
                let length2 = self.arena.dot(tangent, tangent);
                let over_length = self.arena.raise(length2, -1, 2);
                let factor = if side == Side::Left { over_length } else { self.arena.neg(over_length) };
                self.arena.combine([(rate, factor)])
            }
        })
    }
}
