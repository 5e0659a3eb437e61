//! The uniform B-spline that is solved for, apart from its control points.

use super::field::{Arithmetic, Field};
use super::{Basis, Blend, Site, Vec3};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    pub degree: usize,
    pub pieces: usize,
    /// A closed spline is periodic, and any other is clamped.
    pub is_closed: bool,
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

    /// The knots of the basis functions that live on a piece of this kind, which runs from 0 to 1.
    fn local_knots(self, kind: usize) -> impl Iterator<Item = i32> {
        let shortest = Layout { pieces: self.kinds(), ..self };
        (0..2 * self.degree + 2).map(move |k| shortest.knot(kind + k) - kind as i32)
    }

    /// Row j holds the share of each control point of a piece of this kind in its Bézier point j.
    pub fn extraction<T: Arithmetic>(self, kind: usize) -> Vec<Vec<T>> {
        let knots: Vec<T> = self.local_knots(kind).map(T::integer).collect();
        Basis::new(&knots, self.degree).span(0).bezier_extraction()
    }

    /// A derivative of the degree + 1 basis functions that live on a piece of this kind, at the
    /// fraction `t` of its width.
    pub fn basis<T: Arithmetic>(self, kind: usize, t: &T, order: usize) -> Vec<T> {
        // The integers take on the precision of t, which for big floats is their own.
        let zero = t.times(&T::zero());
        let integer = |n: i32| zero.plus(&T::integer(n));
        let knots: Vec<T> = self.local_knots(kind).map(integer).collect();
        let mut row = Basis::new(&knots, self.degree).span(0).derivative(t, order);

        // The fraction runs `pieces` times as fast as the parameter.
        if (1..=self.degree).contains(&order) {
            let pieces = integer(self.pieces as i32);
            let rate = (1..order).fold(pieces.clone(), |rate, _| rate.times(&pieces));
            row.iter_mut().for_each(|entry| *entry = entry.times(&rate));
        }
        row
    }

    /// The point of the spline at a site, if these are its coefficients by number.
    pub fn point(self, Site { piece, fraction }: Site, coefficient: impl Fn(usize) -> Vec3) -> Vec3 {
        (piece..).zip(self.basis(self.kind(piece), &fraction, 0)).map(|(k, share)| coefficient(k) * share).sum()
    }

    /// The same basis functions as polynomials in the fraction: row j holds the coefficients of its j-th power.
    pub fn powers<T: Field>(self, kind: usize) -> Vec<Vec<T>> {
        let knots: Vec<T> = self.local_knots(kind).map(T::integer).collect();
        let mut rows = vec![T::zero(); (self.degree + 1).pow(2)];
        Basis::new(&knots, self.degree).span(0).power_form(&mut rows);
        rows.chunks(self.degree + 1).map(Vec::from).collect()
    }

    /// The control polygon of nearly the same curve on more pieces. Each is a blossom of the piece
    /// that it lies over, so the curve is the very same if the finer knots include these.
    pub fn subdivided(self, points: &[Vec3], pieces: usize) -> Vec<Vec3> {
        let d = self.degree;
        let finer = Layout { pieces, ..self };
        let knots: Vec<f64> = (0..=self.coefficients() + d).map(|k| self.knot(k).into()).collect();
        let blossom = |k: usize| {
            // The first points of a closed curve lie over its last pieces.
            let turns = if self.is_closed { finer.greville(k).floor() } else { 0.0 };
            let piece = self.site(finer.greville(k) - turns).piece;
            let mut window = points[piece..=piece + d].to_vec();
            let argument = |round: usize| {
                f64::from(finer.knot(k + round)) * self.pieces as f64 / pieces as f64 - turns * self.pieces as f64
            };
            let blend = |Blend { j, offset, width }: Blend<f64>| {
                window[j] = window[j] + (window[j + 1] - window[j]) * (offset / width)
            };
            Basis::new(&knots, d).span(piece).de_boor(argument, blend);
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
    fn bezier_points_of_each_kind_give_the_curve_on_the_whole_knot_vector() {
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
