//! The uniform B-spline that is solved for, apart from its control points.

use super::Vec3;
use super::spline::Field;
use crate::base::number::Number;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    pub degree: usize,
    pub pieces: usize,
    /// A closed spline is periodic, and any other is clamped.
    pub is_closed: bool,
}

/// A place on a spline.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Site {
    /// From 0.
    pub piece: usize,
    /// From 0 to 1.
    pub fraction: f64,
}

impl std::fmt::Display for Layout {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let plural = if self.pieces == 1 { "" } else { "s" };
        let closed = if self.is_closed { "closed, " } else { "" };
        write!(f, "{closed}degree {}, {} piece{plural}, {} control points", self.degree, self.pieces, self.points())
    }
}

impl Layout {
    pub fn open(degree: usize, pieces: usize) -> Self {
        Self { degree, pieces, is_closed: false }
    }

    /// The n of p_1..p_n.
    pub fn points(self) -> usize {
        if self.is_closed { self.pieces } else { self.coefficients() }
    }

    /// The length of the control polygon. A closed one repeats its first points at its end.
    pub fn coefficients(self) -> usize {
        self.degree + self.pieces
    }

    /// The one of p_1..p_n that an index stands for, if indices wrap. Otherwise that index.
    pub fn wrapped(self, point: i32) -> i32 {
        if self.is_closed { (point - 1).rem_euclid(self.pieces as i32) + 1 } else { point }
    }

    /// Knot number `k`, counted in pieces.
    pub fn knot(self, k: usize) -> i32 {
        let knot = k as i32 - self.degree as i32;
        if self.is_closed { knot } else { knot.clamp(0, self.pieces as i32) }
    }

    /// The knots. The curve runs from 0 to 1, and those of a closed one go beyond.
    pub fn knots(self) -> Vec<f64> {
        (0..=self.coefficients() + self.degree).map(|k| f64::from(self.knot(k)) / self.pieces as f64).collect()
    }

    /// The parameter at which control point `k`, counted from 0, has the most say.
    pub fn greville(self, k: usize) -> f64 {
        f64::from((k + 1..=k + self.degree).map(|j| self.knot(j)).sum::<i32>()) / (self.degree * self.pieces) as f64
    }

    /// The place of a parameter. Beyond the ends it lies on the nearest piece.
    pub fn site(self, t: f64) -> Site {
        let piece = ((t * self.pieces as f64) as usize).min(self.pieces - 1);
        Site { piece, fraction: t * self.pieces as f64 - piece as f64 }
    }

    pub fn parameter(self, site: Site) -> f64 {
        (site.piece as f64 + site.fraction) / self.pieces as f64
    }

    /// Pieces far from both ends all have the same basis functions. This many kinds differ.
    pub fn kinds(self) -> usize {
        if self.is_closed { 1 } else { self.pieces.min(2 * self.degree - 1) }
    }

    pub fn kind(self, piece: usize) -> usize {
        let middle = self.degree - 1;
        match self.is_closed {
            true => 0,
            false if piece <= middle => piece,
            false => (piece + self.kinds()).saturating_sub(self.pieces).max(middle),
        }
    }

    /// Knot number `k` of a piece of this kind, which runs from 0 to 1.
    fn local_knot(self, kind: usize, k: usize) -> i32 {
        Layout { pieces: self.kinds(), ..self }.knot(kind + k) - kind as i32
    }

    /// Row j holds the share of each control point of a piece of this kind in its Bézier point j.
    pub fn extraction<T: Field>(self, kind: usize) -> Vec<Vec<T>> {
        let d = self.degree;
        let knot = |k| self.local_knot(kind, k);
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
        let knot = |k: usize| f64::from(self.local_knot(kind, k));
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

    /// The same basis functions as polynomials in the fraction: row j holds the coefficients of its j-th power.
    pub fn powers<T: Field>(self, kind: usize) -> Vec<Vec<T>> {
        let d = self.degree;
        let mut rows = self.extraction::<T>(kind);
        // The j-th coefficient of a Bézier curve is its j-th forward difference, times d choose j.
        for j in 1..=d {
            let factor = T::from((d + 1 - j) as i32) / T::from(j as i32);
            for row in (j..=d).rev() {
                let (lower, upper) = rows.split_at_mut(row);
                for (entry, before) in upper[0].iter_mut().zip(&lower[row - 1]) {
                    *entry = (entry.clone() - before.clone()) * factor.clone();
                }
            }
        }
        rows
    }

    /// The control polygon of nearly the same curve on more pieces. Each is a blossom of the piece
    /// that it lies over, so the curve is the very same if the finer knots include these.
    pub fn subdivided(self, points: &[Vec3], pieces: usize) -> Vec<Vec3> {
        let d = self.degree;
        let finer = Layout { pieces, ..self };
        let blossom = |k: usize| {
            // The first points of a closed curve lie over its last pieces.
            let turns = if self.is_closed { finer.greville(k).floor() } else { 0.0 };
            let piece = self.site(finer.greville(k) - turns).piece;
            let mut window = points[piece..=piece + d].to_vec();
            for round in 1..=d {
                let t =
                    f64::from(finer.knot(k + round)) * self.pieces as f64 / pieces as f64 - turns * self.pieces as f64;
                for j in 0..=d - round {
                    let from = f64::from(self.knot(piece + j + round));
                    let to = f64::from(self.knot(piece + j + d + 1));
                    window[j] = window[j] + (window[j + 1] - window[j]) * ((t - from) / (to - from));
                }
            }
            window[0]
        };
        (0..finer.coefficients()).map(blossom).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::geometry::Curve;

    #[test]
    fn bezier_points_give_the_curve_that_de_boor_gives() {
        for (degree, pieces) in [(1, 3), (2, 2), (3, 1), (3, 4), (3, 9), (5, 12)] {
            let layout = Layout::open(degree, pieces);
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
            let layout = Layout::open(degree, pieces);
            let points: Vec<_> = (0..layout.points()).map(|k| Vec3::new((k * k % 7) as f64, k as f64, 0.0)).collect();
            let as_curve = |layout: Layout, points: &[Vec3]| {
                let rows: Vec<_> = points.iter().map(Vec3::as_slice).collect();
                Curve::with_knots(&rows, &layout.knots(), None).unwrap()
            };
            let curve = as_curve(layout, &points);
            let finer = as_curve(Layout::open(degree, 3 * pieces), &layout.subdivided(&points, 3 * pieces));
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
