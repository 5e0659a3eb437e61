//! Running the program, and small geometry that owes nothing to the crate's own.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use nalgebra::Vector3;
use serde_json::Value;
use varicurve::{Curve, Outcome, Problem, Status};

pub type V = Vector3<f64>;

pub const CURVES: &str = "left = (0,0) (1,4) (2,1) (4,3)\nright = (7,2) (8,3) (9,1) (10,2)\n";

pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {}{}", self.out, self.err))
    }
}

/// An empty folder to run the program in.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_varicurve"));
        command
            .args(args)
            .current_dir(self.0.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub fn pipe(&self, args: &[&str], input: &[u8]) -> Run {
        let mut child = self.command(args).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap()
        });
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let code = output.status.code().filter(|code| *code <= 2).unwrap_or_else(|| panic!("{args:?} crashed: {err}"));
        Run { code, out, err }
    }

    pub fn run(&self, args: &[&str]) -> Run {
        self.pipe(args, b"")
    }
}

pub fn run(args: &[&str]) -> Run {
    Folder::new().run(args)
}

pub fn problem(text: &str) -> Problem {
    Problem::parse(text).unwrap_or_else(|error| panic!("{}", error.render()))
}

pub fn built_in(name: &str, entries: &[&str]) -> Problem {
    let mut problem = Problem::built_in(name).unwrap();
    entries.iter().for_each(|entry| problem.set(entry).unwrap());
    problem
}

#[track_caller]
pub fn solved(problem: &Problem) -> Outcome {
    let outcome = problem.solve().unwrap_or_else(|error| panic!("{}", error.render()));
    assert_eq!(outcome.status(), Status::Solved, "{:?}", outcome.notes());
    outcome
}

#[track_caller]
pub fn filled(problem: &Problem, left: &Curve, right: &Curve) -> Curve {
    let mut problem = problem.clone();
    problem.set_curves(left.clone(), right.clone());
    solved(&problem).solution().unwrap().curve().clone()
}

pub fn vector(coordinates: &[f64]) -> V {
    V::from_fn(|k, _| coordinates.get(k).copied().unwrap_or(0.0))
}

pub fn polygon(curve: &Curve) -> Vec<V> {
    curve.control_points().map(vector).collect()
}

pub fn curve(points: &[V], dim: usize) -> Curve {
    Curve::new(&points.iter().map(|p| &p.as_slice()[..dim]).collect::<Vec<_>>()).unwrap()
}

pub fn json_points(value: &Value) -> Vec<V> {
    serde_json::from_value::<Vec<Vec<f64>>>(value.clone()).unwrap().iter().map(|p| vector(p)).collect()
}

pub fn json_curve(result: &Value) -> Curve {
    let [points, knots] = ["control_points", "knots"].map(|key| result[key].clone());
    let points: Vec<Vec<f64>> = serde_json::from_value(points).unwrap_or_else(|_| panic!("{result}"));
    Curve::with_knots(&points, &serde_json::from_value::<Vec<f64>>(knots).unwrap(), None).unwrap()
}

/// `steps + 1` points at equal steps of the parameter.
pub fn samples(curve: &Curve, steps: usize) -> Vec<V> {
    let (from, to) = curve.domain().into_inner();
    (0..=steps).map(|k| curve.point_at(from + (to - from) * k as f64 / steps as f64).into()).collect()
}

pub fn length(points: &[V]) -> f64 {
    points.windows(2).map(|w| (w[1] - w[0]).norm()).sum()
}

/// The curvature times the binormal, of the circle through three points.
pub fn bend(w: &[V]) -> V {
    2.0 * (w[1] - w[0]).cross(&(w[2] - w[1])) / ((w[1] - w[0]).norm() * (w[2] - w[1]).norm() * (w[2] - w[0]).norm())
}

/// The largest distance from one of the points to a polyline.
pub fn farthest(points: &[V], line: &[V]) -> f64 {
    let to_segment = |p: &V, w: &[V]| {
        let (step, offset) = (w[1] - w[0], p - w[0]);
        (offset - step * (offset.dot(&step) / step.norm_squared()).clamp(0.0, 1.0)).norm()
    };
    points.iter().map(|p| line.windows(2).map(|w| to_segment(p, w)).fold(f64::INFINITY, f64::min)).fold(0.0, f64::max)
}

/// The largest distance between corresponding points.
#[track_caller]
pub fn apart(a: &[V], b: &[V]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b).norm())
        .fold(0.0, |worst, d| if d.is_nan() { f64::INFINITY } else { worst.max(d) })
}

/// A parabola that has this tangent and curvature vector where it ends, or if `step` is positive, starts.
pub fn osculating(point: V, tangent: V, curvature: V, step: f64, dim: usize) -> Curve {
    let mut points = [point, point + tangent * step, point + tangent * 2.0 * step + curvature * 2.0 * step * step];
    if step < 0.0 {
        points.reverse();
    }
    curve(&points, dim)
}

pub fn heading(angle: f64) -> V {
    V::new(angle.cos(), angle.sin(), 0.0)
}

/// Noise with this standard deviation on each of `dim` axes, nearly normal.
pub fn noisy(points: impl IntoIterator<Item = V>, deviation: f64, dim: usize, seed: u64) -> Vec<V> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut normal = || ((0..12).map(|_| random.f64()).sum::<f64>() - 6.0) * deviation;
    points.into_iter().map(|point| point + V::from_fn(|axis, _| if axis < dim { normal() } else { 0.0 })).collect()
}

pub fn csv(points: &[V], dim: usize) -> String {
    points.iter().map(|p| p.iter().take(dim).map(f64::to_string).collect::<Vec<_>>().join(",") + "\n").collect()
}
