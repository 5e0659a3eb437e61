//! One problem, as text for the program and as a world for the oracle.

use fastrand::Rng;
use nalgebra::Matrix3;

use crate::oracle::{V, World};

/// How many control points each neighbour has, with its end.
const VISIBLE: i32 = 4;

pub fn pick<T: Clone>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())].clone()
}

/// Each coordinate is between -1 and 1.
pub fn random_vector(random: &mut Rng, dim: usize) -> V {
    V::from_fn(|axis, _| if axis < dim { 2.0 * random.f64() - 1.0 } else { 0.0 })
}

/// A constraint that holds one coordinate of a free point.
#[derive(Clone, Debug)]
pub struct Pin {
    pub point: i32,
    pub axis: usize,
    pub value: f64,
}

#[derive(Clone, Debug)]
pub enum Frame {
    World,
    /// The input is the normalised problem, turned and then shifted.
    Normalised {
        turn: Matrix3<f64>,
        shift: V,
    },
}

#[derive(Clone, Debug)]
pub struct Case {
    pub lagrangian: String,
    pub scheme: &'static str,
    /// The k of G_k at the left and the right end, which is also how many points that join ties.
    pub continuity: [i32; 2],
    pub frame: Frame,
    pub pins: Vec<Pin>,
    /// The neighbours, and a straight gap with even legs, in the frame that L sees.
    pub line: World,
    /// Places far from the curve at which L has a feature.
    pub landmarks: Vec<V>,
}

impl Case {
    /// G0 joins in the world frame, with flat ends and p_m at (m - 1, 0).
    pub fn flat(lagrangian: &str, dim: usize, degree: usize, pieces: usize) -> Self {
        let n = (degree + pieces) as i32;
        let points = (2 - VISIBLE..n + VISIBLE).map(|m| V::x() * f64::from(m - 1)).collect();
        Self {
            lagrangian: lagrangian.into(),
            scheme: "stationary",
            continuity: [0, 0],
            frame: Frame::World,
            pins: Vec::new(),
            line: World { n, degree, ..World::new(dim, 2 - VISIBLE, points) },
            landmarks: Vec::new(),
        }
    }

    /// Joins, neighbours and a frame at random. L is left empty.
    pub fn random(random: &mut Rng, degree: usize, pieces: usize) -> Self {
        let mut case = Self::flat("", pick(random, &[2, 2, 3]), degree, pieces);
        let highest = degree.min(2) as i32;
        let left = random.i32(0..=highest);
        let right = if random.bool() { left } else { random.i32(0..=highest) };
        if left + right + 2 <= case.line.n {
            case.continuity = [left, right];
        }
        let is_bent = random.bool();
        if is_bent {
            case.bend_ends(random);
        }
        // In space, only a bent end fixes the turn about the chord.
        if (is_bent || case.line.dim == 2) && random.bool() {
            case.frame = random_placement(random, case.line.dim);
        }
        case
    }

    /// Keeps the frame normalised. Half the time the ends are mirror images, and in space they may be coplanar.
    fn bend_ends(&mut self, random: &mut Rng) {
        let n = self.line.n;
        let is_mirrored = random.bool();
        let is_twisted = self.line.dim == 3 && random.bool();
        for k in 1..VISIBLE {
            let mut offset = || {
                let depth = if is_twisted { pick(random, &[-0.5, 0.25, 0.5]) } else { 0.0 };
                V::new(0.0, pick(random, &[-0.75, -0.5, -0.25, 0.25]), depth) * f64::from(k)
            };
            let mut left = offset();
            if k == 1 {
                left = V::y() * -left.y.abs();
            }
            *self.line.point(1 - k) += left;
            *self.line.point(n + k) += if is_mirrored { left } else { offset() };
        }
    }

    pub fn free_points(&self) -> std::ops::Range<i32> {
        2 + self.continuity[0]..self.line.n - self.continuity[1]
    }

    /// The name of a random axis.
    pub fn axis(&self, random: &mut Rng) -> &'static str {
        pick(random, &["y", "y", "x", "z"][..=self.line.dim])
    }

    pub fn literal(&self, v: V) -> String {
        // Every coordinate that is made here is a short decimal, but for rounding.
        let coordinates: Vec<_> = (0..self.line.dim).map(|k| ((v[k] * 1e6).round() / 1e6 + 0.0).to_string()).collect();
        format!("({})", coordinates.join(", "))
    }

    /// The `.lag` file.
    pub fn text(&self) -> String {
        let World { n, degree, .. } = self.line;
        let curve = |first: i32| {
            let points = (first..first + VISIBLE).map(|m| match self.frame {
                Frame::World => self.line.invariant(m, 0),
                Frame::Normalised { turn, shift } => turn * self.line.invariant(m, 0) + shift,
            });
            points.map(|point| self.literal(point)).collect::<Vec<_>>().join(" ")
        };
        let mut lines = vec![
            format!("L = {}", self.lagrangian),
            format!("scheme = {}", self.scheme),
            format!("frame = {}", if matches!(self.frame, Frame::World) { "world" } else { "normalised" }),
            format!("continuity = G{} G{}", self.continuity[0], self.continuity[1]),
            format!("degree = {degree}"),
            format!("pieces = {}", n as usize - degree),
            format!("left = {}", curve(2 - VISIBLE)),
            format!("right = {}", curve(n)),
        ];
        let constraint = |pin: &Pin| format!("constraint {}_{} = {}", ["x", "y", "z"][pin.axis], pin.point, pin.value);
        lines.extend(self.pins.iter().map(constraint));
        lines.join("\n") + "\n"
    }

    /// The world of an answer, whose control points are in the coordinates of the input.
    pub fn world_of(&self, control_points: &[V]) -> World {
        assert_eq!(control_points.len(), self.line.n as usize);
        let mut world = self.line.clone();
        for (m, &point) in (2..self.line.n).zip(&control_points[1..]) {
            *world.point(m) = match self.frame {
                Frame::World => point,
                Frame::Normalised { turn, shift } => turn.transpose() * (point - shift),
            };
        }
        world
    }

    /// A curve in general position: each inner point is up to `spread` legs from the line.
    pub fn shaken(&self, random: &mut Rng, spread: f64) -> World {
        let mut world = self.line.clone();
        for m in 2..world.n {
            *world.point(m) += random_vector(random, self.line.dim) * spread;
        }
        world
    }
}

/// Mostly none, which keeps symmetry exact. The turns are those of the 3-4-5 triangle, so that the
/// input is exact in decimals.
fn random_placement(random: &mut Rng, dim: usize) -> Frame {
    if random.u8(..3) > 0 {
        return Frame::Normalised { turn: Matrix3::identity(), shift: V::zeros() };
    }
    let mut turn = Matrix3::new(0.6, -0.8, 0.0, 0.8, 0.6, 0.0, 0.0, 0.0, 1.0);
    if dim == 3 {
        turn *= Matrix3::new(1.0, 0.0, 0.0, 0.0, 0.8, -0.6, 0.0, 0.6, 0.8);
    }
    Frame::Normalised { turn, shift: V::new(2.0, -1.0, 0.0) }
}

impl super::tally::Written for Case {
    fn text(&self) -> String {
        Case::text(self)
    }
}
