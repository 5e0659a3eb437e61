//! Quintic splines on uneven knots, with each piece at hand as a polynomial.

use std::array::from_fn;
use std::sync::{Arc, LazyLock};

use nalgebra::{SVector, Vector6};

use crate::base::error::Result;
use crate::base::geometry::{
    Basis, Curve, Dim, GaussNode, Jet, KnotSpan, Parameter, Parametric, Point, Shape, Vec3, rough_gauss_rule,
};

pub(super) const DEGREE: usize = 5;
/// So many control points shape a piece.
pub(super) const ORDER: usize = DEGREE + 1;

/// Exact for the square of a second derivative.
pub(super) static NODES: LazyLock<Vec<GaussNode<f64>>> = LazyLock::new(|| rough_gauss_rule(4));

/// Row k holds the factor that the k-th derivative gives each power.
const FALLING: [[f64; ORDER]; 4] = [
    [1.0, 1.0, 1.0, 1.0, 1.0, 1.0],
    [0.0, 1.0, 2.0, 3.0, 4.0, 5.0],
    [0.0, 0.0, 2.0, 6.0, 12.0, 20.0],
    [0.0, 0.0, 0.0, 6.0, 24.0, 60.0],
];

/// The basis functions over one piece, tabulated as polynomials.
#[derive(Clone, Debug)]
pub(super) struct PieceBasis {
    pub start: f64,
    pub width: f64,
    /// 1/width.
    rate: f64,
    /// For each power of the fraction, its coefficient in each function.
    powers: [Vector6<f64>; ORDER],
}

impl PieceBasis {
    #[inline(always)]
    fn new(span: KnotSpan<f64>) -> Self {
        let mut rows = [[0.0; ORDER]; ORDER];
        span.power_form(rows.as_flattened_mut());
        let (start, width, powers) = (*span.start(), span.width(), rows.map(Vector6::from));
        Self { start, width, rate: width.recip(), powers }
    }

    /// Their values, or a derivative up to the third.
    #[inline(always)]
    pub fn at(&self, t: f64, order: usize) -> Vector6<f64> {
        self.derivative(&self.powers, t, order)
    }

    /// Of a polynomial in the fraction, by the parameter.
    #[inline(always)]
    fn derivative<const N: usize>(&self, powers: &[SVector<f64, N>; ORDER], t: f64, order: usize) -> SVector<f64, N> {
        let (fraction, falling) = ((t - self.start) * self.rate, &FALLING[order]);
        let lower = (order..DEGREE).rev();
        let sum =
            lower.fold(powers[DEGREE] * falling[DEGREE], |sum, power| sum * fraction + powers[power] * falling[power]);
        sum * (0..order).fold(1.0, |product, _| product * self.rate)
    }

    /// The parameters and weights of a Gauss rule on it.
    pub fn nodes(&self) -> impl Iterator<Item = GaussNode<f64>> + Clone {
        let own = |node: &GaussNode<f64>| GaussNode {
            place: self.start + self.width * node.place,
            weight: self.width * node.weight,
        };
        NODES.iter().map(own)
    }
}

/// The quintic splines with four continuous derivatives on some breaks: clamped, or closed.
#[derive(Clone, Debug)]
pub(super) struct QuinticSpace {
    knots: Arc<[f64]>,
    pub pieces: Arc<[PieceBasis]>,
    pub is_closed: bool,
}

impl QuinticSpace {
    /// The breaks increase. A closed spline needs more than five pieces.
    pub fn new(breaks: &[f64], is_closed: bool) -> Self {
        let count = breaks.len() as isize - 1;
        let period = breaks[breaks.len() - 1] - breaks[0];
        let knot = |k: isize| match is_closed {
            true => breaks[k.rem_euclid(count) as usize] + period * k.div_euclid(count) as f64,
            false => breaks[k.clamp(0, count) as usize],
        };
        let knots: Arc<[f64]> = (-(DEGREE as isize)..=count + DEGREE as isize).map(knot).collect();
        let pieces =
            (0..breaks.len() - 1).map(|piece| PieceBasis::new(Basis::new(&knots, DEGREE).span(piece))).collect();
        Self { knots, pieces, is_closed }
    }

    /// The number of control points. A closed spline goes on with its first ones.
    pub fn points(&self) -> usize {
        self.pieces.len() + if self.is_closed { 0 } else { DEGREE }
    }

    pub fn breaks(&self) -> &[f64] {
        &self.knots[DEGREE..self.knots.len() - DEGREE]
    }

    pub fn domain(&self) -> [f64; 2] {
        [self.breaks()[0], self.breaks()[self.pieces.len()]]
    }

    /// The same place within the domain, or the nearest.
    pub fn inside(&self, t: f64) -> f64 {
        let [from, to] = self.domain();
        if self.is_closed && !(from..to).contains(&t) {
            from + (t - from).rem_euclid(to - from)
        } else {
            t.clamp(from, to)
        }
    }

    /// The control points before and after one, unless it is at that end.
    pub fn neighbours(&self, point: usize) -> [Option<usize>; 2] {
        let count = self.points();
        match self.is_closed {
            true => [Some((point + count - 1) % count), Some((point + 1) % count)],
            false => [point.checked_sub(1), Some(point + 1).filter(|&next| next < count)],
        }
    }

    /// The parameter at which a control point has the most say.
    pub fn greville(&self, point: usize) -> f64 {
        self.inside(self.knots[point + 1..=point + DEGREE].iter().sum::<f64>() / DEGREE as f64)
    }

    /// The place at a parameter.
    pub fn place(&self, t: f64) -> Parameter {
        let t = self.inside(t);
        Parameter { t, piece: self.piece_at(t) }
    }

    pub fn piece_at(&self, t: f64) -> usize {
        Basis::new(&self.knots, DEGREE).find_span(&t)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Quintic {
    pub space: QuinticSpace,
    pub points: Vec<Vec3>,
    powers: Vec<[Vec3; ORDER]>,
}

impl Quintic {
    pub fn new(space: QuinticSpace, points: Vec<Vec3>) -> Self {
        let polynomial = |(first, basis): (usize, &PieceBasis)| {
            let offsets: [Vec3; ORDER] = from_fn(|j| points[(first + j) % points.len()] - points[first]);
            let mut powers = basis.powers.map(|shares| (0..ORDER).map(|j| offsets[j] * shares[j]).sum::<Vec3>());
            powers[0] += points[first];
            powers
        };
        Self { powers: space.pieces.iter().enumerate().map(polynomial).collect(), space, points }
    }

    /// With each control point gone this share of its move.
    pub fn moved(&self, moves: &[Vec3], share: f64) -> Self {
        Self::new(self.space.clone(), self.points.iter().zip(moves).map(|(point, own)| point + own * share).collect())
    }

    /// The point or a derivative.
    pub fn at(&self, t: f64, order: usize) -> Vec3 {
        self.at_place(self.space.place(t), order)
    }

    #[inline(always)]
    pub fn at_place(&self, place: Parameter, order: usize) -> Vec3 {
        self.on_piece(place.piece, place.t, order)
    }

    #[inline(always)]
    pub fn on_piece(&self, piece: usize, t: f64, order: usize) -> Vec3 {
        self.space.pieces[piece].derivative(&self.powers[piece], t, order)
    }

    /// The arc length from the start to each of these parameters.
    pub fn lengths_to(&self, parameters: &[f64]) -> Vec<f64> {
        let within = |piece: usize, to: f64| {
            let start = self.space.pieces[piece].start;
            let speed = |node: &GaussNode<f64>| self.on_piece(piece, start + (to - start) * node.place, 1).norm();
            NODES.iter().map(|node| node.weight * speed(node)).sum::<f64>() * (to - start)
        };
        let mut before = vec![0.0];
        for (piece, &end) in self.space.breaks()[1..].iter().enumerate() {
            before.push(before[piece] + within(piece, end));
        }
        let length = |&t: &f64| {
            let piece = self.space.piece_at(t);
            before[piece] + within(piece, t)
        };
        parameters.iter().map(length).collect()
    }

    /// As a clamped curve, with its control points moved by a map.
    pub fn curve(&self, dim: Dim, place: impl Fn(Vec3) -> Point) -> Result<Curve> {
        let count = self.space.pieces.len() + DEGREE;
        let points = self.points.iter().cycle().take(count).map(|&point| place(point).into()).collect();
        let shape = Shape { degree: Some(DEGREE), knots: Some(self.space.knots.to_vec()), weights: None };
        Curve::from_points(dim, points, shape)
    }
}

impl Parametric for Quintic {
    /// Only the distance is wanted, whose error is the square of this.
    const PRECISION: f64 = 1e-7;

    #[inline(always)]
    fn locate(&self, t: f64, near: usize) -> Parameter {
        let breaks = self.space.breaks();
        if (breaks[near]..breaks[near + 1]).contains(&t) { Parameter { t, piece: near } } else { self.space.place(t) }
    }

    #[inline(always)]
    fn width(&self, piece: usize) -> f64 {
        self.space.pieces[piece].width
    }

    #[inline(always)]
    fn jet_at(&self, place: Parameter) -> Jet {
        Jet {
            point: self.at_place(place, 0).into(),
            velocity: self.at_place(place, 1),
            acceleration: self.at_place(place, 2),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_polynomials_are_the_pieces_of_the_clamped_curve() {
        for is_closed in [false, true] {
            let space = QuinticSpace::new(&[0.0, 0.3, 1.0, 1.1, 2.5, 3.0, 4.2, 5.0], is_closed);
            let points = (0..space.points()).map(|k| Vec3::new(k as f64, (k * k % 7) as f64, 1.0)).collect();
            let quintic = Quintic::new(space, points);
            let curve = quintic.curve(Dim::Three, Point::from).unwrap();
            for t in [0.0, 0.2, 1.05, 2.0, 4.9] {
                let jet = curve.jet(t);
                for (order, expected) in [jet.point.coords, jet.velocity, jet.acceleration].into_iter().enumerate() {
                    assert!((quintic.at(t, order) - expected).norm() < 1e-9, "{is_closed} {t} {order}");
                }
            }
        }
    }
}
