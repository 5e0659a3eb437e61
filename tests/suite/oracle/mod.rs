//! A plain evaluator of printed expressions in floats. It shares no code with the crate, so the
//! tests can check the algebra against it. It needs only `std` and `nalgebra`.
//!
//! It reads the language as `derive` prints it: every product has its `*`, and every series its range.
//! Where an expression has no value the result is NaN, and text that cannot be read is a panic.

mod evaluate;
mod parse;
mod quadrature;
mod spline;

use std::collections::HashMap;

use evaluate::Evaluator;
pub use quadrature::Rule;

pub type V = nalgebra::Vector3<f64>;

#[derive(Clone, Copy, Debug)]
pub enum Value {
    Scalar(f64),
    Vector(V),
}

impl Value {
    pub fn scalar(self) -> f64 {
        if let Self::Scalar(x) = self { x } else { panic!("expected a scalar") }
    }

    pub fn vector(self) -> V {
        if let Self::Vector(v) = self { v } else { panic!("expected a vector") }
    }

    /// A vector as it is, and a scalar along the x axis.
    pub fn components(self) -> V {
        match self {
            Self::Scalar(x) => V::new(x, 0.0, 0.0),
            Self::Vector(v) => v,
        }
    }

    fn times(self, other: Self) -> Self {
        match (self, other) {
            (Self::Vector(v), s) | (s, Self::Vector(v)) => Self::Vector(v * s.scalar()),
            (a, b) => Self::Scalar(a.scalar() * b.scalar()),
        }
    }

    fn plus(self, other: Self) -> Self {
        match self {
            Self::Scalar(x) => Self::Scalar(x + other.scalar()),
            Self::Vector(v) => Self::Vector(v + other.vector()),
        }
    }
}

/// Control points from p_first on, and the values of names.
#[derive(Clone, Debug)]
pub struct World {
    pub dim: usize,
    pub first: i32,
    pub points: Vec<V>,
    /// These hide the built-in names and the coordinates, such as `gap` and `x_3`.
    pub names: HashMap<String, f64>,
    /// The gap's control points are p_1..p_n. At first, p_n is the last point.
    pub n: i32,
    /// Of the gap's clamped uniform spline. At first, 3.
    pub degree: usize,
    /// At first, [`Rule::Accurate`].
    pub rule: Rule,
    /// Gives the other values that rounding could: `sign` of almost zero is 0, so is a root of just under
    /// zero, and a cosine is never quite 1. At first, false.
    pub is_blurred: bool,
}

impl World {
    pub fn new(dim: usize, first: i32, points: Vec<V>) -> Self {
        let n = first + points.len() as i32 - 1;
        Self { dim, first, points, names: HashMap::new(), n, degree: 3, rule: Rule::Accurate, is_blurred: false }
    }

    pub fn point(&mut self, m: i32) -> &mut V {
        &mut self.points[(m - self.first) as usize]
    }

    /// `I_<i,k>`, which has no value if it needs a point that is not there.
    pub fn invariant(&self, i: i32, k: i32) -> V {
        if k > 0 {
            return self.invariant(i + 1, k - 1) - self.invariant(i, k - 1);
        }
        let point = usize::try_from(i - self.first).ok().and_then(|at| self.points.get(at));
        point.copied().unwrap_or_else(|| V::repeat(f64::NAN))
    }

    pub fn eval(&self, text: &str) -> Value {
        Formula::parse(text).eval(self)
    }

    /// The derivative of `text` by point `m`.
    pub fn slope(&self, text: &str, m: i32) -> V {
        Formula::parse(text).slope(self, m)
    }
}

/// An expression that is read once, to be evaluated many times.
pub struct Formula(parse::Node);

impl Formula {
    pub fn parse(text: &str) -> Self {
        Self(parse::parse(text))
    }

    pub fn eval(&self, world: &World) -> Value {
        Evaluator::new(world).value(&self.0)
    }

    /// The terms that add up to a scalar, with sums written out. Differences taken term by term show
    /// a change that is far below the rounding of the total.
    pub fn terms(&self, world: &World) -> Vec<f64> {
        let mut terms = Vec::new();
        Evaluator::new(world).terms(&self.0, &mut terms);
        terms
    }

    /// The largest error that [`Rule::Accurate`] leaves in an integral, relative to 1 + ∫|f|.
    /// It is about 1e-10 as a rule, and large if the integral diverges.
    pub fn integration_error(&self, world: &World) -> f64 {
        let mut evaluator = Evaluator::new(world);
        evaluator.value(&self.0);
        evaluator.integration_error
    }

    /// The derivative of a scalar by point `m`.
    pub fn slope(&self, world: &World, m: i32) -> V {
        V::from_fn(|axis, _| {
            let at = |h: f64| {
                let mut moved = world.clone();
                moved.point(m)[axis] += h;
                self.eval(&moved).scalar()
            };
            if axis < world.dim { derivative(at) } else { 0.0 }
        })
    }
}

/// The derivative at 0, by central differences of the fourth order.
pub fn derivative(at: impl Fn(f64) -> f64) -> f64 {
    /// Rounding then costs about 1e-12 of the function's size, and truncation less.
    const H: f64 = 1e-4;
    (8.0 * (at(H) - at(-H)) - (at(2.0 * H) - at(-2.0 * H))) / (12.0 * H)
}
