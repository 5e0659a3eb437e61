//! A fair curve as few cubic Béziers, for a drawing that is to be edited.
//!
//! Each has the curve's points and tangents at its ends. The lengths of its handles are fitted to the shape, and not
//! taken from the parameter, so its error falls as the sixth power of its length.

use nalgebra::{Matrix2, Vector2};

use crate::base::error::Result;
use crate::base::geometry::{Curve, Point, Shape, Vec3, cubic_bernstein};
use crate::base::monitor::checkpoint;

/// Points at which a cubic is fitted and measured, and more for each knot that it spans.
const SAMPLES: usize = 16;
const SAMPLES_FOR_A_KNOT: usize = 3;
/// Errors are smooth bumps, of whose height those samples miss less than the rest of the tolerance.
const SAMPLED_SHARE: f64 = 0.85;
/// Gauss-Newton steps from the handles of a circular arc.
const STEPS: usize = 6;
/// In chords: a handle outside this range makes a hook or a loop.
const HANDLES: [f64; 2] = [0.05, 1.0];
/// Bisections that lengthen a cubic, to within 3% of the longest.
const BISECTIONS: usize = 5;
/// A step that is this share of a piece has an error of rounding alone.
const SHORTEST_SHARE: f64 = 1e-3;

/// With the corners and the straights of the curve, and no other corner.
pub(super) fn few_cubics(curve: &Curve, tolerance: f64) -> Result<Curve> {
    let mut points = vec![curve.start()];
    let mut breaks = Vec::new();
    for same in curve.knots().chunk_by(|a, b| a == b) {
        breaks.push(same[0]);
        if breaks.len() > 1 && same.len() >= curve.degree() {
            let stretch = Stretch { curve, breaks: &breaks, allowed: SAMPLED_SHARE * tolerance };
            points.extend(stretch.cubics().iter().flat_map(|cubic| &cubic.0[1..]));
            breaks = vec![same[0]];
        }
    }
    points.pop();
    points.push(curve.end());
    let count = points.len() / 3;
    let knots = (0..3 * count + 5).map(|k| (k.saturating_sub(1) / 3).min(count) as f64).collect();
    let shape = Shape { degree: Some(3), knots: Some(knots), weights: None };
    Curve::from_points(curve.dim(), points.into_iter().map(Into::into).collect(), shape)
}

#[derive(Clone, Copy)]
struct Cubic([Point; 4]);

impl Cubic {
    fn at(&self, s: f64) -> Point {
        self.0[0] + self.0.iter().zip(cubic_bernstein(s)).map(|(own, share)| (own - self.0[0]) * share).sum::<Vec3>()
    }

    fn velocity(&self, s: f64) -> Vec3 {
        let [a, b, c] = [0, 1, 2].map(|k| self.0[k + 1] - self.0[k]);
        a.lerp(&b, s).lerp(&b.lerp(&c, s), s) * 3.0
    }

    /// The parameter nearest to a point, from a guess.
    fn foot(&self, point: Point, guess: f64) -> f64 {
        (0..2).fold(guess, |s, _| {
            let velocity = self.velocity(s);
            (s + (point - self.at(s)).dot(&velocity) / velocity.norm_squared()).clamp(0.0, 1.0)
        })
    }
}

/// The curve between two knots of full multiplicity.
struct Stretch<'a> {
    curve: &'a Curve,
    /// Its distinct knots, with both ends.
    breaks: &'a [f64],
    allowed: f64,
}

struct Fit {
    cubic: Cubic,
    is_near: bool,
}

impl Stretch<'_> {
    /// Each is as long as the tolerance allows.
    fn cubics(&self) -> Vec<Cubic> {
        let end = self.breaks[self.breaks.len() - 1];
        let mut cubics = Vec::new();
        let mut from = self.breaks[0];
        while from < end {
            checkpoint();
            let piece = self.breaks.partition_point(|&t| t <= from);
            let width = self.breaks[piece] - self.breaks[piece - 1];
            let reach = |length: f64| (from + length).min(end);
            let mut length = width;
            while !self.fit(from, reach(length)).is_near
                && length > SHORTEST_SHARE * width
                && reach(length / 2.0) > from
            {
                length /= 2.0;
            }
            while reach(length) < end && self.fit(from, reach(2.0 * length)).is_near {
                length *= 2.0;
            }
            let mut more = length;
            for _ in 0..BISECTIONS {
                more /= 2.0;
                if reach(length) < end && self.fit(from, reach(length + more)).is_near {
                    length += more;
                }
            }
            // The last two share what is left, so that neither is a sliver.
            let half = from.midpoint(end);
            let is_shared =
                (half..end).contains(&reach(length)) && self.fit(from, half).is_near && self.fit(half, end).is_near;
            let to = if is_shared { half } else { reach(length) };
            cubics.push(self.fit(from, to).cubic);
            from = to;
            if is_shared {
                cubics.push(self.fit(half, end).cubic);
                break;
            }
        }
        cubics
    }

    fn fit(&self, from: f64, to: f64) -> Fit {
        let jet = |t: f64| self.curve.jet_on_piece(t.min(self.breaks[self.breaks.len() - 2]), t);
        let [first, last] = [from, to].map(jet);
        let chord = last.point - first.point;
        let directions = [first.velocity, -last.velocity].map(|own| own.try_normalize(0.0).unwrap_or_default());
        let with_handles = |handles: Vector2<f64>| {
            let [out, back] = [0, 1].map(|side| directions[side] * handles[side]);
            Cubic([first.point, first.point + out, last.point + back, last.point])
        };

        let knots =
            self.breaks.partition_point(|&t| t < to).saturating_sub(self.breaks.partition_point(|&t| t <= from));
        let count = SAMPLES + SAMPLES_FOR_A_KNOT * knots;
        let mut feet: Vec<f64> = (1..count).map(|k| k as f64 / count as f64).collect();
        let samples: Vec<Point> = feet.iter().map(|share| jet(from + (to - from) * share).point).collect();
        let quarter_turn = directions[0].angle(&-directions[1]) / 4.0;
        let mut handles = Vector2::repeat(chord.norm() / (3.0 * quarter_turn.cos().powi(2)));
        let mut best = (f64::INFINITY, with_handles(handles));
        for _ in 0..STEPS {
            let cubic = with_handles(handles);
            let (mut gram, mut right, mut error) = (Matrix2::zeros(), Vector2::zeros(), 0.0_f64);
            for (&sample, foot) in samples.iter().zip(&mut feet) {
                *foot = cubic.foot(sample, *foot);
                let (miss, tangent) = (sample - cubic.at(*foot), cubic.velocity(*foot).normalize());
                let shares = cubic_bernstein(*foot);
                let pulls = [0, 1].map(|k| (directions[k] - tangent * tangent.dot(&directions[k])) * shares[k + 1]);
                gram += Matrix2::from_fn(|i, j| pulls[i].dot(&pulls[j]));
                right += Vector2::from(pulls.map(|pull| pull.dot(&miss)));
                error = if miss.norm().is_nan() { f64::INFINITY } else { error.max(miss.norm()) };
            }
            if error < best.0 {
                best = (error, cubic);
            }
            let Some(inverse) = gram.try_inverse().filter(|_| error > self.allowed) else { break };
            handles = (handles + inverse * right)
                .map(|own| own.max(HANDLES[0] * chord.norm()).min(HANDLES[1] * chord.norm()));
        }
        Fit { cubic: best.1, is_near: best.0 <= self.allowed }
    }
}
