//! L around an answer, as a function of the moves that keep its joins.

use std::ops::Range;

use fastrand::Rng;
use nalgebra::{DMatrix, DVector};

use super::case::{Case, random_vector};
use crate::oracle::{Formula, V, World};

/// One number for each freedom of the curve, in the units of the control points.
pub type Move = DVector<f64>;

/// Relative: how far a control point may be from the one that was solved for, after a change of frame.
const POINT_ROUNDING: f64 = 4.0 * f64::EPSILON;
/// Relative to the terms of L: a generous bound on the rounding of their sum.
const SUM_ROUNDING: f64 = 1e-13;
/// Relative to L. Rounding moves even a cube root by less than this, so a wider spread is a jump or a pole.
const JUMP: f64 = 1e-4;

enum Freedom {
    Coordinate {
        point: i32,
        axis: usize,
    },
    /// The point next to an end slides along the tangent. Under G2 the one after it follows, and its
    /// distance from the tangent goes as the square of the handle, which keeps the curvature.
    Handle {
        end: i32,
        inward: i32,
        keeps_curvature: bool,
    },
    /// Under G2, the second point from an end slides parallel to the tangent.
    SecondHandle {
        end: i32,
        inward: i32,
    },
}

fn freedoms(case: &Case) -> Vec<Freedom> {
    let mut freedoms = Vec::new();
    for (continuity, inward) in case.continuity.into_iter().zip([1, -1]) {
        let end = if inward == 1 { 1 } else { case.line.n };
        if continuity >= 1 {
            freedoms.push(Freedom::Handle { end, inward, keeps_curvature: continuity == 2 });
        }
        if continuity == 2 {
            freedoms.push(Freedom::SecondHandle { end, inward });
        }
    }
    for point in case.free_points() {
        let is_free = |&axis: &usize| !case.pins.iter().any(|pin| pin.point == point && pin.axis == axis);
        freedoms.extend((0..case.line.dim).filter(is_free).map(|axis| Freedom::Coordinate { point, axis }));
    }
    freedoms
}

/// The values that L takes within rounding of an answer.
pub struct Spread {
    pub lowest: f64,
    pub highest: f64,
}

impl Spread {
    /// `None` if none of them is finite. The ends are exact, and are moved only to let a 0/0 there cancel.
    pub fn around(l: &Formula, world: &World) -> Option<Self> {
        Self::by_rounding(l, world, 2..world.n).or_else(|| Self::by_rounding(l, world, 1..world.n + 1))
    }

    fn by_rounding(l: &Formula, world: &World, points: Range<i32>) -> Option<Self> {
        const SAMPLES: usize = 10;
        let mut random = Rng::with_seed(0);
        let mut worlds = Vec::from([false, true].map(|is_blurred| World { is_blurred, ..world.clone() }));
        for sample in 0..SAMPLES {
            let mut rounded = worlds[sample % 2].clone();
            for m in points.clone() {
                let size = 1.0 + rounded.point(m).norm();
                *rounded.point(m) += random_vector(&mut random, world.dim) * size * POINT_ROUNDING;
            }
            worlds.push(rounded);
        }
        let values: Vec<f64> = worlds.iter().map(|world| l.eval(world).scalar()).filter(|x| x.is_finite()).collect();
        Some(Self { lowest: values.iter().copied().reduce(f64::min)?, highest: values.into_iter().reduce(f64::max)? })
    }

    pub fn width(&self) -> f64 {
        self.highest - self.lowest
    }

    /// How far a value is outside the spread. A few samples do not reach its ends, so it is widened first.
    pub fn distance(&self, value: f64) -> f64 {
        ((self.lowest - value).max(value - self.highest) - 2.0 * self.width()).max(0.0)
    }
}

pub struct Landscape<'a> {
    l: &'a Formula,
    centre: World,
    freedoms: Vec<Freedom>,
    /// L at the answer.
    level: f64,
    /// A change of L that is smaller than this may be rounding.
    pub noise: f64,
    /// Whether the answer is on a jump or a cusp, so that rounding alone moves L a long way.
    pub is_rough: bool,
}

impl<'a> Landscape<'a> {
    /// On a jump, only the `claimed` value tells which side the answer is on.
    pub fn new(case: &Case, l: &'a Formula, centre: World, claimed: f64) -> Option<Self> {
        /// Relative to L: a smooth function moves far less within rounding of a point.
        const ROUGH: f64 = 1e-10;
        let spread = Spread::around(l, &centre)?;
        let size = 1.0 + claimed.abs();
        let is_on_jump = spread.width() > JUMP * size;
        let terms: f64 = l.terms(&centre).iter().filter(|term| term.is_finite()).map(|term| term.abs()).sum();
        let rounding = (SUM_ROUNDING + l.integration_error(&centre)) * (1.0 + terms);
        Some(Self {
            l,
            centre,
            freedoms: freedoms(case),
            level: if is_on_jump { claimed } else { spread.lowest + spread.width() / 2.0 },
            noise: if is_on_jump { JUMP * size } else { 4.0 * spread.width() + rounding },
            is_rough: spread.width() > ROUGH * size,
        })
    }

    /// `None` if the move pushes a handle through its end.
    fn moved(&self, step: &Move) -> Option<World> {
        let at = |m: i32| self.centre.invariant(m, 0);
        let tangent = |end: i32, inward: i32| -> V { (at(end) - at(end - inward)).normalize() };
        let mut world = self.centre.clone();
        for (freedom, &distance) in self.freedoms.iter().zip(step).filter(|(_, distance)| **distance != 0.0) {
            match *freedom {
                Freedom::Coordinate { point, axis } => world.point(point)[axis] += distance,
                Freedom::SecondHandle { end, inward } => {
                    *world.point(end + 2 * inward) += tangent(end, inward) * distance
                }
                Freedom::Handle { end, inward, keeps_curvature } => {
                    let tangent = tangent(end, inward);
                    let growth = distance / (at(end + inward) - at(end)).norm();
                    if growth <= -1.0 {
                        return None;
                    }
                    *world.point(end + inward) += tangent * distance;
                    if keeps_curvature {
                        let offset = at(end + 2 * inward) - at(end);
                        let normal = offset - tangent * tangent.dot(&offset);
                        *world.point(end + 2 * inward) += normal * growth * (2.0 + growth);
                    }
                }
            }
        }
        Some(world)
    }

    /// How much higher L is after a move. NaN outside its domain.
    pub fn rise(&self, step: &Move) -> f64 {
        self.moved(step).map_or(f64::NAN, |world| self.l.eval(&world).scalar() - self.level)
    }

    /// The change in L from one move to another, taken term by term, or 0 if it is lost in the
    /// rounding of the terms that changed.
    pub fn fine_change(&self, from: &Move, to: &Move) -> f64 {
        let (Some(from), Some(to)) = (self.moved(from), self.moved(to)) else { return f64::NAN };
        let mut change = 0.0;
        let mut size = 0.0;
        for (before, after) in self.l.terms(&from).into_iter().zip(self.l.terms(&to)).filter(|(a, b)| a != b) {
            change += after - before;
            size += before.abs();
        }
        if change.abs() <= SUM_ROUNDING * size { 0.0 } else { change }
    }

    /// A unit move for each freedom.
    pub fn axes(&self) -> Vec<Move> {
        let count = self.freedoms.len();
        (0..count).map(|k| Move::from_fn(count, |j, _| f64::from(j == k))).collect()
    }

    /// The directions in which L curves least and most, by finite differences.
    pub fn principal_directions(&self) -> Vec<Move> {
        /// Rounding and truncation then both spoil a second derivative by about 1e-7.
        const STEP: f64 = 1e-4;
        let axes = self.axes();
        if axes.is_empty() {
            return Vec::new();
        }
        let bend = |direction: Move| self.rise(&(&direction * STEP)) + self.rise(&(direction * -STEP));
        let mut hessian = DMatrix::zeros(axes.len(), axes.len());
        for (j, a) in axes.iter().enumerate() {
            for (k, b) in axes[..=j].iter().enumerate() {
                let entry = (bend(a + b) - bend(a - b)) / (4.0 * STEP * STEP);
                hessian[(j, k)] = if entry.is_finite() { entry } else { 0.0 };
            }
        }
        // This reads only the lower triangle.
        hessian.symmetric_eigen().eigenvectors.column_iter().map(Move::from).collect()
    }

    /// Unit moves, each with its opposite: the axes, the principal directions, and random ones. Sparse
    /// moves and those with equal parts stay in valleys that a general move would climb out of.
    pub fn directions(&self) -> Vec<Move> {
        const RANDOM: usize = 48;
        let count = self.freedoms.len();
        let mut random = Rng::with_seed(0);
        let mut directions = [self.axes(), self.principal_directions()].concat();
        for k in 0..RANDOM {
            let density = [1.0, 0.5, 2.0 / count as f64][k % 3];
            let mut part = || match random.f64() < density {
                true if k % 2 == 0 => 2.0 * random.f64() - 1.0,
                true => f64::from(random.i8(-1..=1)),
                false => 0.0,
            };
            directions.extend(Move::from_fn(count, |_, _| part()).try_normalize(0.0));
        }
        directions.into_iter().flat_map(|direction| [-&direction, direction]).collect()
    }

    /// Whether `sign` × L falls below its level within `reach` of the answer, on a descent from `start`.
    /// BFGS with a weak Wolfe line search follows even a curved valley with a kinked floor.
    pub fn descends_below(&self, sign: f64, start: Move, reach: f64) -> bool {
        const ITERATIONS: usize = 150;
        const TRIALS: usize = 40;
        /// Tiny, so that the differences seldom straddle a kink.
        const STEP: f64 = 1e-8;
        let axes = self.axes();
        let height = |x: &Move| if x.norm() > reach { f64::NAN } else { sign * self.rise(x) };
        let gradient = |x: &Move| {
            let here = height(x);
            Move::from_iterator(axes.len(), axes.iter().map(|axis| (height(&(x + axis * STEP)) - here) / STEP))
        };
        let identity = DMatrix::identity(axes.len(), axes.len());
        let mut inverse = &identity * start.norm();
        let mut x = start;
        for _ in 0..ITERATIONS {
            let here = height(&x);
            if here < -self.noise {
                return true;
            }
            // Bracket a step that is short enough to fall, and long enough for the slope to ease.
            let slope = gradient(&x);
            let direction = -&inverse * &slope;
            let mut too_short = 0.0;
            let mut too_long = f64::INFINITY;
            let mut step = direction.clone();
            for _ in 0..TRIALS {
                let length = if too_long.is_finite() { (too_short + too_long) / 2.0 } else { 2.0 * too_short + 1.0 };
                step = &direction * length;
                let there = height(&(&x + &step));
                if there < -self.noise {
                    return true;
                } else if there.is_nan() || there >= here {
                    too_long = length;
                } else if gradient(&(&x + &step)).dot(&step) < 0.9 * slope.dot(&step) {
                    too_short = length;
                } else {
                    break;
                }
            }
            x += &step;
            let change = gradient(&x) - slope;
            let curvature = change.dot(&step);
            if curvature.is_nan() || curvature <= 0.0 {
                return false;
            }
            let projection = &identity - &step * change.transpose() / curvature;
            inverse = &projection * inverse * projection.transpose() + &step * step.transpose() / curvature;
        }
        false
    }
}
