//! What is to be made stationary, over which curves.

use std::ops::RangeInclusive;

use super::{Quadrature, Rule, Unknowns};
use crate::error::{Result, Span};
use crate::expr::{Arena, Fold, Node, Scalar, Series, Traits};
use crate::geometry::{Dim, Layout};
use crate::language::{FrameKind, Parameters, Scheme};

/// A symbol in it that is neither an unknown nor depends on them is an input: a known point, a
/// tangent, a parameter. Inputs have no values here, so one formulation serves for all values.
#[derive(Clone, Debug)]
pub(crate) struct Formulation {
    /// Holds every expression below.
    pub arena: Arena,
    pub space: Layout,
    /// The unknowns, and the map from them to the control points. Constraints are part of that map.
    pub unknowns: Unknowns,
    /// L.
    pub objective: Scalar,
    /// L plus terms that are zero where L as it was written has a value, and have none elsewhere.
    /// They stand for what simplifying has dropped, as in sqrt(x)². This is what is compiled.
    pub guarded_objective: Scalar,
    /// Whether the objective holds a sum or product that stands there term by term.
    pub writes_out_series: bool,
    /// The points that the objective uses, and at least p_1..p_n. Those beyond are inputs.
    pub points: RangeInclusive<i32>,
    /// How its integrals are summed.
    pub rule: Rule,
    /// Whether a solver may go on to a finer rule.
    pub may_refine: bool,
    /// Which of the two ways leads to its equations.
    pub scheme: Scheme,
    /// Whether its coordinates are those of an instance's frame, or of the world.
    pub coordinates: FrameKind,
    /// In an instance's unit of length. A longer curve has run away.
    pub max_length: f64,
    /// Where the objective was written.
    pub span: Span,
}

impl Formulation {
    /// The n of p_1..p_n.
    pub fn n(&self) -> i32 {
        self.space.points() as i32
    }

    /// So many legs of the control polygon, roughly, in units of length. Small moves are measured in legs.
    pub fn legs(&self, count: f64) -> f64 {
        count / f64::from(self.n())
    }

    pub fn dim(&self) -> Dim {
        self.arena.dim
    }

    pub fn is_stationary(&self) -> bool {
        self.scheme == Scheme::Stationary
    }

    pub fn has_integral(&self) -> bool {
        self.arena.has(self.objective.0, Traits::INTEGRAL)
    }

    /// Whether L and the map to the points have no root, denominator or function of an unknown.
    pub fn is_polynomial(&self) -> bool {
        let mut expressions = self.unknowns.dependent().map(|(_, value)| value).chain([self.objective]);
        expressions.all(|s| !self.arena.has(s.0, Traits::NONPOLYNOMIAL))
    }

    /// Whether L is a `prod(...)`, perhaps with other factors.
    pub fn is_product(&self) -> bool {
        let is_series =
            |base: Scalar| matches!(self.arena.node(base.0), Node::Series(Series { fold: Fold::Product, .. }, _));
        match self.arena.terms(self.objective).collect::<Vec<_>>()[..] {
            [(term, _)] => self.arena.factors(term).any(|(base, _)| is_series(base)),
            _ => false,
        }
    }

    pub fn quadrature(&self) -> Quadrature {
        Quadrature::new(&self.arena, self.guarded_objective, self.space, self.rule)
    }

    pub fn with_rule(&self, rule: Rule) -> Self {
        Self { rule, ..self.clone() }
    }

    /// The same problem with the values of the parameters put in, for exact work and for printing.
    pub fn specialised(mut self, parameters: &Parameters) -> Result<Self> {
        let mut substitution = parameters.substitution();
        self.objective = substitution.scalar(&mut self.arena, self.objective);
        self.guarded_objective = substitution.scalar(&mut self.arena, self.guarded_objective);
        self.unknowns.rewrite(|value| substitution.scalar(&mut self.arena, value));
        self.arena.check().map_err(|error| error.at(&self.span))?;
        Ok(self)
    }
}
