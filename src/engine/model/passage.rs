//! The rows r(t) - q of a point q that the curve passes through at an unknown parameter t.

use super::assembler::PointDerivatives;
use super::grid::Grid;
use super::row_writer::RowWriter;
use crate::base::geometry::Layout;
use crate::base::number::Number;
use crate::numerics::Coupling;

/// The basis functions of one piece at a parameter, and their first two derivatives.
pub(super) struct Passage<T> {
    /// The place on the grid of the first point of the piece.
    start: usize,
    stride: usize,
    basis: [Vec<T>; 3],
    /// The number of the parameter's unknown, if it is one.
    unknown: Option<usize>,
}

/// What the passages add to the derivatives by the unknowns, outside the Hessian's profile.
pub(super) struct PassageTerms<'w, T> {
    pub slopes: &'w mut Vec<(usize, T)>,
    pub couplings: &'w mut Vec<Coupling<T>>,
}

impl<T: Number> Passage<T> {
    /// Without an unknown, it is at the parameter 0. `zero` has the precision to work in.
    pub fn new(space: Layout, grid: Grid, piece: usize, unknown: Option<usize>, x: &[T], zero: &T) -> Self {
        let t = unknown.map_or(zero.clone(), |k| zero.plus(&x[k]));
        let fraction = t.times(&T::from_f64(space.pieces as f64)).minus(&T::from_f64(piece as f64));
        let basis = [0, 1, 2].map(|order| space.basis(space.kind(piece), &fraction, order));
        Self { start: grid.start_of(piece as i32 + 1), stride: grid.dim, basis, unknown }
    }

    fn shares(&self, order: usize, axis: usize) -> impl Iterator<Item = (usize, &T)> {
        (self.start + axis..).step_by(self.stride).zip(&self.basis[order])
    }

    /// One coordinate of this derivative of the curve.
    pub fn derivative(&self, order: usize, axis: usize, points: &[T]) -> T {
        self.shares(order, axis).fold(T::zero(), |sum, (place, share)| sum.plus(&share.times(&points[place])))
    }

    pub fn write(&self, axis: usize, target: &T, points: &[T], writer: &mut RowWriter<T>) {
        self.shares(0, axis).for_each(|(place, share)| writer.add(place, share));
        if let Some(unknown) = self.unknown {
            writer.add_by_unknown(unknown, self.derivative(1, axis, points));
        }
        writer.end_row(self.derivative(0, axis, points).minus(target));
    }

    /// Takes the derivatives of the row off those of L, times its force.
    pub fn push(
        &self,
        axis: usize,
        force: &T,
        points: &[T],
        writer: &RowWriter<T>,
        sums: &mut PointDerivatives<T>,
        terms: PassageTerms<T>,
    ) {
        let weight = T::zero().minus(force);
        self.shares(0, axis).for_each(|(place, share)| sums.gradient[place].add_product(&weight, share));
        let Some(row) = self.unknown else { return };

        terms.slopes.push((row, weight.times(&self.derivative(1, axis, points))));
        terms.couplings.push(Coupling { row, column: row, value: weight.times(&self.derivative(2, axis, points)) });
        for (place, share) in self.shares(1, axis) {
            let value = weight.times(share);
            for link in writer.slopes.of(place) {
                let value = link.output.map_or(value.clone(), |k| value.times(writer.placer.output(k as usize)));
                terms.couplings.push(Coupling { row, column: link.unknown as usize, value });
            }
        }
    }
}
