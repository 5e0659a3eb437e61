//! A plain evaluator of printed expressions in floats. It shares no code with the crate, so the
//! tests can check the algebra against it.

use std::collections::HashMap;

use crate::common::V;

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

    fn times(self, other: Self) -> Self {
        match (self, other) {
            (Self::Vector(v), s) | (s, Self::Vector(v)) => Self::Vector(v * s.scalar()),
            (a, b) => Self::Scalar(a.scalar() * b.scalar()),
        }
    }

    fn plus(self, other: Self) -> Self {
        if let Self::Vector(v) = self {
            Self::Vector(v + other.vector())
        } else {
            Self::Scalar(self.scalar() + other.scalar())
        }
    }
}

/// Control points from p_first on, and the values of names.
#[derive(Clone, Debug)]
pub struct World {
    pub dim: usize,
    pub first: i32,
    pub points: Vec<V>,
    pub names: HashMap<String, f64>,
}

impl World {
    pub fn new(dim: usize, first: i32, points: Vec<V>) -> Self {
        Self { dim, first, points, names: [("pi".into(), std::f64::consts::PI)].into() }
    }

    pub fn point(&mut self, m: i32) -> &mut V {
        &mut self.points[(m - self.first) as usize]
    }

    fn invariant(&self, i: i32, k: i32) -> V {
        if k == 0 {
            self.points[(i - self.first) as usize]
        } else {
            self.invariant(i + 1, k - 1) - self.invariant(i, k - 1)
        }
    }

    pub fn eval(&self, text: &str) -> Value {
        let text = text.replace(' ', "");
        let mut reader = Reader { world: self, rest: &text, i: self.names.get("i").copied().unwrap_or(0.0) };
        let value = reader.sum();
        assert_eq!(reader.rest, "", "in {text}");
        value
    }

    /// The derivative of `text` by point `m`, by central differences of the fourth order.
    pub fn slope(&self, text: &str, m: i32) -> V {
        V::from_fn(|axis, _| {
            let at = |h: f64| {
                let mut moved = self.clone();
                moved.point(m)[axis] += h;
                moved.eval(text).scalar()
            };
            if axis < self.dim { derivative(at) } else { 0.0 }
        })
    }
}

pub fn derivative(at: impl Fn(f64) -> f64) -> f64 {
    const H: f64 = 1e-4;
    (8.0 * (at(H) - at(-H)) - (at(2.0 * H) - at(-2.0 * H))) / (12.0 * H)
}

struct Reader<'a> {
    world: &'a World,
    rest: &'a str,
    i: f64,
}

impl<'a> Reader<'a> {
    fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn then(&mut self, closer: &str) -> Value {
        let value = self.sum();
        assert!(self.eat(closer), "expected {closer} before {}", self.rest);
        value
    }

    fn sum(&mut self) -> Value {
        let mut value = self.product();
        while self.eat("+") || self.rest.starts_with('-') {
            value = value.plus(self.product());
        }
        value
    }

    fn product(&mut self) -> Value {
        let mut value = self.power();
        loop {
            value = match () {
                () if self.eat("*") => value.times(self.power()),
                () if self.eat("/") => value.times(Value::Scalar(1.0 / self.power().scalar())),
                () => return value,
            };
        }
    }

    fn power(&mut self) -> Value {
        if self.eat("-") {
            return self.power().times(Value::Scalar(-1.0));
        }
        let mut base = self.atom();
        if let Some(axis) = [".x", ".y", ".z"].iter().position(|suffix| self.eat(suffix)) {
            base = Value::Scalar(base.vector()[axis]);
        }
        if self.eat("^") { Value::Scalar(base.scalar().powf(self.power().scalar())) } else { base }
    }

    fn list(&mut self) -> Vec<Value> {
        let mut values = vec![self.sum()];
        while !self.eat(")") {
            assert!(self.eat(","), "expected a comma before {}", self.rest);
            values.push(self.sum());
        }
        values
    }

    fn word(&mut self) -> &'a str {
        let is_decimal_point = |at: usize| {
            self.rest[at..].starts_with('.') && self.rest[at + 1..].starts_with(|c: char| c.is_ascii_digit())
        };
        let end = self.rest.char_indices().find(|&(at, c)| !c.is_alphanumeric() && c != '_' && !is_decimal_point(at));
        let word;
        (word, self.rest) = self.rest.split_at(end.map_or(self.rest.len(), |(at, _)| at));
        word
    }

    fn series(&mut self, fold: fn(Value, Value) -> Value) -> Value {
        let (first, last) = (self.then("..").scalar() as i32, self.then(",").scalar() as i32);
        let (body, outer) = (self.rest, self.i);
        let term = |i: i32| {
            (self.rest, self.i) = (body, i.into());
            self.then(")")
        };
        let total = (first..=last).map(term).reduce(fold).unwrap();
        self.i = outer;
        total
    }

    fn atom(&mut self) -> Value {
        if self.eat("I_<") {
            return Value::Vector(self.world.invariant(self.then(",").scalar() as i32, self.then(">").scalar() as i32));
        } else if self.eat("sum(i=") {
            return self.series(Value::plus);
        } else if self.eat("prod(i=") {
            return self.series(Value::times);
        }
        let word = self.word();
        if self.eat("(") {
            return self.call(word);
        }
        let coordinate = || {
            let (axis, index) = word.split_once('_')?;
            Some(self.world.invariant(index.replace('m', "-").parse().ok()?, 0)["xyz".find(axis)?])
        };
        let value = (word == "i")
            .then_some(self.i)
            .or(self.world.names.get(word).copied())
            .or(word.parse().ok())
            .or_else(coordinate);
        Value::Scalar(value.unwrap_or_else(|| panic!("unknown `{word}` before {}", self.rest)))
    }

    fn call(&mut self, name: &str) -> Value {
        let values = self.list();
        let (s, v) = (|k: usize| values[k].scalar(), |k: usize| values[k].vector());
        Value::Scalar(match name {
            "" if values.len() == 1 => return values[0],
            "" => return Value::Vector(V::from_fn(|k, _| if k < values.len() { s(k) } else { 0.0 })),
            "perp" => return Value::Vector(V::z().cross(&v(0))),
            "cross" if self.world.dim == 3 => return Value::Vector(v(0).cross(&v(1))),
            "cross" => v(0).cross(&v(1)).z,
            "angle" if self.world.dim == 3 => v(0).angle(&v(1)),
            "angle" => v(0).cross(&v(1)).z.atan2(v(0).dot(&v(1))),
            "dot" => v(0).dot(&v(1)),
            "norm" => v(0).norm(),
            "norm2" => v(0).norm_squared(),
            "atan2" => s(0).atan2(s(1)),
            "sqrt" => s(0).sqrt(),
            "exp" => s(0).exp(),
            "log" => s(0).ln(),
            "sin" => s(0).sin(),
            "cos" => s(0).cos(),
            "tan" => s(0).tan(),
            "atan" => s(0).atan(),
            "abs" => s(0).abs(),
            "sign" => s(0).signum(),
            _ => panic!("unknown function {name}"),
        })
    }
}
