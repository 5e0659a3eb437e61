//! A polyline that a curve starts out along, in the frame of its ends.

use std::f64::consts::TAU;

use super::arcs::{Pose, Word};
use super::embedding::Embedding;
use super::setting::Setting;
use super::start::FairStart;
use crate::algebra::language::Continuity;
use crate::base::geometry::{Curve, Datum, Ends, Layout, Polyline, Side, Site, Vec3, cubic_bernstein};

/// A smooth course has about as many points as the curve, within these numbers.
const SAMPLES: std::ops::RangeInclusive<usize> = 64..=2048;
/// The points of a course of arcs, which may turn three times round.
pub(super) const SAMPLES_OF_ARCS: usize = 128;
/// The points between two waypoints.
const SAMPLES_OF_A_STRETCH: usize = 16;
/// A route is followed by a leg for each piece, within these numbers.
const LEGS_OF_A_ROUTE: std::ops::RangeInclusive<usize> = 16..=128;
/// How often the corners of a given start are cut, for an L that feels curvature.
const ROUNDINGS: usize = 4;
/// Each of these leaves at most two thirds of what a cubic cuts off.
const WIDENINGS: usize = 3;
/// A chain is fine if it has over so many points for each one of its start.
const FINE: usize = 4;
/// A handle is that of a circular arc until the cosine of its angle with the chord falls to this.
const WIDEST_ARC: f64 = -0.2;
/// Two legs double back if the cosine of their angle is below this.
const DOUBLING_BACK: f64 = -0.9;
/// A course is straight if it is longer than its chord by less than this share.
const STRAIGHT: f64 = 1e-9;

/// What becomes of the corners of a start that was given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Corners {
    Kept,
    /// For an L that feels curvature.
    Eased,
    /// For links of given lengths. A fine chain would take a corner for a load, and its tensions would seem far too small.
    SmoothedIfFine,
}

#[derive(Clone, Debug)]
pub(super) struct Course {
    /// A closed one ends on its first point.
    polyline: Polyline,
    /// The number of the point at which each waypoint is met.
    passes: Vec<usize>,
    /// Whether its points are samples of a smooth curve, at about even steps.
    is_smooth: bool,
}

impl Course {
    /// The given start, or one through the waypoints, or else the plainest curve that the ends allow.
    pub fn new(setting: &Setting, ends: &Ends, corners: Corners) -> Self {
        let local = |curve: &Curve| curve.points().map(|point| ends.frame.local_point(point)).collect::<Vec<_>>();
        let waypoints = setting.waypoints.as_ref().map_or(Vec::new(), local);
        match &setting.start {
            Some(start) => {
                Self::given(setting, ends, local(start), corners).passing(&waypoints, setting.space.is_closed)
            }
            None if !waypoints.is_empty() => Self::through(setting, ends, waypoints),
            None => Self::plain(setting, ends),
        }
    }

    /// The plainest curve that the ends allow, whatever else is given.
    pub fn plain(setting: &Setting, ends: &Ends) -> Self {
        Self::smooth(plain(setting, ends))
    }

    pub fn smooth(points: Vec<Vec3>) -> Self {
        Self { polyline: Polyline::new(points), passes: Vec::new(), is_smooth: true }
    }

    /// A route between the ends, with its corners eased, and bent to leave each end by its heading.
    pub fn along_route(setting: &Setting, ends: &Ends, route: &Polyline) -> Self {
        let legs = setting.space.pieces.clamp(*LEGS_OF_A_ROUTE.start(), *LEGS_OF_A_ROUTE.end());
        let leg = route.length() / legs as f64;
        let mut points: Vec<Vec3> =
            route.sites((0..=legs).map(|k| k as f64 * leg)).map(|site| route.point(site)).collect();
        for (side, end, next) in [(Side::Left, 0, 1), (Side::Right, legs, legs - 1)] {
            if let Some(heading) = (Embedding { setting, ends }).heading(side) {
                points[next] = points[end] + heading.normalize() * leg;
            }
        }
        Self::given(setting, ends, points[1..legs].to_vec(), Corners::Eased)
    }

    /// One of arcs of this radius and a line. `None` if there is none of this kind.
    pub fn of_arcs(ends: &Ends, word: Word, radius: f64) -> Option<Self> {
        let pose = |side: Side, sense: f64| {
            let heading = ends.normalised(Datum::Tangent(side)) * sense;
            Pose { point: end_point(ends, side).xy(), heading: heading.y.atan2(heading.x) }
        };
        let points = word.path(pose(Side::Left, 1.0), pose(Side::Right, -1.0), radius, SAMPLES_OF_ARCS)?;
        Some(Self::smooth(points))
    }

    fn given(setting: &Setting, ends: &Ends, mut points: Vec<Vec3>, corners: Corners) -> Self {
        let is_closed = setting.space.is_closed;
        let [first, last] = Side::BOTH.map(|side| fixed_end(setting, ends, side));
        points = first.into_iter().chain(points).chain(last).collect();
        points.extend(points.first().copied().filter(|_| is_closed));
        points.dedup();
        let is_fine = corners == Corners::SmoothedIfFine && setting.space.points() > FINE * points.len();
        let roundings = if is_fine { usize::MAX } else { ROUNDINGS * usize::from(corners == Corners::Eased) };
        for _ in 0..roundings {
            if !(3..=*SAMPLES.end()).contains(&points.len()) {
                break;
            }
            let cuts = points.windows(2).flat_map(|leg| [0.25, 0.75].map(|share| leg[0].lerp(&leg[1], share)));
            let mut cut: Vec<Vec3> = (!is_closed).then_some(points[0]).into_iter().chain(cuts).collect();
            cut.push(if is_closed { cut[0] } else { points[points.len() - 1] });
            points = cut;
        }
        let course = Self { polyline: Polyline::new(points), passes: Vec::new(), is_smooth: false };
        if !is_fine {
            return course;
        }
        let count = SAMPLES_OF_ARCS.max(setting.start.as_ref().map_or(0, |start| start.points().len()));
        Self::smooth(course.sampled((0..=count).map(|k| k as f64 / count as f64)))
    }

    /// The same course, with the places that come nearest to the waypoints in their order.
    fn passing(mut self, waypoints: &[Vec3], is_closed: bool) -> Self {
        if waypoints.is_empty() {
            return self;
        }
        let count = (SAMPLES_OF_A_STRETCH * waypoints.len()).clamp(*SAMPLES.start(), 2 * SAMPLES.end());
        let mut points = self.sampled((0..=count).map(|k| k as f64 / count as f64));
        if is_closed {
            let distance = |k: &usize| (points[*k] - waypoints[0]).norm();
            let first = (0..count).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
            points = (0..=count).map(|k| points[(first + k) % count]).collect();
        }

        // The least sum of squares so far with the last waypoint at each place, and where the one before then is.
        let mut costs = vec![0.0; count];
        let mut befores = Vec::new();
        for waypoint in waypoints {
            let mut best = (f64::INFINITY, 0);
            let mut before = vec![0u16; count];
            for k in 0..count {
                let own = std::mem::replace(&mut costs[k], best.0 + (points[k] - waypoint).norm_squared());
                before[k] = best.1;
                best = if own < best.0 { (own, k as u16) } else { best };
            }
            befores.push(before);
        }
        let last = (0..count).min_by(|&a, &b| costs[a].total_cmp(&costs[b])).unwrap_or(0);
        self.passes =
            befores.iter().rev().scan(last, |k, before| Some(std::mem::replace(k, before[*k].into()))).collect();
        self.passes.reverse();
        Self { polyline: Polyline::new(points), ..self }
    }

    /// Cubics from point to point. At each the tangent is that of the circle through it and its neighbours.
    fn through(setting: &Setting, ends: &Ends, waypoints: Vec<Vec3>) -> Self {
        let is_closed = setting.space.is_closed;
        let count = waypoints.len();
        let [first, last] = Side::BOTH.map(|side| (!is_closed).then(|| end_point(ends, side)));
        let stops: Vec<Vec3> =
            first.into_iter().chain(waypoints.iter().copied()).chain(last.or(Some(waypoints[0]))).collect();
        let legs: Vec<Vec3> = stops.windows(2).map(|pair| pair[1] - pair[0]).collect();

        let around = |k: usize| tangent_between(legs[(k + legs.len() - 1) % legs.len()], legs[k % legs.len()]);
        let mut tangents: Vec<Vec3> = (0..stops.len()).map(around).collect();
        for (side, end, inner, leg) in
            [(Side::Left, 0, 1, legs[0]), (Side::Right, legs.len(), legs.len() - 1, legs[legs.len() - 1])]
        {
            if setting.continuity[side as usize] > Continuity::G0 {
                tangents[end] =
                    ends.normalised(Datum::Tangent(side)).normalize() * if side == Side::Left { 1.0 } else { -1.0 };
            } else if !is_closed {
                tangents[end] = leg * (2.0 * leg.dot(&tangents[inner]) / leg.norm_squared()) - tangents[inner];
            }
        }

        let mut points = Vec::new();
        for (k, leg) in legs.iter().enumerate() {
            let handle = |tangent: Vec3| {
                tangent * leg.norm() * 2.0 / (3.0 * (1.0 + (tangent.dot(leg) / leg.norm()).max(WIDEST_ARC)))
            };
            let bezier =
                [stops[k], stops[k] + handle(tangents[k]), stops[k + 1] - handle(tangents[k + 1]), stops[k + 1]];
            points.extend((0..SAMPLES_OF_A_STRETCH).map(|step| {
                let shares = cubic_bernstein(step as f64 / SAMPLES_OF_A_STRETCH as f64);
                bezier.iter().zip(shares).map(|(point, share)| point * share).sum::<Vec3>()
            }));
        }
        points.extend(stops.last());
        let passes = (usize::from(!is_closed)..).take(count).map(|k| k * SAMPLES_OF_A_STRETCH).collect();
        Self { polyline: Polyline::new(points), passes, is_smooth: false }
    }

    /// The points at these shares of its length.
    fn sampled(&self, shares: impl Iterator<Item = f64>) -> Vec<Vec3> {
        let length = self.polyline.length();
        self.polyline.sites(shares.map(|share| share * length)).map(|site| self.point(site)).collect()
    }

    /// A smooth course bows between its points. Kinks would make a fine chain's tensions seem far too small.
    fn point(&self, site: Site) -> Vec3 {
        let on_chord = self.polyline.point(site);
        if !self.is_smooth {
            return on_chord;
        }
        let (points, middle) = (self.polyline.points(), site.piece.max(1));
        let bend = points[middle - 1] + points[middle + 1] - points[middle] * 2.0;
        on_chord - bend * (0.5 * site.fraction * (1.0 - site.fraction))
    }

    /// p_1..p_n along it. An integral wants even speed, and a sum even legs.
    pub fn polygon(&self, space: Layout, has_integral: bool) -> Vec<Vec3> {
        let share = |k: usize| match (space.is_closed, has_integral) {
            (true, true) => space.greville(k).rem_euclid(1.0),
            (true, false) => k as f64 / space.points() as f64,
            (false, true) => space.greville(k),
            (false, false) => k as f64 / (space.points() - 1) as f64,
        };
        self.sampled((0..space.points()).map(share))
    }

    /// Moves such a polygon outwards until its spline runs along the course, and no longer cuts its corners.
    pub fn widen(space: Layout, polygon: &mut [Vec3]) {
        let targets = polygon.to_vec();
        let count = polygon.len();
        for _ in 0..WIDENINGS {
            let on_spline = |k: usize| {
                let t = space.greville(k);
                space.point(space.site(if space.is_closed { t.rem_euclid(1.0) } else { t }), |j| polygon[j % count])
            };
            let misses: Vec<Vec3> = (0..count).map(|k| targets[k] - on_spline(k)).collect();
            polygon.iter_mut().zip(misses).for_each(|(point, miss)| *point += miss);
        }
    }

    /// The share of its length at which each waypoint is met.
    pub fn passages(&self) -> Vec<f64> {
        self.passes.iter().map(|&k| self.polyline.distances()[k] / self.polyline.length()).collect()
    }

    pub fn is_straight(&self) -> bool {
        self.polyline.length() <= (1.0 + STRAIGHT) * (self.polyline.end() - self.polyline.start()).norm()
    }

    /// The sum of the angles at its corners.
    pub fn turning(&self) -> f64 {
        self.polyline.turning_angles().filter(|angle| angle.is_finite()).sum()
    }

    pub fn polyline(&self) -> &Polyline {
        &self.polyline
    }

    pub fn points(&self) -> &[Vec3] {
        self.polyline.points()
    }

    /// The mean of its points.
    pub fn centre(&self) -> Vec3 {
        self.points().iter().sum::<Vec3>() / self.points().len() as f64
    }

    /// `place` takes the number of a point, and the point.
    pub fn moved(&self, place: impl Fn(usize, Vec3) -> Vec3) -> Self {
        let points = self.polyline.points().iter().enumerate().map(|(k, &point)| place(k, point)).collect();
        Self { polyline: Polyline::new(points), passes: self.passes.clone(), ..*self }
    }

    pub fn reversed(&self) -> Self {
        let points = self.polyline.points().iter().rev().copied().collect();
        Self { polyline: Polyline::new(points), passes: Vec::new(), ..*self }
    }
}

/// That of the circle through the ends of two legs. Where they double back that circle is huge, and a hairpin serves better.
fn tangent_between(before: Vec3, after: Vec3) -> Vec3 {
    let sum = match before.normalize().dot(&after.normalize()) {
        cosine if cosine < DOUBLING_BACK => before.normalize() + after.normalize(),
        _ => before / before.norm_squared() + after / after.norm_squared(),
    };
    let across = || Vec3::z().cross(&before).try_normalize(0.0).unwrap_or_else(Vec3::x);
    sum.try_normalize(0.0).unwrap_or_else(across)
}

/// In the frame.
fn end_point(ends: &Ends, side: Side) -> Vec3 {
    ends.frame.local_point((*ends.curves[side as usize].spline().outward(side, 0)).into())
}

fn fixed_end(setting: &Setting, ends: &Ends, side: Side) -> Option<Vec3> {
    Embedding { setting, ends }.fixed_end(side).map(|point| ends.frame.local_point(point.into()))
}

/// A circle, a petal, a line from the end that is fixed, or the fair start between two ends.
fn plain(setting: &Setting, ends: &Ends) -> Vec<Vec3> {
    let count = setting.space.points().clamp(*SAMPLES.start(), *SAMPLES.end());
    let shares = (0..=count).map(|k| k as f64 / count as f64);
    if setting.space.is_closed {
        return shares.map(|share| Vec3::new((TAU * share).cos(), (TAU * share).sin(), 0.0) * 0.5).collect();
    }
    let tangents = Side::BOTH.map(|side| ends.normalised(Datum::Tangent(side)));
    if (setting.has_chord || setting.is_placed) && end_point(ends, Side::Left) != end_point(ends, Side::Right) {
        let start = FairStart::new(Layout::open(1, count), false);
        return (0..=count).map(start.polygon(setting, ends.gap, &tangents)).collect();
    }

    if setting.is_loop() {
        return shares.map(petal(Embedding { setting, ends })).collect();
    }

    // The frame starts at the fixed end, if there is one.
    let is_backwards = setting.continuity[1] != Continuity::Free;
    let side = usize::from(is_backwards);
    let follows = setting.continuity[side] > Continuity::G0;
    let outwards = if follows { tangents[side].normalize() } else { Vec3::x() * if is_backwards { -1.0 } else { 1.0 } };
    shares.map(|share| outwards * if is_backwards { 1.0 - share } else { share }).collect()
}

/// A loop of about unit size from the origin back to it.
fn petal(embedding: Embedding) -> impl Fn(f64) -> Vec3 {
    let [left, right] = Side::BOTH.map(|side| embedding.heading(side).map(|heading| heading.normalize()));
    let leaving = left.or(right.map(|right| -right)).unwrap_or_else(Vec3::x);
    let returning = right.unwrap_or(-leaving);
    let to_the_left = || Vec3::z().cross(&leaving).try_normalize(0.0).unwrap_or_else(Vec3::x);
    let outwards = (leaving + returning).try_normalize(STRAIGHT).unwrap_or_else(to_the_left);
    move |share| {
        // Where the two directions are opposite, this is a circle.
        let (sine, half) = ((TAU * share).sin(), (0.5 * TAU * share).sin());
        (if share < 0.5 { leaving } else { -returning }) * (0.5 * sine) + outwards * (half * half)
    }
}
