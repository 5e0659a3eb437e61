//! Circular arcs and lines that follow a curve, with no corner that the curve does not have.
//!
//! Each step is a biarc: two arcs that share a tangent where they meet, and have the curve's points and
//! tangents at their other ends. It is made as long as the tolerance allows.

use nalgebra::Matrix4;

use super::stretches::{SAMPLED_SHARE, SmoothStretch, too_fine};
use crate::base::error::Result;
use crate::base::geometry::{Conic, ControlPoint, Curve, Point, Vec3};
use crate::base::limits;
use crate::formats::path::Path;

/// Samples of the error in a step, and more for each knot inside it.
const SAMPLES: usize = 24;
const SAMPLES_FOR_A_KNOT: usize = 4;
/// A step that still fails after so many halvings is at a cusp, or all rounding.
const MOST_HALVINGS: usize = 40;
/// Bisections that lengthen a step again, to within 6% of the longest.
const BISECTIONS: usize = 4;
/// In radians: an arc that turns less is a line. Its centre would be too far off for CAD programs.
const LEAST_TURN: f64 = 2e-7;
/// The cosine of half an arc's turn, which may reach 120°.
const LEAST_COSINE: f64 = 0.5;
/// Where a curve stands still, its tangent is taken this share of the stretch further in.
const NUDGE: f64 = 1e-7;

pub(super) fn arcs(curve: &Curve, tolerance: f64) -> Result<Curve> {
    let mut path = Path::new(curve.start());
    let mut pieces = curve.beziers();
    let mut count = 0;
    for stretch in SmoothStretch::all(curve, 1) {
        let own: Vec<_> = pieces.by_ref().take(stretch.breaks.len() - 1).map(|piece| piece.lowered()).collect();
        match &own[..] {
            [line] if line.degree() == 1 => path.bezier(&[line.end()]),
            [piece] if Conic::is_line_or_circle(piece) => {
                let tangent = (piece.controls[1].point - piece.start()).normalize();
                TangentArc { start: Heading { point: piece.start(), tangent }, end: piece.end() }.append_to(&mut path);
            }
            _ => {
                let mut from = stretch.first();
                let mut length = stretch.last() - from;
                while from < stretch.last() {
                    let step = longest_step(&stretch, from, 2.0 * length, SAMPLED_SHARE * tolerance);
                    let step = step.filter(|_| count < limits::POINTS / 4).ok_or_else(|| too_fine(tolerance))?;
                    step.append_to(&mut path);
                    (from, length) = (step.to, step.to - from);
                    count += 1;
                }
            }
        }
    }
    path.finish(&Matrix4::identity())
}

#[derive(Clone, Copy)]
struct Heading {
    point: Point,
    tangent: Vec3,
}

impl Heading {
    fn on(stretch: &SmoothStretch, t: f64) -> Self {
        let jet = stretch.jet(t);
        let further_in = t + NUDGE * (0.5 * (stretch.first() + stretch.last()) - t);
        let velocity = if jet.velocity == Vec3::zeros() { stretch.jet(further_in).velocity } else { jet.velocity };
        Self { point: jet.point, tangent: velocity.normalize() }
    }
}

struct TangentArc {
    start: Heading,
    end: Point,
}

impl TangentArc {
    fn chord(&self) -> Vec3 {
        self.end - self.start.point
    }

    /// Of half the angle by which it turns.
    fn cosine(&self) -> f64 {
        self.start.tangent.dot(&self.chord().normalize())
    }

    fn is_line(&self) -> bool {
        self.start.tangent.cross(&self.chord().normalize()).norm() < 0.5 * LEAST_TURN
    }

    /// From its whole circle, in a form that holds for a line too.
    fn distance(&self, point: Point) -> f64 {
        let Heading { point: start, tangent } = self.start;
        let across = self.chord() - tangent * self.chord().dot(&tangent);
        let curvature = 2.0 * across.norm() / self.chord().norm_squared();
        let normal = across.try_normalize(0.0).unwrap_or_default();
        let offset = point - start;
        let (x, y) = (offset.dot(&tangent), offset.dot(&normal));
        let in_plane = (curvature * (x * x + y * y) - 2.0 * y) / (1.0 + (curvature * x).hypot(curvature * y - 1.0));
        in_plane.hypot((offset - tangent * x - normal * y).norm())
    }

    fn append_to(&self, path: &mut Path) {
        if self.is_line() {
            return path.bezier(&[self.end]);
        }
        let corner = self.start.point + self.start.tangent * (0.5 * self.chord().norm() / self.cosine());
        path.conic(ControlPoint { point: corner, weight: self.cosine() }, self.end);
    }
}

struct Biarc {
    arcs: [TangentArc; 2],
    /// The curve's parameter at its end.
    to: f64,
}

impl Biarc {
    /// The one whose four legs are equal, if it stays within `allowed` of the curve.
    fn along(stretch: &SmoothStretch, from: f64, to: f64, allowed: f64) -> Option<Self> {
        let [first, last] = [from, to].map(|t| Heading::on(stretch, t));
        let chord = last.point - first.point;
        let ahead = chord.dot(&(first.tangent + last.tangent));
        let spread = (first.tangent - last.tangent).norm_squared();
        let leg = chord.norm_squared() / (ahead + (ahead * ahead + spread * chord.norm_squared()).sqrt());
        let between = chord - (first.tangent + last.tangent) * leg;
        let joint = Heading { point: first.point + first.tangent * leg + between * 0.5, tangent: between.normalize() };
        let arcs = [TangentArc { start: first, end: joint.point }, TangentArc { start: joint, end: last.point }];

        let knots = stretch.breaks.partition_point(|&t| t < to) - stretch.breaks.partition_point(|&t| t <= from);
        let samples = SAMPLES + SAMPLES_FOR_A_KNOT * knots;
        let is_near = |k: usize| {
            let point = stretch.jet(from + (to - from) * k as f64 / samples as f64).point;
            arcs[usize::from((point - joint.point).dot(&joint.tangent) > 0.0)].distance(point) <= allowed
        };
        let fits = arcs.iter().all(|arc| arc.cosine() >= LEAST_COSINE) && (1..samples).all(is_near);
        fits.then_some(Self { arcs, to })
    }

    fn append_to(&self, path: &mut Path) {
        if self.arcs.iter().all(TangentArc::is_line) {
            path.bezier(&[self.arcs[1].end]);
        } else {
            self.arcs.iter().for_each(|arc| arc.append_to(path));
        }
    }
}

fn longest_step(stretch: &SmoothStretch, from: f64, guess: f64, allowed: f64) -> Option<Biarc> {
    let biarc = |to: f64| if to > from { Biarc::along(stretch, from, to, allowed) } else { None };

    // A step reaches the end, or leaves no sliver before it.
    let rest = stretch.last() - from;
    if let Some(whole) = (rest <= 2.0 * guess).then(|| biarc(stretch.last())).flatten() {
        return Some(whole);
    }
    let mut too_far = from + guess.min(0.75 * rest);
    if let Some(step) = biarc(too_far) {
        return Some(step);
    }
    let mut best = (0..MOST_HALVINGS).find_map(|_| {
        let half = 0.5 * (from + too_far);
        let step = biarc(half);
        too_far = if step.is_some() { too_far } else { half };
        step
    })?;
    for _ in 0..BISECTIONS {
        let middle = 0.5 * (best.to + too_far);
        match biarc(middle) {
            Some(longer) => best = longer,
            None => too_far = middle,
        }
    }
    Some(best)
}
