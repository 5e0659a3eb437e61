//! Where the coordinates of the points are stored.

use std::ops::{Range, RangeInclusive};

use crate::algebra::expr::Symbol;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::{Axis, Dim};
use crate::base::limits;

/// How many points of the visible curves L may use, besides the most that the curve itself may have.
const MARGIN: usize = 1000;

pub(super) fn too_large(what: &str) -> Error {
    Error::new(ErrorKind::Limit, format!("{what} would be too large"))
        .with_hint("use fewer pieces, or terms that join fewer and nearer points")
}

/// The coordinates of consecutive points, one after another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    first: i32,
    last: i32,
    pub dim: usize,
}

impl Grid {
    pub fn new(points: &RangeInclusive<i32>, dim: Dim) -> Result<Self> {
        if (points.end() - points.start()) as usize > limits::POINTS + MARGIN {
            return Err(too_large("the range of points"));
        }
        Ok(Self { first: *points.start(), last: *points.end(), dim: dim.count() })
    }

    pub fn len(self) -> usize {
        self.start_of(self.last + 1)
    }

    /// The place of the first coordinate of a point.
    pub fn start_of(self, point: i32) -> usize {
        (point - self.first).max(0) as usize * self.dim
    }

    pub fn place(self, point: i32, axis: Axis) -> usize {
        self.start_of(point) + axis as usize
    }

    /// The places of the points from p_1 to this one.
    pub fn curve(self, n: i32) -> Range<usize> {
        self.start_of(1)..self.start_of(n + 1)
    }

    pub fn symbol(self, place: usize) -> Symbol {
        Symbol::Coordinate(self.first + (place / self.dim) as i32, Axis::ALL[place % self.dim])
    }
}
