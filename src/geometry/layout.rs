//! The clamped uniform B-spline that fills a gap, apart from its control points.

use super::spline::Field;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    pub degree: usize,
    pub pieces: usize,
}

impl std::fmt::Display for Layout {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let plural = if self.pieces == 1 { "" } else { "s" };
        write!(f, "degree {}, {} piece{plural}, {} control points", self.degree, self.pieces, self.points())
    }
}

impl Layout {
    /// The n of p_1..p_n.
    pub fn points(self) -> usize {
        self.degree + self.pieces
    }

    /// Knot number `k`, counted in pieces.
    pub fn knot(self, k: usize) -> usize {
        k.clamp(self.degree, self.points()) - self.degree
    }

    /// The knots, from 0 to 1.
    pub fn knots(self) -> Vec<f64> {
        (0..=self.points() + self.degree).map(|k| self.knot(k) as f64 / self.pieces as f64).collect()
    }

    /// The parameter at which control point `k`, counted from 0, has the most say.
    pub fn greville(self, k: usize) -> f64 {
        (k + 1..=k + self.degree).map(|j| self.knot(j)).sum::<usize>() as f64 / (self.degree * self.pieces) as f64
    }

    /// Pieces far from both ends all have the same basis functions. This many kinds differ.
    pub fn kinds(self) -> usize {
        self.pieces.min(2 * self.degree - 1)
    }

    pub fn kind(self, piece: usize) -> usize {
        let middle = self.degree - 1;
        if piece <= middle { piece } else { (piece + self.kinds()).saturating_sub(self.pieces).max(middle) }
    }

    /// Row j holds the share of each control point of a piece of this kind in its Bézier point j.
    pub fn extraction<T: Field>(self, kind: usize) -> Vec<Vec<T>> {
        let (d, short) = (self.degree, Layout { pieces: self.kinds(), ..self });
        let knot = |k| short.knot(kind + k) as i32 - kind as i32;
        // Bézier point j is the blossom at d - j zeros and j ones. Run de Boor's algorithm backwards.
        let row = |j| {
            let mut shares = vec![T::from(0); d + 1];
            shares[0] = T::from(1);
            for round in (1..=d).rev() {
                for k in (0..=d - round).rev() {
                    let (from, to) = (knot(k + round), knot(k + d + 1));
                    let moved = shares[k].clone() * T::from(i32::from(round <= j) - from) / T::from(to - from);
                    shares[k] = shares[k].clone() - moved.clone();
                    shares[k + 1] = shares[k + 1].clone() + moved;
                }
            }
            shares
        };
        (0..=d).map(row).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Curve;

    #[test]
    fn bezier_points_give_the_curve_that_de_boor_gives() {
        for (degree, pieces) in [(1, 3), (2, 2), (3, 1), (3, 4), (3, 9), (5, 12)] {
            let layout = Layout { degree, pieces };
            let points: Vec<_> = (0..layout.points()).map(|k| [(k * k % 7) as f64, 0.0]).collect();
            let curve = Curve::with_knots(&points, &layout.knots(), None).unwrap();
            for piece in 0..pieces {
                let rows = layout.extraction::<f64>(layout.kind(piece));
                let mut bezier: Vec<f64> =
                    rows.iter().map(|row| row.iter().zip(&points[piece..]).map(|(w, p)| w * p[0]).sum()).collect();
                while bezier.len() > 1 {
                    bezier = bezier.windows(2).map(|w| 0.7 * w[0] + 0.3 * w[1]).collect();
                }
                assert!((bezier[0] - curve.point_at((piece as f64 + 0.3) / pieces as f64)[0]).abs() < 1e-12);
            }
        }
    }
}
