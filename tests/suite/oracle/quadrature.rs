//! Integrals from 0 to 1 of a function that is given on equal pieces.

use std::f64::consts::PI;

use super::V;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// Gauss-Legendre, with this many nodes on each piece.
    Gauss(usize),
    /// Adaptive. It copes with kinks, jumps, and singularities as strong as 1/√t.
    Accurate,
}

pub struct Integral {
    pub value: V,
    /// Relative to 1 + ∫|f|. A Gauss rule makes no estimate, and gives 0.
    pub relative_error: f64,
}

/// A function of the piece, counted from 0, and of the parameter.
type Integrand<'a> = &'a mut dyn FnMut(usize, f64) -> V;

/// Far below any error that a test looks for, and well above the rounding of a long sum.
const TOLERANCE: f64 = 1e-11;
/// Enough to corner about twenty kinks or jumps.
const MAX_SPLITS: usize = 600;
/// At this u, t is still some hundred roundings away from the end of its piece, where f may be infinite.
const NEAREST_TO_END: f64 = 1e-7;
/// An interval at the end of a piece is not split below this width, so that its nodes keep that distance.
const NARROWEST_AT_END: f64 = 2e-5;
/// Nor is any other split below this width, at which its nodes are a few roundings apart.
const NARROWEST: f64 = 1e-13;

/// On -1..1.
struct Node {
    at: f64,
    weight: f64,
}

/// Lobatto's rule has nodes at both ends, so it sees a kink that lies outside all of Gauss's.
const LOBATTO: [Node; 7] = [
    Node { at: -1.0, weight: 1.0 / 21.0 },
    Node { at: -0.830_223_896_278_567, weight: 0.276_826_047_361_566 },
    Node { at: -0.468_848_793_470_714_2, weight: 0.431_745_381_209_862_6 },
    Node { at: 0.0, weight: 256.0 / 525.0 },
    Node { at: 0.468_848_793_470_714_2, weight: 0.431_745_381_209_862_6 },
    Node { at: 0.830_223_896_278_567, weight: 0.276_826_047_361_566 },
    Node { at: 1.0, weight: 1.0 / 21.0 },
];

/// The roots of a Legendre polynomial, by Newton's method from Tricomi's estimate.
fn gauss(count: usize) -> Vec<Node> {
    let node = |k: usize| {
        let mut at = (PI * (k as f64 + 0.75) / (count as f64 + 0.5)).cos();
        let mut slope = 0.0;
        for _ in 0..6 {
            let mut previous = 0.0;
            let mut value = 1.0;
            for j in (0..count).map(|j| j as f64) {
                let next = ((2.0 * j + 1.0) * at * value - j * previous) / (j + 1.0);
                previous = std::mem::replace(&mut value, next);
            }
            slope = count as f64 * (at * value - previous) / (at * at - 1.0);
            at -= value / slope;
        }
        Node { at, weight: 2.0 / ((1.0 - at * at) * slope * slope) }
    };
    (0..count).map(node).collect()
}

impl Rule {
    pub(super) fn integrate(self, pieces: usize, f: Integrand) -> Integral {
        let Self::Gauss(count) = self else {
            return Adaptive { f, pieces, gauss: gauss(8) }.integrate();
        };
        let mut value = V::zeros();
        for node in gauss(count) {
            for piece in 0..pieces {
                value += f(piece, (piece as f64 + 0.5 + 0.5 * node.at) / pieces as f64) * node.weight;
            }
        }
        Integral { value: value / (2 * pieces) as f64, relative_error: 0.0 }
    }
}

/// Part of a piece. As u runs from 0 to 1, t crosses the piece as u²(3 - 2u), which takes the
/// singularity out of 1/√t.
struct Interval {
    piece: usize,
    from: f64,
    to: f64,
    value: V,
    error: f64,
}

impl Interval {
    fn can_be_split(&self) -> bool {
        let is_at_end = self.from == 0.0 || self.to == 1.0;
        self.to - self.from > if is_at_end { NARROWEST_AT_END } else { NARROWEST }
    }
}

struct Adaptive<'a> {
    f: Integrand<'a>,
    pieces: usize,
    gauss: Vec<Node>,
}

impl Adaptive<'_> {
    fn interval(&mut self, piece: usize, from: f64, to: f64) -> Interval {
        let pieces = self.pieces as f64;
        let half = (to - from) / 2.0;
        let mut term = |node: &Node| {
            let u = (from + half * (1.0 + node.at)).clamp(NEAREST_TO_END, 1.0 - NEAREST_TO_END);
            let t = (piece as f64 + u * u * (3.0 - 2.0 * u)) / pieces;
            (self.f)(piece, t) * (node.weight * half * 6.0 * u * (1.0 - u) / pieces)
        };
        let value: V = self.gauss.iter().map(&mut term).sum();
        let difference = (LOBATTO.iter().map(&mut term).sum::<V>() - value).norm();
        // Symmetry can put a node of Lobatto's on a singularity. Then the whole value is in doubt.
        let error = if difference.is_finite() { difference } else { value.norm() };
        Interval { piece, from, to, value, error }
    }

    /// Halves the interval with the largest error, until those that can be halved are good enough.
    fn integrate(mut self) -> Integral {
        let mut intervals: Vec<_> = (0..self.pieces).map(|piece| self.interval(piece, 0.0, 1.0)).collect();
        let size = |intervals: &[Interval]| 1.0 + intervals.iter().map(|part| part.value.norm()).sum::<f64>();
        let tolerance = TOLERANCE * size(&intervals);
        for _ in 0..MAX_SPLITS {
            if intervals.iter().any(|part| !part.error.is_finite()) {
                break;
            }
            let open = (0..intervals.len()).filter(|&k| intervals[k].error > tolerance && intervals[k].can_be_split());
            let Some(worst) = open.max_by(|&a, &b| intervals[a].error.total_cmp(&intervals[b].error)) else { break };
            let Interval { piece, from, to, .. } = intervals.swap_remove(worst);
            let middle = (from + to) / 2.0;
            intervals.extend([self.interval(piece, from, middle), self.interval(piece, middle, to)]);
        }
        let error: f64 = intervals.iter().map(|part| part.error).sum();
        Integral { value: intervals.iter().map(|part| part.value).sum(), relative_error: error / size(&intervals) }
    }
}
