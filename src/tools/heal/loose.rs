//! A loose end: where it heads, and what lies just behind it.

use super::repair::Approach;
use super::survey::Survey;
use crate::base::geometry::{Bezier, Bounds, Chord, Conic, Curve, Point, Vec3};
use crate::formats::{ItemEnd, Tip, Travel, last_arc};

/// At most this share of a curve is an overshoot. Lines that cross in their middles are a mark.
const LONGEST_OVERSHOOT: f64 = 0.4;
/// Relative to its size: how closely a curve is followed in the search for an overshoot.
const FLATNESS: f64 = 2e-4;
/// In radians: straight segments that turn by so much at each corner, and whose lengths differ by no more than
/// this factor, are a flattened curve.
const FLATTENED_TURNS: std::ops::Range<f64> = 0.002..0.45;
const FLATTENED_LENGTHS: f64 = 2.5;
/// Smaller turns may be rounding, unless so many segments turn alike to within this share.
const FINE_SEGMENTS: usize = 8;
const STEADY: f64 = 0.5;

pub(super) struct LooseEnd {
    pub end: ItemEnd,
    pub point: Point,
    /// The unit tangent, pointing into the gap.
    pub heading: Vec3,
    /// The curvature vector. `None` where a repeated control point leaves it unbounded.
    pub curvature: Option<Vec3>,
    /// The direction of its last piece, if that is straight.
    pub segment: Option<Vec3>,
    /// Whether that is a straight edge, and no segment of a flattened curve.
    pub is_straight: bool,
    /// The circular arc that it ends in, running into the gap.
    pub arc: Option<Box<Conic>>,
    /// The first chord of its [tail](Self::tail), and a box around it all.
    pub tail_start: Option<Chord>,
    pub tail_bounds: Bounds,
    /// The curves that it lies on. It is then joined only to one that it overlaps.
    pub rests_on: Vec<usize>,
}

/// The pieces of a curve from a tip inwards, each running inwards.
pub(super) fn inwards(curve: &Curve, tip: Tip) -> Box<dyn Iterator<Item = Bezier> + '_> {
    let has_size = |piece: &Bezier| piece.points().any(|point| point != piece.start());
    match tip {
        Tip::Start => Box::new(curve.beziers().filter(has_size)),
        Tip::End => Box::new(curve.beziers().rev().filter(has_size).map(Bezier::reversed)),
    }
}

impl LooseEnd {
    pub fn new(survey: &Survey, end: ItemEnd, rests_on: Vec<usize>) -> Option<Self> {
        let curve = survey.curve(end);
        let last = inwards(curve, end.tip).next()?;
        let point = last.start();
        let lead = last.points().position(|other| (other - point).amax() > last.noise())?;
        let mut heading = (point - last.controls[lead].point).normalize();
        let mut curvature = match lead {
            _ if last.is_straight() => Some(Vec3::zeros()),
            1 => Some(curve.jet_on_piece(last.parameters[0].min(last.parameters[1]), last.parameters[0]).curvature()),
            _ => None,
        };

        let segment = last.is_straight().then_some(heading);
        let flattened = flattened_curvature(survey, end);
        if let Some(bend) = flattened {
            // The last segment is a chord, and the curve's own tangent is half its turn further on.
            let normal = (bend - heading * bend.dot(&heading)).normalize();
            let (sin, cos) = (0.5 * bend.norm() * last.chord().step().norm()).sin_cos();
            curvature = Some((normal * cos - heading * sin) * bend.norm());
            heading = heading * cos + normal * sin;
        }

        let tail = tail(curve, end.tip, survey.distances.max_gap);
        Some(Self {
            end,
            point,
            heading,
            curvature: curvature.filter(|vector| vector.norm().is_finite()),
            segment,
            is_straight: segment.is_some() && flattened.is_none(),
            arc: last_arc(curve, end.tip).map(Box::new),
            tail_bounds: Bounds::of(tail.iter().flat_map(|chord| chord.ends)).grown(survey.distances.snap),
            tail_start: tail.first().copied(),
            rests_on,
        })
    }

    /// From the end backwards, as far as could be an overshoot. It is seldom needed, and too large to keep for every end.
    pub fn tail(&self, survey: &Survey) -> Vec<Chord> {
        tail(survey.curve(self.end), self.end.tip, survey.distances.max_gap)
    }

    /// The way to a point that lies ahead of it.
    pub fn going_on(&self) -> Approach {
        let travel = if self.arc.is_some() { Travel::Round } else { Travel::Moved };
        Approach { end: self.end, travel, is_curved: !self.is_straight && self.arc.is_none() }
    }
}

/// The curvature vector of the curve that the last three segments of the chain stand for, if they do.
fn flattened_curvature(survey: &Survey, end: ItemEnd) -> Option<Vec3> {
    let chain = std::iter::successors(Some(end), |own| survey.network.partner(own.other()));
    let pieces = chain.take(FINE_SEGMENTS).flat_map(|own| inwards(survey.curve(own), own.tip)).take(FINE_SEGMENTS);
    let steps: Vec<Vec3> = pieces.take_while(Bezier::is_straight).map(|piece| piece.chord().step()).collect();
    let [last, middle, first, ..] = steps[..] else { return None };

    let turns: Vec<Vec3> = steps.windows(2).map(|pair| pair[0].normalize().cross(&pair[1].normalize())).collect();
    let is_steady = |turn: &Vec3| (turn - turns[0]).norm() < STEADY * turns[0].norm();
    let is_fine =
        steps.len() == FINE_SEGMENTS && turns[0].norm() < FLATTENED_TURNS.start && turns.iter().all(is_steady);
    let is_gentle =
        is_fine || [last.angle(&middle), middle.angle(&first)].iter().all(|turn| FLATTENED_TURNS.contains(turn));
    let is_even = [last.norm() / middle.norm(), middle.norm() / first.norm(), first.norm() / middle.norm()]
        .iter()
        .all(|ratio| *ratio < FLATTENED_LENGTHS);
    let turns_one_way = last.cross(&middle).dot(&middle.cross(&first)) > 0.0;
    (is_gentle && is_even && turns_one_way)
        .then(|| (first.normalize() - middle.normalize()) * 2.0 / (first + middle).norm())
}

fn tail(curve: &Curve, tip: Tip, max_gap: f64) -> Vec<Chord> {
    let tolerance = FLATNESS * Bounds::of(curve.points()).diagonal().min(max_gap);
    let mut chords = Vec::new();
    let mut length = 0.0;
    for piece in inwards(curve, tip) {
        let known = chords.len();
        piece.flatten(tolerance.max(FLATNESS * piece.sag()), &Bounds::EVERYTHING, &mut chords);
        length += chords[known..].iter().map(|chord| chord.step().norm()).sum::<f64>();
        if LONGEST_OVERSHOOT * length > max_gap {
            break;
        }
    }

    let mut rest = max_gap.min(LONGEST_OVERSHOOT * length);
    let mut tail = Vec::new();
    for chord in chords {
        let share = (rest / chord.step().norm()).min(1.0);
        tail.push(Chord {
            ends: [chord.ends[0], chord.at(share)],
            parameters: [chord.parameters[0], chord.parameter(share)],
        });
        rest -= chord.step().norm();
        if rest <= 0.0 {
            break;
        }
    }
    tail
}
