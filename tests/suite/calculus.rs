//! The equations against finite differences of L, on random Lagrangians.

use fastrand::Rng;
use varicurve::{Form, Kind};

use crate::common::*;
use crate::oracle::{World, derivative};

/// Random smooth expressions, in the syntax that the oracle reads too.
pub struct Generator {
    pub random: Rng,
    pub dim: usize,
    in_series: bool,
}

pub const N: i32 = 7;

impl Generator {
    pub fn new(seed: u64) -> Self {
        Self { random: Rng::with_seed(seed), dim: 2 + (seed % 2) as usize, in_series: false }
    }

    fn vector(&mut self, depth: usize) -> String {
        let (order, below) = (self.random.i32(0..=3), depth.saturating_sub(1));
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

    fn series(&mut self, depth: usize) -> String {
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
        (*world.point(1), *world.point(N)) = (V::zeros(), V::x() * f64::from(N - 1));
        (world.point(0).y, world.point(0).z) = (-world.point(0).y.abs(), 0.0);
        world.names.insert("w".into(), 0.75);
        world
    }
}

fn curves(world: &World) -> String {
    let list =
        |points: &[V]| points.iter().map(|p| format!("{:?}", &p.as_slice()[..world.dim])).collect::<Vec<_>>().join(" ");
    format!("left = {}\nright = {}\n", list(&world.points[..4]), list(&world.points[N as usize + 2..]))
}

fn is_close(a: f64, b: f64, size: f64) -> bool {
    (a - b).abs() <= 1e-6 * (1.0 + size.abs() + b.abs())
}

fn matches_differences(world: &World, lagrangian: &str, equation: &str, m: i32) -> bool {
    let (ours, expected) = (world.eval(equation).vector(), world.slope(lagrangian, m));
    is_close((ours - expected).norm(), 0.0, expected.norm() + world.eval(lagrangian).scalar().abs())
}

#[test]
fn the_adjoint_gives_the_finite_differences_of_l() {
    for seed in 0..150 {
        let mut generator = Generator::new(seed);
        let (l, world) = (generator.lagrangian(), generator.world());
        let problem = problem(&format!("L = {l}\nparam w\npieces = 4\ndim = {}", world.dim));
        let equations = problem.derive(Form::Invariants).unwrap().equations();
        assert_eq!(equations.len(), N as usize - 2);
        for (m, equation) in (2..).zip(equations) {
            assert!(matches_differences(&world, &l, &equation.text, m), "seed {seed}: L = {l}, {equation:?}");
        }
    }
}

#[test]
fn the_checker_rejects_a_wrong_sign_and_a_wrong_index() {
    let (world, l) = (Generator::new(0).world(), "dot(I_<1,2>, I_<2,2>)");
    assert!(matches_differences(&world, l, "I_<1,2> - 2*I_<2,2>", 2));
    assert!(!matches_differences(&world, l, "I_<1,2> + 2*I_<2,2>", 2));
    assert!(!matches_differences(&world, l, "I_<1,2> - 2*I_<2,2>", 3));
}

#[test]
fn the_points_form_gives_their_components() {
    for seed in 200..240 {
        let mut generator = Generator::new(seed);
        let (l, world) = (format!("{} + {}", generator.series(1), generator.scalar(1)), generator.world());
        let problem = problem(&format!("L = {l}\nparam w\npieces = 4\ndim = {}", world.dim));
        for (k, equation) in problem.derive(Form::Points).unwrap().equations().iter().enumerate() {
            let expected = world.slope(&l, 2 + (k / world.dim) as i32)[k % world.dim];
            assert!(
                is_close(world.eval(&equation.text).scalar(), expected, 10.0),
                "seed {seed}: L = {l}, {}",
                equation.name
            );
        }
    }
}

/// L with the boundary conditions and the constraint y_4 = alpha x_3 - beta, done by hand.
fn constrained(world: &World, l: &str) -> f64 {
    let mut world = world.clone();
    let (alpha, beta) = (world.names["alpha"], world.names["beta"]);
    *world.point(2) = -alpha * *world.point(0);
    *world.point(N - 1) = (1.0 + beta) * *world.point(N) - beta * *world.point(N + 1);
    for (name, value) in world.names.clone().into_iter().filter(|(name, _)| name.contains('_')) {
        world.point(name[2..].parse().unwrap())["xyz".find(&name[..1]).unwrap()] = value;
    }
    world.point(4).y = alpha * world.point(3).x - beta;
    world.eval(l).scalar()
}

#[test]
fn the_unknowns_form_is_the_derivative_after_substitution_with_or_without_curves() {
    for seed in 300..340 {
        let mut generator = Generator::new(seed);
        let (l, mut world) = (format!("{} + {}", generator.series(1), generator.scalar(1)), generator.world());
        let given = if seed % 4 < 2 { curves(&world) } else { format!("dim = {}", world.dim) };
        let text = format!("L = {l}\nparam w\npieces = 4\nconstraint y_4 = alpha x_3 - beta\n{given}");
        let derivation = problem(&text).derive(Form::Unknowns).unwrap();
        assert_eq!(derivation.unknowns().len(), 1 + 3 * world.dim);
        world.names.extend(derivation.unknowns().into_iter().map(|name| (name, 0.5 + generator.random.f64())));
        for (name, equation) in derivation.unknowns().iter().zip(derivation.equations()) {
            let expected = derivative(|h| {
                let mut moved = world.clone();
                *moved.names.get_mut(name).unwrap() += h;
                constrained(&moved, &l)
            });
            assert!(is_close(world.eval(&equation.text).scalar(), expected, 10.0), "seed {seed}: {text}, {name}");
        }
    }
}

#[test]
fn printed_text_parses_back_to_the_same_value() {
    for seed in 400..460 {
        let mut generator = Generator::new(seed);
        let (l, mut world) = (generator.lagrangian(), generator.world());
        let text = problem(&format!("L = {l}\nparam w\npieces = 4\ndim = {}", world.dim))
            .derive(Form::Invariants)
            .unwrap()
            .equations()[1]
            .text
            .clone();
        // With every point fixed, the value that `solve` reports is just that of its Lagrangian.
        let mut fixed = format!("L = ({text}).y\nparam w = 3/4\npieces = 4\ncontinuity = G0\n{}", curves(&world));
        for (m, axis) in (2..N).flat_map(|m| (0..generator.dim).map(move |axis| (m, axis))) {
            fixed += &format!("constraint {}_{m} = {}\n", &"xyz"[axis..=axis], world.point(m)[axis]);
        }
        let (ours, expected) = (solved(&problem(&fixed)).solution().unwrap().value(), world.eval(&text).vector().y);
        assert!((ours - expected).abs() <= 1e-10 * (1.0 + expected.abs()), "seed {seed}: {text}: {ours} {expected}");
    }
}

#[test]
fn a_solved_curve_is_stationary_by_finite_differences() {
    for seed in 500..560 {
        let mut generator = Generator::new(seed);
        let l = format!(
            "sum(i = 1..5, norm2(I_<i,2>)) + sum(i = 1..6, norm2(I_<i,1>)) + atan(({})/9)/9",
            generator.lagrangian()
        );
        let mut world = generator.world();
        let outcome = solved(&problem(&format!("L = {l}\nparam w = 3/4\npieces = 4\n{}", curves(&world))));
        let root = outcome.solution().unwrap();
        (1..).zip(polygon(root.curve())).for_each(|(m, point)| *world.point(m) = point);
        assert!((root.value() - world.eval(&l).scalar()).abs() < 1e-10, "seed {seed}");
        let tangents = [(2, -*world.point(0)), (N - 1, *world.point(N) - *world.point(N + 1))];
        assert!(tangents.iter().all(|(m, tangent)| world.slope(&l, *m).dot(tangent).abs() < 1e-7), "seed {seed}");
        assert!((3..N - 1).all(|m| world.slope(&l, m).norm() < 1e-7), "seed {seed}");
    }
}

#[test]
fn long_curves_with_coupled_sums_products_and_distant_terms_are_stationary() {
    let springs = "sum(i = 1..n-1, norm2(I_<i,1>))";
    for extra in [
        "(sum(i = 1..n-1, norm(I_<i,1>)) - 60)^2/20 + sum(i = 1..n-2, norm2(I_<i,2>))^2",
        "prod(i = 1..n-2, -1 - norm2(I_<i,2>)/9)^2 + I_<9,1>.y*sum(i = 1..n-1, I_<i,1>.y^2)/9",
        "norm2(I_<3,1> - I_<n-4,1>) + (I_<40,0>.y - 3)^2",
    ] {
        let l = format!("{springs} + {extra}");
        let outcome = solved(&problem(&format!("L = {l}\npieces = 77\nleft = (-1,-1) (0,0)\nright = (79,0) (80,1)")));
        let root = outcome.solution().unwrap();
        let mut world = World::new(2, 1, polygon(root.curve()));
        world.names.insert("n".into(), 80.0);
        assert_eq!(root.kind(), Kind::Minimum, "{l}");
        assert!((root.value() - world.eval(&l).scalar()).abs() < 1e-9, "{l}");
        assert!([3, 4, 9, 10, 40, 76, 78].iter().all(|&m| world.slope(&l, m).norm() < 1e-7), "{l}");
    }
}

#[test]
fn the_general_equation_holds_at_every_interior_index() {
    let general = |l: &str, dim: usize| {
        let json = run(&["derive", "-L", l, "--pieces", "12", "--dim", &dim.to_string(), "--json"]).json();
        json["general"][0]["text"].as_str().unwrap().to_owned()
    };
    assert_eq!(general("sum(i, norm2(I_<i,2>))", 2), "2*I_<i-2,4>");
    let mut random = Rng::with_seed(1);
    for l in [
        "sum(i = 1..12, dot(I_<i,2>, I_<i+1,2>)^2) + sum(i = 2..14, i*norm(I_<i-1,1>))",
        "sqrt(sum(i = 1..13, norm2(I_<i,2>))) + prod(i = 1..14, 1 + I_<i,1>.x^2/9)",
    ] {
        let mut world = World::new(3, 1, (0..15).map(|_| V::from_fn(|_, _| random.f64())).collect());
        let equation = general(l, 3);
        for m in 4..=12 {
            world.names.insert("i".into(), m.into());
            assert!(matches_differences(&world, l, &equation, m), "{l} at {m}");
        }
    }
}
