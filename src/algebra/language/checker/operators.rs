//! Syntax trees to typed expressions: the operators.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::algebra::expr::{Arena, Expr, Scalar, Traits, Vector};
use crate::algebra::language::{Document, OwnName, Parameters, Reach, Vocabulary};
use crate::algebra::syntax::{self, Ast, Construct, Link, Operator};
use crate::base::error::{Error, ErrorKind, Result, Span};
use crate::base::geometry::{Axis, Dim, Layout};
use crate::base::limits;
use crate::base::number::Function;

/// What is being read, which decides the names that make sense.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::algebra::language) enum Context {
    Lagrangian,
    Integrand,
    Constraint,
    /// The range of an `all`.
    ForAll,
}

/// Names bound by a series or by the arguments of a built-in, and what has been worked out with them.
pub(in crate::algebra::language) struct Scope {
    pub bindings: Vec<(String, Expr)>,
    pub context: Context,
    /// Inside a built-in definition, which must not see the user's names.
    pub sealed: bool,
    pub known: FxHashMap<String, Remembered>,
}

/// A name that has been worked out before.
#[derive(Clone, Copy)]
pub(in crate::algebra::language) struct Remembered {
    pub value: Expr,
    pub uses_n: bool,
}

pub(in crate::algebra::language) struct Checker<'a> {
    pub document: &'a Document,
    pub vocabulary: Vocabulary,
    pub arena: Arena,
    pub parameters: Parameters,
    pub layout: Layout,
    pub n: i32,
    pub scope: Scope,
    pub reach: Reach,
    /// The definitions being worked out, to catch one that needs itself.
    pub open: Vec<String>,
    pub used: BTreeSet<String>,
    /// How often `n` has been used. An index that uses it does not ask for a larger n.
    pub uses_of_n: usize,
    /// Set on meeting something that belongs to space, such as a z component or `tau`.
    pub wants_space: bool,
    /// Set on meeting a sum or product in L that cannot stay rolled up.
    pub writes_out_series: bool,
    /// Set on meeting what changes its meaning with the number of pieces: `n`, an unknown, or a point
    /// other than the two ends.
    pub counts_points: bool,
    /// Set on meeting `at` with a parameter between the ends.
    pub names_parameter: bool,
    /// The first number of a curve that is not rational, and so was rounded.
    pub rounded: Option<Span>,
    /// Terms that are zero where a root that has been simplified away has a value, and NaN elsewhere.
    pub guards: Vec<Scalar>,
    /// The names whose values are held, in the order of their numbers. Each comes after those that it uses.
    pub own_names: Vec<OwnName>,
    /// Of each of the user's functions that has been used.
    pub argument_counts: FxHashMap<String, usize>,
    /// For the user, on each `/` that earlier releases let divide by more.
    pub notes: BTreeSet<String>,
    depth: usize,
}

pub(super) fn type_error(message: impl Into<String>, hint: impl Into<String>, span: &Span) -> Error {
    Error::new(ErrorKind::Type, message).with_hint(hint).at(span)
}

impl<'a> Checker<'a> {
    pub fn new(document: &'a Document, dim: Dim, layout: Layout, vocabulary: Vocabulary) -> Self {
        let mut arena = Arena::new(dim, document.parameter_names().map(String::from).collect());
        arena.functions = document.functions.keys().cloned().collect();
        Self {
            document,
            vocabulary,
            parameters: Parameters::without_values(arena.params.len()),
            arena,
            layout,
            n: layout.points() as i32,
            scope: Scope {
                bindings: Vec::new(),
                context: Context::Lagrangian,
                sealed: false,
                known: FxHashMap::default(),
            },
            reach: Reach::default(),
            open: Vec::new(),
            used: BTreeSet::new(),
            uses_of_n: 0,
            wants_space: false,
            writes_out_series: false,
            rounded: None,
            counts_points: false,
            names_parameter: false,
            guards: Vec::new(),
            own_names: Vec::new(),
            argument_counts: FxHashMap::default(),
            notes: BTreeSet::new(),
            depth: 0,
        }
    }

    /// Runs `f` in a copy of the scope that `change` has altered.
    pub fn within<T>(&mut self, change: impl FnOnce(&mut Scope), f: impl FnOnce(&mut Self) -> T) -> T {
        let mut scope = Scope { bindings: self.scope.bindings.clone(), known: FxHashMap::default(), ..self.scope };
        change(&mut scope);
        let outer = std::mem::replace(&mut self.scope, scope);
        let result = f(self);
        self.scope = outer;
        result
    }

    pub fn expression(&mut self, ast: &Ast) -> Result<Expr> {
        self.depth += 1;
        self.arena.spend(8);
        // A level of brackets can hold a few nodes of the tree.
        let result = if self.depth > 3 * limits::NESTING { Err(syntax::too_deep()) } else { self.construct(ast) };
        self.depth -= 1;
        let result = result.map(|value| self.unless_zero(value));
        let place = (!self.scope.sealed).then_some(&ast.span);
        self.arena.check().and(result).map_err(|error| error.at(place))
    }

    /// A constant that the parameters make zero is zero. So a weight of 0 drops its term, even where
    /// that has no value, and a division by it is an error.
    fn unless_zero(&mut self, value: Expr) -> Expr {
        let is_constant =
            !self.arena.has(value.id(), Traits::VARIABLE) && self.arena.has(value.id(), Traits::PARAMETER);
        match value {
            Expr::Scalar(s)
                if is_constant && self.parameters.substitution().scalar(&mut self.arena, s) == Scalar::ZERO =>
            {
                Expr::Scalar(self.parameters.fold(&mut self.arena, s))
            }
            _ => value,
        }
    }

    /// A scalar that shapes the problem, such as an index, with the parameters' values put in.
    pub fn structural(&mut self, ast: &Ast) -> Result<Scalar> {
        let mut value = self.scalar(ast)?;
        if self.vocabulary == Vocabulary::OwnNames {
            value = Scalar(self.arena.released(value.0, |_, _| true));
        }
        Ok(self.parameters.fold(&mut self.arena, value))
    }

    fn construct(&mut self, ast: &Ast) -> Result<Expr> {
        match &ast.construct {
            Construct::Number(value) => Ok(Expr::Scalar(self.arena.rational(value.clone()))),
            Construct::Name(name) => self.name(name, &ast.span),
            Construct::Indexed(family, indices) => self.indexed(*family, indices, &ast.span),
            Construct::Call(name, arguments) => self.call(name, arguments, &ast.span),
            Construct::Member(name, index) => self.member(name, index, &ast.span),
            Construct::Application { function, orders, arguments } => {
                self.application(function, orders, arguments, &ast.span)
            }
            Construct::Tuple(entries) => self.tuple(entries, &ast.span),
            Construct::Negative(inner) => self.expression(inner).map(|value| self.negative(value)),
            Construct::Chain(first, rest) if matches!(rest[0].0, Operator::Plus | Operator::Minus) => {
                self.terms(first, rest)
            }
            Construct::Chain(first, rest) => self.factors(first, rest),
            Construct::Power(pair) => self.power(pair),
            Construct::Component(vector, axis) => self.component(vector, *axis, &ast.span),
            Construct::Bars(inner) => Ok(Expr::Scalar(match self.expression(inner)? {
                Expr::Scalar(s) => self.arena.call(Function::Abs, s),
                Expr::Vector(v) => self.arena.norm(v),
            })),
            Construct::Rate { of, by, order } => self.rate(of, *by, order, &ast.span),
            Construct::Series { fold, counter, range, body } => {
                self.series(*fold, counter, range.as_deref(), body, &ast.span)
            }
        }
    }

    pub fn scalar(&mut self, ast: &Ast) -> Result<Scalar> {
        match self.expression(ast)? {
            Expr::Scalar(s) => Ok(s),
            Expr::Vector(_) => Err(type_error(
                "expected a scalar, found a vector",
                "norm(v), norm2(v), dot(v, w) and v.x are scalars",
                &ast.span,
            )),
        }
    }

    pub fn vector(&mut self, ast: &Ast) -> Result<Vector> {
        match self.expression(ast)? {
            Expr::Vector(v) => Ok(v),
            Expr::Scalar(_) if self.is_planar_cross(ast) => Err(self.planar_cross(&ast.span)),
            Expr::Scalar(_) => {
                Err(type_error("expected a vector, found a scalar", "I_<i,k> and (1, 0) are vectors", &ast.span))
            }
        }
    }

    pub fn is_planar_cross(&self, ast: &Ast) -> bool {
        self.arena.dim == Dim::Two
            && match &ast.construct {
                Construct::Call(name, _) => name == "cross",
                Construct::Chain(_, rest) => rest[0].0 == Operator::Cross,
                _ => false,
            }
    }

    pub fn planar_cross(&mut self, span: &Span) -> Error {
        self.needs_space("in 2D a cross product is a scalar, but a vector is needed here", span)
    }

    pub fn needs_space(&mut self, what: &str, span: &Span) -> Error {
        self.wants_space = true;
        type_error(
            format!("mixed dimensions: {what}"),
            "this problem is in 2D; give the curves three coordinates",
            span,
        )
    }

    fn tuple(&mut self, entries: &[Ast], span: &Span) -> Result<Expr> {
        let dim = self.arena.dim;
        if entries.len() == 3 && dim == Dim::Two {
            return Err(self.needs_space("this vector has 3 components", span));
        }
        if entries.len() != dim.count() {
            let message = format!("mixed dimensions: this vector has {} components", entries.len());
            return Err(type_error(message, format!("this problem is in {dim}"), span));
        }
        let mut values = [Scalar::ZERO; 3];
        for (value, entry) in values.iter_mut().zip(entries) {
            *value = self.scalar(entry)?;
        }
        Ok(Expr::Vector(self.arena.literal(values)))
    }

    pub fn component(&mut self, vector: &Ast, axis: Axis, span: &Span) -> Result<Expr> {
        let vector = self.vector(vector)?;
        self.component_of(vector, axis, span)
    }

    pub fn component_of(&mut self, vector: Vector, axis: Axis, span: &Span) -> Result<Expr> {
        if axis == Axis::Z && self.arena.dim == Dim::Two {
            return Err(self.needs_space("there is no z component", span));
        }
        Ok(Expr::Scalar(self.arena.component(vector, axis)))
    }

    fn negative(&mut self, value: Expr) -> Expr {
        match value {
            Expr::Scalar(s) => Expr::Scalar(self.arena.neg(s)),
            Expr::Vector(v) => Expr::Vector(self.arena.sub_vectors(Vector::ZERO, v)),
        }
    }

    fn terms(&mut self, first: &Ast, rest: &[Link]) -> Result<Expr> {
        let mut scalars = Vec::new();
        let mut vectors = Vec::new();
        for (operator, span, term) in [(Operator::Plus, &first.span, first)]
            .into_iter()
            .chain(rest.iter().map(|(op, span, ast)| (*op, span, ast)))
        {
            let value = self.expression(term)?;
            match if operator == Operator::Minus { self.negative(value) } else { value } {
                Expr::Scalar(s) => scalars.push(s),
                Expr::Vector(v) => vectors.push(v),
            }
            if !scalars.is_empty() && !vectors.is_empty() {
                let hint = "make the vector a scalar with norm(v), norm2(v), dot(v, w) or v.x";
                return Err(type_error("a scalar and a vector cannot be added", hint, span));
            }
        }
        Ok(if vectors.is_empty() {
            Expr::Scalar(self.arena.sum(scalars))
        } else {
            Expr::Vector(self.arena.add_vectors(vectors))
        })
    }

    fn power(&mut self, [base, exponent]: &[Ast; 2]) -> Result<Expr> {
        if matches!(&base.construct, Construct::Name(name) if name == "e" && !self.has_own("e")) {
            let exponent = self.scalar(exponent)?;
            return Ok(Expr::Scalar(self.arena.call(Function::Exp, exponent)));
        }
        let Expr::Scalar(value) = self.expression(base)? else {
            let hint = "write norm2(v) for its squared length, or bracket a product: (a . b)^2";
            return Err(type_error("a vector cannot be raised to a power", hint, &base.span));
        };
        let exponent = self.structural(exponent)?;
        let power = self.arena.power(value, exponent);
        self.guard_lost_roots([value], power);
        Ok(Expr::Scalar(power))
    }
}
