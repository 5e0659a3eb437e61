//! The clamped uniform B-spline that fills a gap, apart from its control points.

use super::Vec3;
use super::spline::Field;
use crate::numeric::Number;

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

    /// A derivative of the degree + 1 basis functions that live on a piece of this kind, at the
    /// fraction `t` of its width.
    pub fn basis<T: Number>(self, kind: usize, t: &T, order: usize) -> Vec<T> {
        let d = self.degree;
        if order > d {
            return vec![T::zero(); d + 1];
        }
        let short = Layout { pieces: self.kinds(), ..self };
        let knot = |k: usize| short.knot(kind + k) as f64 - kind as f64;
        // The constants take on the precision of t, which for big floats is their own.
        let one = t.times(&T::zero()).plus(&T::from_f64(1.0));

        // Cox and de Boor's recurrence raises the degree. Its last rounds differentiate as they do so.
        let mut values = vec![one.clone()];
        for round in 1..=d {
            let mut raised = vec![T::zero(); round + 1];
            for (j, value) in values.iter().enumerate() {
                let from = knot(d + j + 1 - round);
                let to = knot(d + j + 1);
                let share = value.times(&one.times(&T::from_f64(to - from)).recip());
                let [falling, rising] = if round + order > d {
                    [-1.0, 1.0].map(|sign| T::from_f64(sign * (round * self.pieces) as f64))
                } else {
                    [T::from_f64(to).minus(t), t.minus(&T::from_f64(from))]
                };
                raised[j].add_product(&share, &falling);
                raised[j + 1].add_product(&share, &rising);
            }
            values = raised;
        }
        values
    }

    /// The control points of nearly the same curve on more pieces. Each is a blossom of the piece
    /// that it lies over, so the curve is the very same if the finer knots include these.
    pub fn subdivided(self, points: &[Vec3], pieces: usize) -> Vec<Vec3> {
        let d = self.degree;
        let finer = Layout { degree: d, pieces };
        let blossom = |k: usize| {
            let piece = ((finer.greville(k) * self.pieces as f64) as usize).min(self.pieces - 1);
            let mut window = points[piece..=piece + d].to_vec();
            for round in 1..=d {
                let t = (finer.knot(k + round) * self.pieces) as f64 / pieces as f64;
                for j in 0..=d - round {
                    let from = self.knot(piece + j + round) as f64;
                    let to = self.knot(piece + j + d + 1) as f64;
                    window[j] = window[j] + (window[j + 1] - window[j]) * ((t - from) / (to - from));
                }
            }
            window[0]
        };
        (0..finer.points()).map(blossom).collect()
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

    #[test]
    fn basis_functions_and_finer_pieces_give_that_curve_too() {
        for (degree, pieces) in [(1, 3), (2, 2), (3, 9), (5, 12)] {
            let layout = Layout { degree, pieces };
            let points: Vec<_> = (0..layout.points()).map(|k| Vec3::new((k * k % 7) as f64, k as f64, 0.0)).collect();
            let as_curve = |layout: Layout, points: &[Vec3]| {
                let rows: Vec<_> = points.iter().map(Vec3::as_slice).collect();
                Curve::with_knots(&rows, &layout.knots(), None).unwrap()
            };
            let curve = as_curve(layout, &points);
            let finer = as_curve(Layout { degree, pieces: 3 * pieces }, &layout.subdivided(&points, 3 * pieces));
            for piece in 0..pieces {
                let t = (piece as f64 + 0.3) / pieces as f64;
                let jet = curve.jet(t);
                assert!((finer.jet(t).point - jet.point).norm() < 1e-12);
                for (order, expected) in [jet.point.coords, jet.velocity, jet.acceleration].into_iter().enumerate() {
                    let basis = layout.basis(layout.kind(piece), &0.3, order);
                    let sum: Vec3 = basis.iter().zip(&points[piece..]).map(|(share, point)| point * *share).sum();
                    assert!((sum - expected).norm() < 1e-9, "{layout}, piece {piece}, order {order}");
                }
            }
        }
    }
}
