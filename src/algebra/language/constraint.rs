//! Constraints, typed and taken apart into scalar ones.

use crate::algebra::expr::{Scalar, Series};
use crate::algebra::syntax::Relation;
use crate::base::error::Span;
use crate::base::geometry::Axis;

/// Where a scalar constraint holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    Once,
    /// At one index of an `all` that could not stay rolled up.
    AtIndex(i32),
    Indices(Series),
    Everywhere,
    /// It is a coordinate of the curve at its passage through this point.
    Waypoint(u32),
}

/// A comparison of two scalars.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Comparison {
    pub sides: [Scalar; 2],
    /// Zero where the roots that simplifying has taken out of the sides have values, and NaN elsewhere.
    pub domain: Scalar,
    pub extent: Extent,
    /// If it is a component of an equation between vectors.
    pub axis: Option<Axis>,
}

#[derive(Clone, Debug)]
pub(crate) struct Constraint {
    pub relation: Relation,
    pub comparisons: Vec<Comparison>,
    /// As the user wrote it, and where. A builder's own has neither.
    pub text: Option<String>,
    pub span: Option<Span>,
}

impl Constraint {
    /// An equation of a builder's own.
    pub fn equation(sides: [Scalar; 2]) -> Self {
        let comparison = Comparison { sides, domain: Scalar::ZERO, extent: Extent::Once, axis: None };
        Self { relation: Relation::Equal, comparisons: vec![comparison], text: None, span: None }
    }
}
