//! Random smooth expressions, in the syntax that the oracle reads too.

use fastrand::Rng;

use super::oracle::{V, World};

/// The number of the gap's control points: a cubic with four pieces.
pub const N: i32 = 7;

/// Even seeds are in 2D and odd ones in 3D. The expressions may use the parameter `w`.
pub struct Generator {
    pub random: Rng,
    pub dim: usize,
    in_series: bool,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        Self { random: Rng::with_seed(seed), dim: 2 + (seed % 2) as usize, in_series: false }
    }

    pub fn vector(&mut self, depth: usize) -> String {
        let order = self.random.i32(0..=3);
        let below = depth.saturating_sub(1);
        match self.random.usize(if depth == 0 { 0..3 } else { 0..7 }) {
            0..3 if self.in_series && self.random.u8(..8) > 0 => format!("I_<i{:+},{order}>", self.random.i32(-1..=1)),
            0..3 => format!("I_<{},{order}>", self.random.i32(0..=N - order + 1)),
            3 => format!("({} - 2*{})", self.vector(below), self.vector(below)),
            4 => format!("({}*{})", self.scalar(below), self.vector(below)),
            5 if self.dim == 3 => format!("cross({}, {})", self.vector(below), self.vector(below)),
            5 => format!("perp({})", self.vector(below)),
            _ => format!("({}, 0.5{})", self.scalar(below), if self.dim == 3 { ", -1" } else { "" }),
        }
    }

    pub fn scalar(&mut self, depth: usize) -> String {
        let below = depth.saturating_sub(1);
        match self.random.usize(if depth == 0 { 0..3 } else { 0..16 }) {
            0 | 3 => format!("dot({}, {})", self.vector(below), self.vector(below)),
            1 => format!("{}.{}", self.vector(below), ["x", "y", "z"][self.random.usize(..self.dim)]),
            2 => format!("norm({} + (9, 7{}))", self.vector(below), if self.dim == 3 { ", 8" } else { "" }),
            4 | 5 => format!("({} - 0.3*{})", self.scalar(below), self.scalar(below)),
            6 => format!("({}*{})", self.scalar(below), self.scalar(below)),
            7 => format!("({}/(2 + {}^2))", self.scalar(below), self.scalar(below)),
            8 => format!("{}({}/4)", ["sin", "cos", "atan"][self.random.usize(..3)], self.scalar(below)),
            9 => format!("{}(sin({}/4))", ["exp", "tan"][self.random.usize(..2)], self.scalar(below)),
            10 => format!("{}(1 + {}^2)", ["log", "sqrt", "abs"][self.random.usize(..3)], self.scalar(below)),
            11 => format!("((1 + {}^2)^{})", self.scalar(below), ["(-3/2)", "(1/3)", "w"][self.random.usize(..3)]),
            12 => format!("atan2({}, 3 + {}^2)", self.scalar(below), self.scalar(below)),
            13 if self.in_series => format!("(i*{})", self.scalar(below)),
            13 => format!("angle(I_<{},1>, I_<{},1>)", self.random.i32(1..3), self.random.i32(3..N)),
            _ => self.series(below),
        }
    }

    pub fn series(&mut self, depth: usize) -> String {
        let outer = std::mem::replace(&mut self.in_series, true);
        let body = self.scalar(depth);
        self.in_series = outer;
        // A product of series has too high a degree to expand.
        if self.random.u8(..4) == 0 && !body.contains("(i = ") {
            format!("prod(i = 2..4, 1 + {body}/9)")
        } else {
            format!("sum(i = 1..4, {body})")
        }
    }

    /// A sum over i whose terms each hold a sum over j.
    pub fn nested_series(&mut self) -> String {
        let outer = std::mem::replace(&mut self.in_series, true);
        let factor = self.scalar(0);
        let partner = self.vector(0);
        self.in_series = outer;
        let order = self.random.i32(0..=2);
        format!("sum(i = 1..4, {factor}*sum(j = 2..5, sin(dot({partner}, I_<j,{order}>)/9)))")
    }

    /// An integral that is smooth near the curves of [`world`](Self::world).
    pub fn integral(&mut self) -> String {
        const INTEGRANDS: [&str; 8] = [
            "kappa^2",
            "variation/99",
            "sin(r_0.y)*r_1.x",
            "dot(r_1, r_2)^2/speed^5",
            "sqrt(1 + norm2(r_2))",
            "norm2(r_3)/gap^5",
            "cos(length/9)*speed",
            "dot(r_1, I_<3,1>)^2/99",
        ];
        let measure = ["integral", "integral_dt"][self.random.usize(..2)];
        format!("{measure}({})", INTEGRANDS[self.random.usize(..INTEGRANDS.len())])
    }

    pub fn lagrangian(&mut self) -> String {
        format!("{} + {}", self.series(2), self.scalar(3))
    }

    /// Points p_-2..p_n+3 in the normalised frame, on a grid of sixteenths so that they print exactly.
    pub fn world(&mut self) -> World {
        let mut jitter = |axis| {
            if axis < self.dim {
                f64::from(self.random.i32(1..8) * [-1, 1][self.random.usize(..2)]) / 16.0
            } else {
                0.0
            }
        };
        let points = (-2..=N + 3).map(|m| V::from_fn(|axis, _| jitter(axis)) + V::x() * f64::from(m - 1)).collect();
        let mut world = World::new(self.dim, -2, points);
        world.n = N;
        *world.point(1) = V::zeros();
        *world.point(N) = V::x() * f64::from(N - 1);
        world.point(0).y = -world.point(0).y.abs();
        world.point(0).z = 0.0;
        world.names.insert("w".into(), 0.75);
        world
    }
}

/// The entries `left` and `right` for a world of the generator's.
pub fn curves(world: &World) -> String {
    let list =
        |points: &[V]| points.iter().map(|p| format!("{:?}", &p.as_slice()[..world.dim])).collect::<Vec<_>>().join(" ");
    format!("left = {}\nright = {}\n", list(&world.points[..4]), list(&world.points[N as usize + 2..]))
}
