//! From an outline to its fair curve: cutting it at its corners, and joining the stretches again.

use rustc_hash::FxHashMap;

use super::corners::{CornerSearch, CutOutline};
use super::corridor::{Corridor, End, Provenance};
use super::figures::FairFigures;
use super::noise::noise_within;
use super::parts::fair_parts;
use crate::base::error::Result;
use crate::base::geometry::{Curve, Dim, Point, Polyline, Shape, Vec3};
use crate::base::parallel;
use crate::fit::quintic::{DEGREE, Quintic};
use crate::fit::scatter::{UnitBall, scatter, zigzags};

/// A smooth curve through samples stands off a leg by its sagitta. The leg's limit leaves room for so many of those,
/// beside this share of the tolerance.
const SAGITTAS: f64 = 1.5;
const SHARE_BESIDE_SAGITTA: f64 = 0.5;

#[derive(Clone, Debug)]
pub(crate) struct Outline {
    pub dim: Dim,
    /// At least two, or three if it is closed. None repeats the one before, nor the last of a closed one the first.
    pub points: Vec<Point>,
    pub is_closed: bool,
    pub provenance: Provenance,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct FairingOptions {
    pub tolerance: f64,
    /// In radians: the least turn of a corner.
    pub corner_angle: f64,
    /// Whether an open curve ends exactly where its outline does.
    pub holds_ends: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct FairCurve {
    pub curve: Curve,
    pub corners: Vec<Point>,
    pub figures: FairFigures,
}

impl Outline {
    /// The standard deviation of the points across their course, if they zigzag as noise does.
    pub fn noise(&self) -> Option<f64> {
        let offsets: Vec<Vec3> = self.points.iter().map(|point| point - self.points[0]).collect();
        zigzags(&offsets).then(|| scatter(&offsets, self.dim))
    }

    /// `None` if no curve was found within the tolerance.
    pub fn faired(&self, options: FairingOptions) -> Result<Option<FairCurve>> {
        let ball = UnitBall::around(&self.points);
        let points: Vec<Vec3> = self.points.iter().map(|&point| ball.local(point)).collect();
        let tolerance = options.tolerance / ball.radius;
        let Self { dim, is_closed, provenance, .. } = *self;
        let least_angle = options.corner_angle;
        let noise = noise_within(&points, dim, tolerance);
        let CutOutline { points: cut, corners, shift } =
            CornerSearch { dim, points: &points, is_closed, provenance, tolerance, noise, least_angle }.cut();

        let corridors = self.corridors(cut.clone(), &corners, tolerance, options.holds_ends);
        let Some(stretches) =
            parallel::map(&corridors, |corridor| fair_parts(corridor, noise)).into_iter().collect::<Option<Vec<_>>>()
        else {
            return Ok(None);
        };
        let each =
            corridors.iter().zip(&stretches).map(|(corridor, parts)| FairFigures::of(parts, corridor.is_closed()));
        let figures = each.fold(shift, FairFigures::and);

        // What is held comes back to the last digit.
        let exact: FxHashMap<_, _> = points.iter().map(|point| point.map(f64::to_bits)).zip(&self.points).collect();
        let world = |point: Vec3| exact.get(&point.map(f64::to_bits)).map_or(ball.world(point), |&&given| given);
        Ok(Some(FairCurve {
            curve: self.joined(stretches.iter().flatten().map(|part| &part.fair.curve), world)?,
            corners: corners.iter().map(|&corner| world(cut[corner])).collect(),
            figures: figures.scaled(ball.radius),
        }))
    }

    /// A closed outline with corners starts at the first.
    fn corridors(&self, mut points: Vec<Vec3>, corners: &[usize], tolerance: f64, holds_ends: bool) -> Vec<Corridor> {
        let start = corners.first().copied().filter(|_| self.is_closed).unwrap_or(0);
        points.rotate_left(start);
        points.extend(self.is_closed.then_some(points[0]));
        let last = points.len() - 1;
        let mut cuts: Vec<usize> =
            [0].into_iter().chain(corners.iter().map(|corner| corner - start)).chain([last]).collect();
        cuts.dedup();

        let is_closed = self.is_closed && corners.is_empty();
        let corridor = |ends: &[usize]| {
            let points = points[ends[0]..=ends[1]].to_vec();
            let polyline = if is_closed { Polyline::closed(points) } else { Polyline::new(points) };
            let is_held = |is_corner: bool| !is_closed && (is_corner || self.is_closed || holds_ends);
            let ends = [ends[0] > 0, ends[1] < last].map(|own| if is_held(own) { End::Held } else { End::Free });
            let leg_limits = match self.provenance {
                Provenance::Drawn => vec![tolerance; polyline.leg_count()],
                Provenance::Sampled => leg_limits(&polyline, tolerance),
            };
            Corridor { dim: self.dim, polyline, provenance: self.provenance, ends, tolerance, leg_limits }
        };
        cuts.windows(2).map(corridor).collect()
    }

    /// One clamped curve from 0 to 1, with a knot of full multiplicity at each corner and at each end of a straight.
    fn joined<'a>(&self, stretches: impl Iterator<Item = &'a Quintic>, world: impl Fn(Vec3) -> Point) -> Result<Curve> {
        let (mut points, mut knots) = (Vec::<[f64; 3]>::new(), vec![0.0; DEGREE + 1]);
        for stretch in stretches {
            let curve = stretch.curve(self.dim, &world)?;
            let offset = knots[knots.len() - 1] - curve.knots()[0];
            if points.pop().is_some() {
                knots.pop();
            }
            points.extend(curve.points().map(<[f64; 3]>::from));
            knots.extend(curve.knots()[DEGREE + 1..].iter().map(|knot| knot + offset));
        }
        if self.is_closed {
            points.pop();
            points.push(points[0]);
        }
        let knots = knots.iter().map(|knot| knot / knots[knots.len() - 1]).collect();
        Curve::from_points(self.dim, points, Shape { degree: Some(DEGREE), knots: Some(knots), weights: None })
    }
}

/// A long leg beside short ones is a straight, so its sagitta is taken to be theirs.
fn leg_limits(polyline: &Polyline, tolerance: f64) -> Vec<f64> {
    let legs: Vec<Vec3> = polyline.steps().collect();
    let limit = |k: usize| {
        let beside = polyline.legs_beside(k, 1);
        let turn = beside.iter().map(|&other| legs[other].angle(&legs[k])).fold(0.0, f64::max);
        let length = beside.iter().map(|&other| 2.0 * legs[other].norm()).fold(legs[k].norm(), f64::min);
        tolerance.max(SAGITTAS * length * turn / 8.0 + SHARE_BESIDE_SAGITTA * tolerance)
    };
    (0..legs.len()).map(limit).collect()
}
