//! A tree to its value.

use std::ops::RangeInclusive;

use super::parse::{Node, Series};
use super::spline::Basis;
use super::{V, Value, World};

/// A cosine worked out from two parallel vectors may exceed 1 by a few roundings.
const COSINE_ROUNDING: f64 = 8.0 * f64::EPSILON;
/// A difference of a few rounded points that is below this may have been exactly zero.
const LOST_ZERO: f64 = 1e-13;

/// An integral that has been worked out. One inside another would else be worked out at every node.
struct Known {
    integrand: *const Node,
    counters: Vec<i32>,
    value: Value,
}

pub struct Evaluator<'a> {
    world: &'a World,
    counters: Vec<i32>,
    /// Inside an integral, the basis functions at its parameter.
    basis: Option<Basis>,
    integrals: Vec<Known>,
    pub integration_error: f64,
}

impl<'a> Evaluator<'a> {
    pub fn new(world: &'a World) -> Self {
        Self { world, counters: Vec::new(), basis: None, integrals: Vec::new(), integration_error: 0.0 }
    }

    pub fn value(&mut self, node: &Node) -> Value {
        match node {
            Node::Number(x) => Value::Scalar(*x),
            Node::Name(name, meaning) => match self.world.names.get(name) {
                Some(&x) => Value::Scalar(x),
                None => self.value(meaning.as_ref().unwrap_or_else(|| panic!("unknown `{name}`"))),
            },
            Node::Counter(depth) => Value::Scalar(self.counters[*depth].into()),
            Node::Invariant { index, order } => Value::Vector(self.world.invariant(self.scalar(index) as i32, *order)),
            Node::Derivative(order) => Value::Vector(self.derivative(*order)),
            Node::Component(v, axis) => Value::Scalar(self.vector(v)[*axis]),
            Node::Sum(terms) => terms.iter().map(|term| self.value(term)).reduce(Value::plus).unwrap(),
            Node::Negative(a) => self.value(a).times(Value::Scalar(-1.0)),
            Node::Product(a, b) => self.value(a).times(self.value(b)),
            Node::Quotient(a, b) => match self.value(a) {
                Value::Scalar(x) => Value::Scalar(x / self.scalar(b)),
                Value::Vector(v) => Value::Vector(v / self.scalar(b)),
            },
            Node::Power(base, exponent) => {
                let base = self.scalar(base);
                let exponent = self.scalar(exponent);
                let is_root = exponent > 0.0 && exponent.fract() != 0.0;
                Value::Scalar(if is_root { self.radicand(base) } else { base }.powf(exponent))
            }
            Node::Vector(parts) => Value::Vector(V::from_fn(|k, _| parts.get(k).map_or(0.0, |part| self.scalar(part)))),
            Node::Call(name, arguments) => self.call(name, arguments),
            Node::Series(series) => self.series(series),
            Node::Integral(integrand) => self.integral(integrand),
        }
    }

    pub fn terms(&mut self, node: &Node, terms: &mut Vec<f64>) {
        match node {
            Node::Sum(parts) => parts.iter().for_each(|part| self.terms(part, terms)),
            Node::Series(series) if !series.is_product => {
                for i in self.range(series) {
                    self.counters.push(i);
                    self.terms(&series.body, terms);
                    self.counters.pop();
                }
            }
            _ => terms.push(self.scalar(node)),
        }
    }

    fn scalar(&mut self, node: &Node) -> f64 {
        self.value(node).scalar()
    }

    fn vector(&mut self, node: &Node) -> V {
        self.value(node).vector()
    }

    fn counts_as_zero(&self, x: f64) -> bool {
        x == 0.0 || (self.world.is_blurred && x.abs() < LOST_ZERO)
    }

    fn radicand(&self, x: f64) -> f64 {
        if self.counts_as_zero(x) { x.max(0.0) } else { x }
    }

    fn range(&mut self, series: &Series) -> RangeInclusive<i32> {
        self.scalar(&series.first) as i32..=self.scalar(&series.last) as i32
    }

    fn series(&mut self, series: &Series) -> Value {
        let terms = self.range(series).map(|i| {
            self.counters.push(i);
            let term = self.value(&series.body);
            self.counters.pop();
            term
        });
        match series.is_product {
            true => terms.fold(Value::Scalar(1.0), Value::times),
            false => terms.reduce(Value::plus).unwrap_or(Value::Scalar(0.0)),
        }
    }

    fn integral(&mut self, integrand: &Node) -> Value {
        let is_this = |known: &&Known| std::ptr::eq(known.integrand, integrand) && known.counters == self.counters;
        if let Some(known) = self.integrals.iter().find(is_this) {
            return known.value;
        }
        let world = self.world;
        let pieces = world.n as usize - world.degree;
        let outer = self.basis.take();
        let mut is_vector = false;
        let integral = world.rule.integrate(pieces, &mut |piece, t| {
            self.basis = Some(Basis::new(world.degree, pieces, piece, t));
            let value = self.value(integrand);
            is_vector = matches!(value, Value::Vector(_));
            value.components()
        });
        self.basis = outer;
        self.integration_error = self.integration_error.max(integral.relative_error);
        let value = if is_vector { Value::Vector(integral.value) } else { Value::Scalar(integral.value.x) };
        self.integrals.push(Known { integrand, counters: self.counters.clone(), value });
        value
    }

    fn basis(&self) -> &Basis {
        self.basis.as_ref().expect("this name has a meaning only inside an integral")
    }

    fn derivative(&self, order: usize) -> V {
        self.basis().derivative(order, &self.world.points[(1 - self.world.first) as usize..])
    }

    /// The curvature times the binormal.
    fn bend(&self) -> V {
        let velocity = self.derivative(1);
        velocity.cross(&self.derivative(2)) / velocity.norm().powi(3)
    }

    /// The derivative of the bend by arc length.
    fn bend_rate(&self) -> V {
        let velocity = self.derivative(1);
        let square = velocity.norm_squared();
        let stretching = velocity.dot(&self.derivative(2)) / square.powf(1.5);
        velocity.cross(&self.derivative(3)) / square.powi(2) - 3.0 * stretching * self.bend()
    }

    fn call(&mut self, name: &str, arguments: &[Node]) -> Value {
        let mut values = [Value::Scalar(f64::NAN); 3];
        for (k, argument) in arguments.iter().enumerate() {
            values[k] = self.value(argument);
        }
        let s = |k: usize| values[k].scalar();
        let v = |k: usize| values[k].vector();
        let is_spatial = self.world.dim == 3;
        Value::Scalar(match name {
            "norm2" => v(0).norm_squared(),
            "norm" => v(0).norm(),
            "dot" => v(0).dot(&v(1)),
            "perp" => return Value::Vector(V::z().cross(&v(0))),
            "cross" if is_spatial => return Value::Vector(v(0).cross(&v(1))),
            "det" if is_spatial => v(0).cross(&v(1)).dot(&v(2)),
            "cross" | "det" => v(0).cross(&v(1)).z,
            "angle" if is_spatial => v(0).cross(&v(1)).norm().atan2(v(0).dot(&v(1))),
            "angle" => v(0).cross(&v(1)).z.atan2(v(0).dot(&v(1))),
            "n" => self.world.n.into(),
            "basis" => self.basis().of_point(s(0) as usize - 1, s(1) as usize),
            "kappa" if is_spatial => self.bend().norm(),
            "kappa" => self.bend().z,
            "kappa_s" if is_spatial => self.bend_rate().dot(&self.bend().normalize()),
            "kappa_s" => self.bend_rate().z,
            "variation" => self.bend_rate().norm_squared(),
            "tau" if is_spatial => {
                let normal = self.derivative(1).cross(&self.derivative(2));
                normal.dot(&self.derivative(3)) / normal.norm_squared()
            }
            "tau" => 0.0,
            "atan2" => s(0).atan2(s(1)),
            _ => self.function(name, s(0)),
        })
    }

    fn function(&self, name: &str, x: f64) -> f64 {
        let largest = if self.world.is_blurred { 1.0 - f64::EPSILON } else { 1.0 };
        let cosine = if x.abs() <= 1.0 + COSINE_ROUNDING { x.clamp(-largest, largest) } else { x };
        match name {
            "abs" => x.abs(),
            "sign" if self.counts_as_zero(x) => 0.0,
            "sign" => x.signum(),
            "sqrt" => self.radicand(x).sqrt(),
            "exp" => x.exp(),
            "log" | "ln" => x.ln(),
            "sin" => x.sin(),
            "cos" => x.cos(),
            "tan" => x.tan(),
            "asin" => cosine.asin(),
            "acos" => cosine.acos(),
            "atan" => x.atan(),
            "sinh" => x.sinh(),
            "cosh" => x.cosh(),
            "tanh" => x.tanh(),
            _ => panic!("unknown function {name}"),
        }
    }
}
