//! The way to join two loose ends: by a line, an arc, a corner, a trim, or else a curve.

use std::f64::consts::FRAC_PI_2;

use super::lead::{Lead, crossing, meeting};
use super::loose::LooseEnd;
use super::mend::OpenReason;
use super::survey::Survey;
use crate::base::geometry::{Bounds, Chord, Point, Vec3};
use crate::base::limits;
use crate::formats::Filling;

/// In radians: straight edges that aim at each other this well, or to within the snap, are in line.
const IN_LINE: f64 = 2e-3;
/// In radians: an arc that reaches another curve this nearly along it is a part of the same smooth course.
const TANGENT: f64 = 0.02;
/// In widths of the gap: an edge is extended by at most this much, and past the longest gap by at most this.
const LONGEST_EXTENSION: f64 = 6.0;
const USUAL_EXTENSION: f64 = 1.5;
/// Ends that head the same way, to within 45°, are side by side.
pub(super) const SAME_WAY: f64 = std::f64::consts::FRAC_1_SQRT_2;
/// The sine of the least angle at which two curves make a corner, where one of them does not reach it.
pub(super) const LEAST_ANGLE: f64 = 0.3;

#[derive(Clone, Copy, Debug)]
pub(super) enum Joining {
    /// It continues both curves.
    Line,
    /// A line that continues neither.
    Chord,
    /// The arc at the first or the second end goes on to this point, at the other.
    Arc(usize, Point),
    /// At this point.
    Corner(Point),
    /// With the parameter at which each curve is cut. One that has none is extended there.
    Trim(Point, [Option<f64>; 2]),
    /// The same where the curves run along each other, so that what is cut off stays drawn.
    Overlap(Point, [Option<f64>; 2]),
    /// The first or the second curve runs on past the other end, which rests on it.
    Overrun(usize),
    Curve,
}

impl Joining {
    /// Whether the two curves touch as they are.
    pub fn is_contact(self) -> bool {
        matches!(self, Self::Trim(..) | Self::Overlap(..) | Self::Overrun(_))
    }
}

/// The two ends of a gap.
pub(super) struct Joiner<'a> {
    pub survey: &'a Survey<'a>,
    pub ends: [&'a LooseEnd; 2],
    /// The distance between them.
    pub width: f64,
    /// Whether that is too little to hide a feature of their chains.
    pub is_narrow: bool,
}

impl Joiner<'_> {
    pub fn joining(&self) -> Result<Joining, OpenReason> {
        let [a, b] = self.ends;
        if let Some(overlap) = self.overlap() {
            return overlap;
        } else if self.width > self.survey.distances.max_gap {
            return Err(OpenReason::Alone);
        } else if !(a.rests_on.is_empty() && b.rests_on.is_empty()) {
            return self.either(|k| self.overrun(k)).ok_or(OpenReason::Alone);
        }

        // A filled shape is closed by its chord already, and any other change would alter the area.
        let [first, second] = self.ends.map(|end| end.end.item);
        let is_filled = |item: usize| self.survey.is_closed_by_fill(item);
        if first == second && (is_filled(first) || self.survey.items[first].about.filling == Filling::Stated) {
            return Ok(if self.are_in_line() { Joining::Line } else { Joining::Chord });
        } else if is_filled(first) || is_filled(second) {
            return Err(OpenReason::Alone);
        }

        if let Some(trim @ Joining::Trim(_, cuts)) = self.crossed().or_else(|| self.either(|k| self.falling_short(k))) {
            let can_cut =
                (0..2).all(|k| cuts[k].is_none() || self.survey.items[self.ends[k].end.item].can_be_reshaped());
            return if can_cut { Ok(trim) } else { Err(OpenReason::Fixed) };
        }
        let onward = || self.are_in_line().then_some(Joining::Line).or_else(|| self.either(|k| self.round(k)));
        let is_kinked = || self.is_stacked() || self.lack_an_edge() || (self.is_narrow && !self.is_smooth());
        Ok(onward()
            .or_else(|| self.corner())
            .unwrap_or_else(|| if is_kinked() { Joining::Chord } else { Joining::Curve }))
    }

    pub fn either<T>(&self, way: impl Fn(usize) -> Option<T>) -> Option<T> {
        way(0).or_else(|| way(1))
    }

    /// Whether a curve can pass from the one to the other with little turning. Straight edges that are out of line cannot.
    fn is_smooth(&self) -> bool {
        let [a, b] = self.ends;
        let along = (b.point - a.point) / self.width;
        let is_along = |heading: Vec3| heading.dot(&along) > 0.0 && heading.cross(&along).norm() < LEAST_ANGLE;
        is_along(a.heading) && is_along(-b.heading) && !(a.is_straight && b.is_straight)
    }

    /// Whether one end is above the other, though neither curve rises to it.
    fn is_stacked(&self) -> bool {
        let [a, b] = self.ends;
        (b.point - a.point).xy().norm() <= self.survey.contact()
            && self.ends.iter().all(|end| end.heading.z.abs() < SAME_WAY)
    }

    /// Whether the ends lie at different heights of a drawing that is flat around them.
    pub fn differ_in_height(&self) -> bool {
        let [a, b] = self.ends;
        let are_level = self.ends.iter().all(|end| end.heading.z.abs() < IN_LINE);
        (b.point.z - a.point.z).abs() > self.survey.contact() && (are_level || self.is_stacked())
    }

    /// Whether a straight edge aims at the other end, and that end back along it.
    fn are_in_line(&self) -> bool {
        let [a, b] = self.ends;
        match (a.segment, b.segment) {
            (Some(first), Some(second)) => self.aim_across([first, second]),
            _ => (a.is_straight || b.is_straight) && self.aim_across([a.heading, b.heading]),
        }
    }

    /// Whether both ends are curved, and a whole straight edge is missing between them.
    fn lack_an_edge(&self) -> bool {
        let chord = self.ends[1].point - self.ends[0].point;
        let is_tangent = |heading: Vec3, chord: Vec3| heading.angle(&chord) <= IN_LINE;
        self.ends
            .iter()
            .all(|end| end.arc.is_some() || end.curvature.is_some_and(|own| own.norm() * self.width > LEAST_ANGLE))
            && is_tangent(self.ends[0].heading, chord)
            && is_tangent(self.ends[1].heading, -chord)
    }

    fn aim_across(&self, [first, second]: [Vec3; 2]) -> bool {
        let [a, b] = self.ends;
        let chord = b.point - a.point;
        let slack = (IN_LINE * chord.norm()).max(self.survey.distances.snap);
        let aims_across = |ahead: Vec3| ahead.dot(&chord) > 0.0 && ahead.cross(&chord).norm() <= slack;
        aims_across(first) && aims_across(-second) && first.dot(&second) < -SAME_WAY
    }

    /// If the arc at this end would run smoothly into the other.
    fn round(&self, k: usize) -> Option<Joining> {
        let (arc, other) = (self.ends[k].arc.as_deref()?, self.ends[1 - k]);
        let angle = arc.from + arc.sweep + arc.sweep_on_to(other.point);
        let (point, heading) = (arc.at(angle), arc.at(angle + FRAC_PI_2) - arc.centre);
        let arrives =
            (point - other.point).norm() <= self.survey.contact() && heading.angle(&-other.heading) <= TANGENT;
        arrives.then(|| Joining::Arc(k, self.settled(point)))
    }

    /// A meeting point without the rounding of floats. An end that is already there need not move.
    pub fn settled(&self, point: Point) -> Point {
        let is_there = |end: &Point| (end - point).norm() <= self.survey.network.tolerance;
        self.ends.map(|end| end.point).into_iter().find(is_there).unwrap_or_else(|| self.survey.tidied(point))
    }

    /// How far an edge may be extended.
    fn reach(&self) -> f64 {
        (LONGEST_EXTENSION * self.width).min(self.survey.distances.max_gap.max(USUAL_EXTENSION * self.width))
    }

    fn straight_lead(&self, k: usize) -> Chord {
        Chord::between(self.ends[k].point, self.ends[k].point + self.ends[k].heading * self.reach())
    }

    /// Seen from a narrow gap every curve is nearly straight, and makes a corner as a straight edge would.
    fn curves_make_corner(&self) -> bool {
        self.is_narrow && self.ends[0].heading.cross(&self.ends[1].heading).norm() > LEAST_ANGLE && !self.is_smooth()
    }

    fn corner(&self) -> Option<Joining> {
        let tolerance = self.survey.network.tolerance;
        let point = if self.ends.iter().all(|end| end.is_straight) {
            let [first, second] = [0, 1].map(|k| self.straight_lead(k));
            first.at(meeting(&first, &second, tolerance)?[0])
        } else if self.curves_make_corner() {
            let [first, second] = self.ends.map(|end| Lead::of(self.survey, end, self.reach()));
            let (first, second) = first.zip(second)?;
            let [ahead, _] = crossing([&first.curve, &second.curve], [&first.chords, &second.chords], tolerance)?;
            first.curve.jet(ahead).point
        } else {
            return None;
        };
        Some(Joining::Corner(self.settled(point)))
    }

    /// Where the tails cross.
    fn crossed(&self) -> Option<Joining> {
        let [a, b] = self.ends;
        if !a.tail_bounds.meets(&b.tail_bounds) {
            return None;
        }
        let near = |own: &LooseEnd, other: &LooseEnd| {
            let near =
                own.tail(self.survey).into_iter().filter(|chord| Bounds::of(chord.ends).meets(&other.tail_bounds));
            near.take(limits::CROWD).collect::<Vec<_>>()
        };
        let curves = self.ends.map(|end| self.survey.curve(end.end));
        let cuts = crossing(curves, [&near(a, b), &near(b, a)], self.survey.network.tolerance)?;
        Some(Joining::Trim(self.settled(curves[0].jet(cuts[0]).point), cuts.map(Some)))
    }

    /// If this end overshoots the corner, and the other stops short of it.
    fn falling_short(&self, k: usize) -> Option<Joining> {
        let tolerance = self.survey.network.tolerance;
        let (cut, other) = (self.ends[k], self.ends[1 - k]);
        let is_possible = if cut.is_straight && other.is_straight {
            let is_across = cut.heading.cross(&other.heading).norm() > LEAST_ANGLE;
            is_across && meeting(&cut.tail_start?, &self.straight_lead(1 - k), tolerance).is_some()
        } else {
            self.curves_make_corner()
        };
        let lead = Lead::of(self.survey, Some(other).filter(|_| is_possible)?, self.reach())?;
        let [ahead, back] =
            crossing([&lead.curve, self.survey.curve(cut.end)], [&lead.chords, &cut.tail(self.survey)], tolerance)?;
        let point = lead.curve.jet(ahead).point;
        // An edge that is only met at its very end makes a corner.
        ((point - cut.point).norm() > tolerance).then(|| Joining::Trim(self.settled(point), cutting(k, back)))
    }
}

/// The parameters of a trim that cuts only the first or the second curve.
pub(super) fn cutting(k: usize, parameter: f64) -> [Option<f64>; 2] {
    [0, 1].map(|own| (own == k).then_some(parameter))
}
