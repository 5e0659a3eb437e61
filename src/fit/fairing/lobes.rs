//! Which inflections the samples call for.
//!
//! A plane spline has no more inflections than its control polygon, so it is the polygon's turns that are given signs.

use std::ops::Range;

use super::corridor::Corridor;
use super::start::FeasibleCurve;
use crate::base::geometry::Vec3;
use crate::fit::quintic::Quintic;

/// The cosine of the angle by which the curve may turn away from a lobe's direction and still be looked at with it.
const IN_SIGHT: f64 = 0.3;

/// The angle by which the control polygon turns to the left at a point.
pub(super) struct PolygonTurn {
    pub angle: f64,
    /// Its gradients by the point before, the point and the point after.
    pub slopes: [Vec3; 3],
}

impl PolygonTurn {
    /// `None` at an end.
    pub fn at(curve: &Quintic, point: usize) -> Option<Self> {
        let [before, after] = curve.space.neighbours(point);
        let legs = [curve.points[point] - curve.points[before?], curve.points[after?] - curve.points[point]];
        let [first, second] = legs.map(|leg| Vec3::z().cross(&leg) / leg.norm_squared());
        let angle = legs[0].cross(&legs[1]).z.atan2(legs[0].dot(&legs[1]));
        Some(Self { angle, slopes: [first, -first - second, second] })
    }
}

/// Control points in a row that are to turn to one side. In a closed curve their numbers may run past the last.
#[derive(Clone)]
struct Lobe {
    points: Range<usize>,
    sign: f64,
}

/// For each control point the sign that it is to turn by, or zero at an end. Dents in the samples are
/// bridged up to this depth. `None` if no inflection can go.
pub(super) fn wanted_signs(corridor: &Corridor, state: &FeasibleCurve, deepest: f64) -> Option<Vec<f64>> {
    let count = state.curve.points.len();
    let mut lobes = lobes_of(corridor, &state.curve);
    let before = lobes.len();
    let dents = Dents::new(corridor, state);
    loop {
        let beside = |k: usize| match corridor.is_closed() {
            true => [(k + lobes.len() - 1) % lobes.len(), (k + 1) % lobes.len()],
            false => [k.saturating_sub(1), (k + 1).min(lobes.len() - 1)],
        };
        let depth = |k: usize| {
            dents.depth(&lobes[k], beside(k).map(|other| if other == k { 0 } else { lobes[other].points.len() }))
        };
        let depths: Vec<f64> = (0..lobes.len()).map(depth).collect();
        let is_weakest = |k: usize| beside(k).iter().all(|&other| (depths[k], k) <= (depths[other], other));
        let weak: Vec<usize> = (0..lobes.len()).filter(|&k| depths[k] < deepest && is_weakest(k)).collect();
        if weak.is_empty() || lobes.len() < 2 {
            return (lobes.len() < before).then(|| signs_of(&lobes, count));
        }
        weak.into_iter().for_each(|k| lobes[k].sign *= -1.0);
        lobes = merged(lobes, corridor.is_closed(), count);
    }
}

/// Gives the lobe at a point its own sign back.
pub(super) fn restore(signs: &mut [f64], corridor: &Corridor, curve: &Quintic, point: usize) {
    let count = signs.len();
    for Lobe { points, sign } in lobes_of(corridor, curve) {
        if points.contains(&point) || points.contains(&(point + count)) {
            points.for_each(|own| signs[own % count] = sign);
        }
    }
}

pub(super) fn count_lobes(corridor: &Corridor, curve: &Quintic) -> usize {
    lobes_of(corridor, curve).len()
}

fn lobes_of(corridor: &Corridor, curve: &Quintic) -> Vec<Lobe> {
    // The polygon does not turn between the points that a tangent holds.
    let [first, last] = corridor.ends.map(|end| end.held_points().saturating_sub(1));
    let single = |k: usize| Some(Lobe { points: k..k + 1, sign: PolygonTurn::at(curve, k)?.angle.signum() });
    merged((first..curve.points.len() - last).filter_map(single).collect(), curve.space.is_closed, curve.points.len())
}

fn merged(lobes: Vec<Lobe>, is_closed: bool, count: usize) -> Vec<Lobe> {
    let join = |run: &[Lobe]| Lobe { points: run[0].points.start..run[run.len() - 1].points.end, sign: run[0].sign };
    let mut lobes: Vec<Lobe> = lobes.chunk_by(|a, b| a.sign == b.sign).map(join).collect();
    if let [first, .., last] = &mut lobes[..]
        && is_closed
        && first.sign == last.sign
    {
        last.points.end = first.points.end + count;
        lobes.remove(0);
    }
    lobes
}

fn signs_of(lobes: &[Lobe], count: usize) -> Vec<f64> {
    let mut signs = vec![0.0; count];
    lobes.iter().for_each(|lobe| lobe.points.clone().for_each(|point| signs[point % count] = lobe.sign));
    signs
}

/// The samples, by the control point that they are nearest to along the curve.
struct Dents<'a> {
    curve: &'a Quintic,
    samples: Vec<Vec<Target>>,
}

/// A point that the curve must pass, within the tolerance and this much more.
#[derive(Clone, Copy)]
struct Target {
    point: Vec3,
    play: f64,
}

impl<'a> Dents<'a> {
    fn new(corridor: &Corridor, state: &'a FeasibleCurve) -> Self {
        let space = &state.curve.space;
        let mut places: Vec<(f64, usize)> = (0..space.points()).map(|k| (space.greville(k), k)).collect();
        places.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut samples = vec![Vec::new(); places.len()];
        for constraint in &state.constraints {
            let next = places.partition_point(|&(t, _)| t < constraint.place.t).min(places.len() - 1);
            let point = state.curve.at_place(constraint.place, 0) + constraint.offset * constraint.limit;
            samples[places[next].1].push(Target { point, play: (constraint.limit - corridor.tolerance).max(0.0) });
        }
        Self { curve: &state.curve, samples }
    }

    /// How far the samples about a lobe lie inside their hull on its hollow side, looking so many points to either side.
    fn depth(&self, lobe: &Lobe, [behind, ahead]: [usize; 2]) -> f64 {
        let count = self.samples.len();
        let direction = |point: usize| self.curve.at(self.curve.space.greville(point % count), 1).normalize();
        let along = (direction(lobe.points.start) + direction(lobe.points.end - 1)).normalize();
        let is_in_sight = |point: &usize| direction(*point).dot(&along) > IN_SIGHT;
        if !lobe.points.clone().all(|point| is_in_sight(&point)) {
            return f64::INFINITY;
        }
        let first = lobe.points.start + count;
        let earlier = (first - behind - 1..first).rev().take_while(is_in_sight);
        let later = (lobe.points.end..=lobe.points.end + ahead).take_while(is_in_sight);
        let inwards = Vec3::z().cross(&along) * lobe.sign;
        let flat = |&Target { point, play }: &Target| Target {
            point: Vec3::new(point.dot(&along), point.dot(&inwards) - play, 0.0),
            play,
        };
        let seen = earlier.chain(lobe.points.clone()).chain(later);
        let mut targets: Vec<Target> = seen.flat_map(|point| &self.samples[point % count]).map(flat).collect();
        targets.sort_by(|a, b| a.point.x.total_cmp(&b.point.x));
        depth_under_hull(&targets)
    }
}

/// The greatest distance of a target from the upper hull of them all. They are in the order of x, each at the bottom of
/// its play.
fn depth_under_hull(targets: &[Target]) -> f64 {
    let spots: Vec<Vec3> = targets.iter().map(|target| target.point).collect();
    let mut hull: Vec<usize> = Vec::new();
    for (k, spot) in spots.iter().enumerate() {
        while let [.., a, b] = hull[..]
            && (spots[b] - spots[a]).cross(&(spot - spots[b])).z >= 0.0
        {
            hull.pop();
        }
        hull.push(k);
    }
    let under_edge = |edge: &[usize]| {
        let direction = (spots[edge[1]] - spots[edge[0]]).normalize();
        targets[edge[0]..edge[1]]
            .iter()
            .map(|target| (target.point - spots[edge[0]]).cross(&direction).z - 2.0 * target.play)
            .fold(0.0, f64::max)
    };
    hull.windows(2).map(under_edge).fold(0.0, f64::max)
}
