//! What is to be made stationary, over which curves.

use std::ops::RangeInclusive;

use super::{Conditions, Quadrature, Rule, Unknowns};
use crate::algebra::expr::{Arena, Fold, Node, Scalar, Series, Symbol, Traits};
use crate::algebra::language::{Parameters, Scheme};
use crate::base::error::{Result, Span};
use crate::base::geometry::{Axis, Dim, Layout};

/// With more waypoints than this, each keeps the parameter that its share of the start's length gives it.
/// Free ones would take steps in proportion to their number, and gain only from the error of the spline.
const MOST_FREE_PASSAGES: usize = 40;

/// A symbol in it that is neither an unknown nor depends on them is an input: a known point, a
/// parameter, or what else the builder gives. Inputs have no values here, so one formulation serves for all values.
#[derive(Clone, Debug)]
pub(crate) struct Formulation {
    /// Holds every expression below.
    pub arena: Arena,
    pub space: Layout,
    /// The unknowns, and the map from them to the control points. Constraints that eliminate an
    /// unknown are part of that map.
    pub unknowns: Unknowns,
    pub conditions: Conditions,
    /// Whether each end stays where it is.
    pub has_fixed_ends: bool,
    /// If L does not care how the curve is parametrised, a term that a solver may add to settle that.
    pub gauge: Option<Scalar>,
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

    pub fn has_many_passages(&self) -> bool {
        self.unknowns.passages().len() > MOST_FREE_PASSAGES
    }

    pub fn is_stationary(&self) -> bool {
        self.scheme == Scheme::Stationary
    }

    pub fn has_integral(&self) -> bool {
        self.arena.has(self.objective.0, Traits::INTEGRAL) || self.conditions.has_integral(&self.arena)
    }

    /// Whether it has no multipliers, and no end that is free to move.
    pub fn is_plain(&self) -> bool {
        self.conditions.imposed.is_empty() && self.has_fixed_ends
    }

    /// The points whose derivatives of L are equations.
    pub fn moving_points(&self) -> RangeInclusive<i32> {
        let moves = |m: i32| !self.has_fixed_ends && !self.unknowns.is_input(Symbol::Coordinate(m, Axis::X));
        2 - i32::from(moves(1))..=self.n() - 1 + i32::from(moves(self.n()))
    }

    /// The multipliers that are reported with the unknowns, in the order of their rows.
    pub fn multipliers(&self) -> Vec<Symbol> {
        let fixed = self.conditions.imposed.iter().filter(|condition| !condition.adapts());
        fixed.flat_map(|condition| self.conditions.multipliers(&self.arena, self.space, condition)).collect()
    }

    /// Whether L, the constraints and the map to the points have no root, denominator or function of an unknown.
    pub fn is_polynomial(&self) -> bool {
        let constraints = self.conditions.imposed.iter().map(|condition| condition.guarded);
        let mut expressions =
            self.unknowns.dependent().map(|(_, value)| value).chain([self.objective]).chain(constraints);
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
        let singles = self.conditions.imposed.iter().filter(|condition| condition.is_single());
        let expressions = singles.map(|condition| condition.guarded).chain([self.guarded_objective]).chain(self.gauge);
        Quadrature::new(&self.arena, &expressions.collect::<Vec<_>>(), self.space, self.rule)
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
        self.conditions.rewrite(|value| substitution.scalar(&mut self.arena, value));
        self.arena.check().map_err(|error| error.at(&self.span))?;
        Ok(self)
    }
}
