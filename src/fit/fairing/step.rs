//! Moves of the control points, found by least squares.

use crate::base::geometry::{Dim, Vec3};
use crate::fit::quintic::{DEGREE, ORDER, Quintic, QuinticSpace};
use crate::fit::scatter::normals;
use crate::numerics::BandedSquares;

pub(super) struct StepSquares {
    /// For each control point the directions in which it may move. Those of a held one are zero.
    axes: Vec<[Vec3; 3]>,
    freedom: usize,
    /// The first points of a closed curve shape its last pieces too, and so are no part of the band.
    shared: usize,
    squares: BandedSquares,
}

impl StepSquares {
    /// Each point may move in any direction.
    pub fn free(space: &QuinticSpace, dim: Dim) -> Self {
        Self::new(space, vec![[Vec3::x(), Vec3::y(), Vec3::z()]; space.points()], dim.count())
    }

    /// Each point may move across the control polygon. That changes the shape, and keeps the points from sliding along it.
    pub fn across(curve: &Quintic, dim: Dim) -> Self {
        let axes = |k: usize| {
            let [before, after] = curve.space.neighbours(k).map(|other| curve.points[other.unwrap_or(k)]);
            let mut axes = [Vec3::zeros(); 3];
            let direction = (after - before).try_normalize(0.0).unwrap_or(Vec3::x());
            axes.iter_mut().zip(normals(direction, dim)).for_each(|(axis, normal)| *axis = normal);
            axes
        };
        Self::new(&curve.space, (0..curve.points.len()).map(axes).collect(), dim.count() - 1)
    }

    fn new(space: &QuinticSpace, axes: Vec<[Vec3; 3]>, freedom: usize) -> Self {
        let shared = if space.is_closed { DEGREE } else { 0 };
        let squares = BandedSquares::new((axes.len() - shared) * freedom, ORDER * freedom, shared * freedom);
        Self { axes, freedom, shared, squares }
    }

    /// So many control points at the start, and so many at the end.
    pub fn hold_ends(&mut self, [first, last]: [usize; 2]) {
        let count = self.axes.len();
        (0..first).chain(count - last..count).for_each(|point| self.axes[point] = [Vec3::zeros(); 3]);
    }

    /// Asks that the moves of a piece's points, each times its `pull`, add up to `right`. Pieces come in their order.
    pub fn ask(&mut self, piece: usize, pull: impl Fn(usize) -> Vec3, right: f64) {
        let Self { freedom, shared, .. } = *self;
        let first = piece.saturating_sub(shared);
        let row = self.squares.row(first * freedom);
        for j in 0..ORDER {
            let point = if piece + j < self.axes.len() { piece + j } else { piece + j - self.axes.len() };
            let entries = match point.checked_sub(shared) {
                Some(own) => &mut row.band[(own - first) * freedom..],
                None => &mut row.border[point * freedom..],
            };
            let pull = pull(j);
            entries.iter_mut().zip(&self.axes[point][..freedom]).for_each(|(entry, axis)| *entry = pull.dot(axis));
        }
        *row.right = right;
    }

    pub fn solve(self) -> Vec<Vec3> {
        let mut amounts = self.squares.solve().x;
        amounts.rotate_right(self.shared * self.freedom);
        let sum = |(amounts, axes): (&[f64], &[Vec3; 3])| amounts.iter().zip(axes).map(|(x, axis)| axis * *x).sum();
        amounts.chunks_exact(self.freedom).zip(&self.axes).map(sum).collect()
    }
}
