//! The way to join two loose ends: by a line, a corner, a trim, or else a curve.

use super::loose::LooseEnd;
use super::mend::OpenReason;
use super::survey::Survey;
use crate::base::geometry::{Bounds, Chord, Curve, Parametric, Point, Projection, Vec3};
use crate::base::limits;
use crate::formats::tidy;

/// In radians: straight edges that aim at each other this well, or to within the snap, are in line.
const IN_LINE: f64 = 2e-3;
/// In widths of the gap: an edge is extended by at most this much, and past the longest gap by at most this.
const LONGEST_EXTENSION: f64 = 6.0;
const USUAL_EXTENSION: f64 = 1.5;
/// Ends that head the same way, to within 45°, are side by side.
pub(super) const SAME_WAY: f64 = std::f64::consts::FRAC_1_SQRT_2;
/// The sine of the least angle at which an edge that stops short shows that another overshoots.
const LEAST_ANGLE: f64 = 0.3;
/// Relative to the drawing's coordinates: what finding a meeting point can lose.
const ROUNDING: f64 = 2.0 * f64::EPSILON;
/// Newton's method settles within so many steps from the crossing of two chords.
const CROSSING_STEPS: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(super) enum Joining {
    Line,
    /// At this point.
    Corner(Point),
    /// With the parameter at which each curve is cut. One that has none is extended or moved there.
    Trim(Point, [Option<f64>; 2]),
    Curve,
}

pub(super) struct Joiner<'a> {
    pub survey: &'a Survey<'a>,
}

impl Joiner<'_> {
    /// `width` is the distance between the ends.
    pub fn joining(&self, ends: [&LooseEnd; 2], width: f64) -> Result<Joining, OpenReason> {
        let [a, b] = ends;
        let may_meet = [[a, b], [b, a]]
            .iter()
            .all(|[own, other]| own.rests_on.is_empty() || own.rests_on.contains(&other.end.item));
        if let Some(Joining::Trim(point, cuts)) = may_meet.then(|| self.trim(ends, width)).flatten() {
            let can_cut = (0..2).all(|k| cuts[k].is_none() || self.survey.items[ends[k].end.item].is_editable());
            return if can_cut { Ok(Joining::Trim(self.settled(point, ends), cuts)) } else { Err(OpenReason::Fixed) };
        }
        if ends.iter().any(|end| !end.rests_on.is_empty()) {
            return Err(OpenReason::Alone);
        }
        if self.are_in_line(ends) {
            return Ok(Joining::Line);
        } else if !(a.is_straight && b.is_straight) {
            return Ok(Joining::Curve);
        }
        let [first, second] = ends.map(|end| self.extension(end, width));
        let [share, theirs] = first.approach(&second);
        let meet = (first.at(share) - second.at(theirs)).norm() <= self.survey.network.tolerance;
        Ok(if meet { Joining::Corner(self.settled(first.at(share), ends)) } else { Joining::Curve })
    }

    fn are_in_line(&self, [a, b]: [&LooseEnd; 2]) -> bool {
        let Some((first, second)) = a.segment.zip(b.segment) else { return false };
        let chord = b.point - a.point;
        let slack = (IN_LINE * chord.norm()).max(self.survey.distances.snap);
        let aims_across = |ahead: Vec3| ahead.dot(&chord) > 0.0 && ahead.cross(&chord).norm() <= slack;
        aims_across(first) && aims_across(-second) && first.dot(&second) < -SAME_WAY
    }

    /// How a straight edge may go on.
    fn extension(&self, end: &LooseEnd, width: f64) -> Chord {
        let length = (LONGEST_EXTENSION * width).min(self.survey.distances.max_gap.max(USUAL_EXTENSION * width));
        Chord::between(end.point, end.point + end.heading * length)
    }

    /// A meeting point without the rounding of floats. An end that is already there need not move.
    fn settled(&self, point: Point, ends: [&LooseEnd; 2]) -> Point {
        let is_there = |end: &Point| (end - point).norm() <= self.survey.network.tolerance;
        let noise = ROUNDING * self.survey.network.bounds.magnitude();
        ends.map(|end| end.point).into_iter().find(is_there).unwrap_or_else(|| point.map(|x| tidy(x, noise)))
    }

    /// Where the tails cross, or one end lies on the other's tail, or of two straight edges one overshoots and one stops short.
    fn trim(&self, ends: [&LooseEnd; 2], width: f64) -> Option<Joining> {
        let [a, b] = ends;
        let tails_meet = a.tail_bounds.meets(&b.tail_bounds);
        let cutting_first = |(point, cut)| Joining::Trim(point, [Some(cut), None]);
        let cutting_second = |(point, cut)| Joining::Trim(point, [None, Some(cut)]);
        let resting = || self.resting(a, b).map(cutting_first).or_else(|| self.resting(b, a).map(cutting_second));
        let touching = tails_meet.then(|| resting().or_else(|| self.crossing(ends))).flatten();
        touching
            .or_else(|| self.falling_short(a, b, width).map(cutting_first))
            .or_else(|| self.falling_short(b, a, width).map(cutting_second))
    }

    fn resting(&self, cut: &LooseEnd, other: &LooseEnd) -> Option<(Point, f64)> {
        if !other.rests_on.contains(&cut.end.item) || cut.heading.dot(&other.heading) > SAME_WAY {
            return None;
        }
        let chord = Chord::nearest(cut.tail.iter().copied(), other.point)?;
        let curve = self.survey.curve(cut.end);
        let Projection { place, jet } = curve.project(other.point, chord.parameter(chord.project(other.point)));
        let point = jet.point;
        let snap = self.survey.distances.snap.max(self.survey.network.tolerance);
        let is_on_tail = chord.distance(point) <= snap + 0.01 * chord.step().norm();
        (is_on_tail && (point - other.point).norm() <= snap).then_some((point, place.t))
    }

    fn crossing(&self, ends: [&LooseEnd; 2]) -> Option<Joining> {
        let tolerance = self.survey.network.tolerance;
        let near = |k: usize| {
            ends[k]
                .tail
                .iter()
                .filter(move |chord| Bounds::of(chord.ends).meets(&ends[1 - k].tail_bounds))
                .take(limits::CROWD)
        };
        let mut guesses = near(0).flat_map(|first| near(1).filter_map(move |second| meeting(first, second, tolerance)));
        let curves = ends.map(|end| self.survey.curve(end.end));
        let cuts = refined(curves, guesses.next()?);
        let point = curves[0].jet(cuts[0]).point;
        ((curves[1].jet(cuts[1]).point - point).norm() <= tolerance).then_some(Joining::Trim(point, cuts.map(Some)))
    }

    fn falling_short(&self, cut: &LooseEnd, other: &LooseEnd, width: f64) -> Option<(Point, f64)> {
        let tolerance = self.survey.network.tolerance;
        let ahead = self.extension(other, width);
        let are_at_an_angle =
            cut.is_straight && other.is_straight && cut.heading.cross(&other.heading).norm() > LEAST_ANGLE;
        if !are_at_an_angle || !other.rests_on.is_empty() || !Bounds::of(ahead.ends).meets(&cut.tail_bounds) {
            return None;
        }
        let [guess, share] = meeting(cut.tail.first()?, &ahead, tolerance)?;
        let point = ahead.at(share);
        let curve = self.survey.curve(cut.end);
        let Projection { place, jet } = curve.project(point, guess);
        // An edge that is only met at its very end makes a corner.
        let is_overshoot = (point - cut.point).norm() > tolerance;
        (is_overshoot && (jet.point - point).norm() <= tolerance).then_some((point, place.t))
    }
}

/// The parameters at which two chords meet, if they do.
fn meeting(first: &Chord, second: &Chord, tolerance: f64) -> Option<[f64; 2]> {
    let [share, theirs] = first.approach(second);
    ((first.at(share) - second.at(theirs)).norm() <= tolerance)
        .then(|| [first.parameter(share), second.parameter(theirs)])
}

/// Newton's method for the crossing of two curves.
fn refined(curves: [&Curve; 2], mut parameters: [f64; 2]) -> [f64; 2] {
    for _ in 0..CROSSING_STEPS {
        let [first, second] = [0, 1].map(|k| curves[k].jet(parameters[k]));
        let normal = first.velocity.cross(&second.velocity);
        let steps = [second, first]
            .map(|other| (second.point - first.point).cross(&other.velocity).dot(&normal) / normal.norm_squared());
        if !steps.iter().all(|step| step.is_finite()) {
            break;
        }
        parameters = [0, 1].map(|k| parameters[k] + steps[k]);
    }
    parameters
}
