//! Counting the changes of sign of a plane curve's curvature.

use super::{Curve, Side, Vec3};

/// Relative to the squared speed: a piece that turns less than this is straight.
const STRAIGHT_TURN: f64 = 1e-9;

/// Relative to the coordinates: the rounding that differences of control points may hold.
const COORDINATE_NOISE: f64 = 1e-13;

/// Inflections closer than 2^-16 of a piece are left to the signs of the coefficients.
const MOST_HALVINGS: usize = 16;

/// Curvature times the length of a stretch: below this it has no sign.
const STRAIGHT_CURVATURE: f64 = 1e-7;

/// Samples on a piece as long as the stretch.
const SAMPLES: usize = 200;

/// In stretches: the lengths between which a piece gets samples in proportion. A shorter one still
/// gets enough to show its shape, and a longer one no more than can be afforded.
const SHORTEST_PIECE: f64 = 0.1;
const LONGEST_PIECE: f64 = 1e4;

/// Follows a sequence of signs.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Signs {
    last: Option<bool>,
    pub changes: usize,
}

impl Signs {
    /// The sine of a polygon's turn. Its coordinates are this many times as large as the shorter leg.
    pub fn see_turn(&mut self, sine: f64, extent: f64) {
        self.see(sine, STRAIGHT_TURN + COORDINATE_NOISE * extent);
    }

    /// A value within `noise` of zero has no sign.
    #[inline(always)]
    fn see(&mut self, value: f64, noise: f64) {
        if value.abs() > noise {
            self.changes += usize::from(self.last.replace(value > 0.0) == Some(value < 0.0));
        }
    }
}

/// Counts on polynomial pieces by the Bernstein coefficients of r' × r'', so that no pair of
/// inflections can hide between samples.
#[derive(Clone, Debug)]
pub(super) struct Inflections {
    /// The weights in the product of two Bernstein polynomials.
    shares: Vec<f64>,
}

fn binomial(n: usize, k: usize) -> f64 {
    (0..k).fold(1.0, |value, j| value * (n - j) as f64 / (j + 1) as f64)
}

impl Inflections {
    pub fn new(degree: usize) -> Self {
        let share = |i, j| binomial(degree - 1, i) * binomial(degree - 2, j) / binomial(2 * degree - 3, i + j);
        Self { shares: (0..degree).flat_map(|i| (0..degree - 1).map(move |j| share(i, j))).collect() }
    }

    /// Follows the curvature over one piece, given the Bézier points of its velocity and the size
    /// of the coordinates that they came from.
    #[inline(always)]
    pub fn scan(&self, velocity: &[Vec3], extent: f64, coefficients: &mut Vec<f64>, signs: &mut Signs) {
        let d = velocity.len();
        if d < 2 {
            return;
        }
        coefficients.clear();
        coefficients.resize(2 * d - 2, 0.0);
        let mut size = 0.0f64;
        for (i, (v, shares)) in velocity.iter().zip(self.shares.chunks_exact(d - 1)).enumerate() {
            size = size.max(v.x.abs() + v.y.abs());
            for ((pair, share), sum) in velocity.windows(2).zip(shares).zip(&mut coefficients[i..]) {
                *sum += share * (v.x * (pair[1].y - pair[0].y) - v.y * (pair[1].x - pair[0].x));
            }
        }
        follow(coefficients, size * (STRAIGHT_TURN * size + COORDINATE_NOISE * extent), MOST_HALVINGS, signs);
    }
}

fn follow(coefficients: &mut [f64], noise: f64, halvings: usize, signs: &mut Signs) {
    let mut own = Signs::default();
    coefficients.iter().for_each(|&c| own.see(c, noise));
    let ends = [coefficients[0], coefficients[coefficients.len() - 1]];
    // With one change of sign between clear ends there is exactly one root.
    if own.changes == 0 || halvings == 0 || (own.changes == 1 && ends.iter().all(|end| end.abs() > noise)) {
        return coefficients.iter().for_each(|&c| signs.see(c, noise));
    }

    // Halve by de Casteljau's algorithm, which leaves the second half in place.
    let mut first = Vec::with_capacity(coefficients.len());
    for end in (0..coefficients.len()).rev() {
        first.push(coefficients[0]);
        (0..end).for_each(|k| coefficients[k] = 0.5 * (coefficients[k] + coefficients[k + 1]));
    }
    follow(&mut first, noise, halvings - 1, signs);
    follow(coefficients, noise, halvings - 1, signs);
}

/// The stretch of a visible curve next to the gap.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stretch {
    /// Points along it, from the gap outwards.
    pub points: Vec<Vec3>,
    /// The number of the point at each inflection.
    pub inflections: Vec<usize>,
}

impl Stretch {
    /// Samples the curve on this side of the gap over the given arc length, or to its far end.
    /// `normal` is at right angles to its plane.
    pub fn of(curve: &Curve, side: Side, length: f64, normal: Vec3) -> Self {
        let mut pieces: Vec<_> =
            curve.pieces().map(|(a, b)| if side == Side::Left { (b, a) } else { (a, b) }).collect();
        if side == Side::Left {
            pieces.reverse();
        }

        let mut stretch = Self::default();
        let mut signs = Signs::default();
        let mut walked = 0.0;
        for (from, to) in pieces {
            // A piece much longer than the gap is sampled as finely as a short one.
            let speed = [from, 0.5 * (from + to)].map(|t| curve.jet(t).velocity.norm());
            let long = (speed[0].max(speed[1]) * (to - from).abs() / length).clamp(SHORTEST_PIECE, LONGEST_PIECE);
            let samples = (SAMPLES as f64 * long) as usize;
            for k in 0..samples {
                let jet = curve.jet(from + (to - from) * (k as f64 + 0.5) / samples as f64);
                walked += jet.velocity.norm() * (to - from).abs() / samples as f64;
                if walked > length {
                    return stretch;
                }
                let before = signs.changes;
                signs.see(jet.velocity.normalize().cross(&jet.curvature()).dot(&normal), STRAIGHT_CURVATURE / length);
                if signs.changes > before {
                    stretch.inflections.push(stretch.points.len());
                }
                stretch.points.push(jet.point.coords);
            }
        }
        stretch
    }
}
