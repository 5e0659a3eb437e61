//! The clamped uniform B-spline on 0..1, by the recurrence of Cox and de Boor.

use super::V;

/// Room for the basis functions of one piece, up to degree 11.
const MAX_ORDER: usize = 12;

/// The basis functions that are not zero on one piece, at one parameter.
pub struct Basis {
    degree: usize,
    pieces: usize,
    piece: usize,
    t: f64,
}

impl Basis {
    pub fn new(degree: usize, pieces: usize, piece: usize, t: f64) -> Self {
        Self { degree, pieces, piece, t }
    }

    /// A derivative of the basis function of one control point, counted from 0.
    pub fn of_point(&self, point: usize, order: usize) -> f64 {
        let is_felt = (self.piece..=self.piece + self.degree).contains(&point);
        if is_felt { self.all(order)[point - self.piece] } else { 0.0 }
    }

    /// A derivative of the curve with these control points.
    pub fn derivative(&self, order: usize, points: &[V]) -> V {
        let felt = &points[self.piece..=self.piece + self.degree];
        felt.iter().zip(self.all(order)).map(|(point, weight)| point * weight).sum()
    }

    fn knot(&self, j: usize) -> f64 {
        j.saturating_sub(self.degree).min(self.pieces) as f64 / self.pieces as f64
    }

    /// Raises the degree from 0. The last `order` steps use the recurrence for the derivative.
    fn all(&self, order: usize) -> [f64; MAX_ORDER] {
        let mut values = [0.0; MAX_ORDER];
        if order > self.degree {
            return values;
        }
        values[0] = 1.0;
        for degree in 1..=self.degree {
            let differentiates = degree + order > self.degree;
            // Each function of one degree less gives a share to the two that overlap it.
            for k in (0..degree).rev() {
                let j = self.piece + self.degree + 1 - degree + k;
                let start = self.knot(j);
                let end = self.knot(j + degree);
                let share = values[k] / (end - start);
                values[k + 1] += share * if differentiates { degree as f64 } else { self.t - start };
                values[k] = share * if differentiates { -(degree as f64) } else { end - self.t };
            }
        }
        values
    }
}
