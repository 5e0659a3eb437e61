//! A formulation with its tapes.

use std::ops::Range;
use std::sync::OnceLock;

use super::chain_rule::{ChainRule, PointSlopes};
use super::energy::Energy;
use super::explicit::ExplicitTape;
use super::grid::Grid;
use super::reactions::ReactionTape;
use super::row_tapes::{Places, RowSource, RowTapes, Singles, weighted_singles};
use super::selection::Selection;
use super::table::Table;
use super::value::{ValueEvaluator, ValueTapes};
use super::wires::Wiring;
use crate::algebra::expr::{Arena, Scalar, Symbol};
use crate::algebra::language::Spacing;
use crate::algebra::tape::Recording;
use crate::base::error::Result;
use crate::base::geometry::{GaussNode, Site};
use crate::base::lists::distinct;
use crate::base::number::{FLOAT_BITS, Number};
use crate::calculus::equations::{Adjoined, AlongCurve, EquationName, ExplicitSystem};
use crate::calculus::formulation::{Formulation, Quadrature, Rule};
use crate::numerics::{DENSE, Profile};

/// Above this condition number, Newton's steps in floats lose too many digits to converge fast.
const FLOATS_SUFFICE: f64 = 1e13;
/// Under a gauge, the points slide about this much more easily than the curve bends.
const SOFTNESS_OF_SLIDING: f64 = 1e-2;
/// On a tame curve this many Gauss nodes leave an error below that of double-doubles.
const EXACTING_NODES: usize = 96;
/// The operations that one evaluation by the exacting rule should take at most.
const EXACTING_COST: usize = 3_000_000;

/// It can be shared between threads. What only some answers need is compiled when first asked for.
pub(crate) struct Model {
    pub formulation: Formulation,
    /// The symbols that need a value, in the order in which evaluators take them. The order is the
    /// same for every rule.
    pub inputs: Vec<Symbol>,
    /// Those of its rule on one piece. There are none if it has no integral.
    pub nodes: Vec<GaussNode<f64>>,
    pub(super) table: Table,
    pub(super) energy: Energy,
    pub(super) chain_rule: ChainRule,
    pub(super) rows: RowTapes,
    /// Empty unless it is compiled for a [`Lagrange`](super::Lagrange) function.
    pub(super) point_slopes: PointSlopes,
    purpose: Differentiated,
    /// The equations, if they are not the gradient of L.
    pub(super) paper: Option<ExplicitTape>,
    degrees: OnceLock<Option<Vec<u32>>>,
    values: OnceLock<Option<ValueTapes>>,
    reference_values: OnceLock<Vec<ValueTapes>>,
    finer: OnceLock<Option<Box<Model>>>,
    exacting: OnceLock<Option<Box<Model>>>,
    gauged: OnceLock<Option<Box<Model>>>,
    reference_singles: OnceLock<Vec<(Table, Singles)>>,
    reactions: OnceLock<Option<ReactionTape>>,
    /// For a [`Replay`](super::Replay).
    pub(super) recording: OnceLock<Option<Recording>>,
}

/// What a model's derivatives are those of.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Differentiated {
    /// L alone, which is all that a plain formulation needs as a rule.
    Plain,
    /// The Lagrange function, with the gauge if there is one.
    Lagrange,
}

impl Model {
    pub fn new(formulation: Formulation) -> Result<Self> {
        let span = formulation.span.clone();
        let purpose = if formulation.is_plain() { Differentiated::Plain } else { Differentiated::Lagrange };
        Self::compile(formulation, purpose).map_err(|error| error.at(&span))
    }

    fn compile(formulation: Formulation, purpose: Differentiated) -> Result<Self> {
        let grid = Grid::new(&formulation.points, formulation.dim())?;
        let paper = if formulation.is_stationary() {
            None
        } else {
            Some(ExplicitSystem::new(&mut formulation.clone(), &Adjoined::default())?)
        };
        let inputs = inputs_of(&formulation, grid, paper.as_ref());
        let wiring = Wiring { grid, unknowns: &formulation.unknowns, inputs: &inputs };

        let table = Table::new(formulation.quadrature())?;
        let rows = RowTapes::new(&formulation, &table.quadrature, wiring)?;
        let mut arena = formulation.arena.clone();
        let objective = match purpose {
            Differentiated::Plain => formulation.guarded_objective,
            Differentiated::Lagrange => with_added_terms(&mut arena, &formulation),
        };
        let footprints = rows.footprints();
        let energy = Energy::new(arena, objective, &table.quadrature, wiring, &footprints)?;
        let chain_rule = ChainRule::new(formulation.arena.clone(), &energy, wiring, &footprints)?;
        let point_slopes =
            if purpose == Differentiated::Plain { PointSlopes::default() } else { chain_rule.slopes(grid.len()) };
        let paper = paper.map(|system| ExplicitTape::new(system, wiring)).transpose()?;
        let nodes = if formulation.has_integral() { formulation.rule.places(FLOAT_BITS) } else { Vec::new() };

        Ok(Self {
            nodes,
            formulation,
            inputs,
            table,
            energy,
            chain_rule,
            rows,
            point_slopes,
            purpose,
            paper,
            degrees: OnceLock::new(),
            values: OnceLock::new(),
            reference_values: OnceLock::new(),
            finer: OnceLock::new(),
            exacting: OnceLock::new(),
            gauged: OnceLock::new(),
            reference_singles: OnceLock::new(),
            reactions: OnceLock::new(),
            recording: OnceLock::new(),
        })
    }

    pub fn unknowns(&self) -> usize {
        self.formulation.unknowns.count()
    }

    pub fn equations(&self) -> usize {
        self.paper.as_ref().map_or(self.unknowns(), |paper| paper.names.len())
    }

    /// The name of equation number `k`.
    pub fn equation(&self, k: usize) -> EquationName {
        match &self.paper {
            Some(paper) => paper.names[k],
            None => EquationName::Unknown(self.formulation.unknowns.symbols()[k]),
        }
    }

    /// Itself, or if it is compiled for L alone, the same with its gauge, if any. `None` if that is past a limit.
    pub fn for_lagrange(&self) -> Option<&Model> {
        if self.purpose == Differentiated::Lagrange {
            return Some(self);
        }
        self.gauged
            .get_or_init(|| Self::compile(self.formulation.clone(), Differentiated::Lagrange).ok().map(Box::new))
            .as_deref()
    }

    /// No row working and nothing held, with the sites that each family starts from.
    pub fn first_selection(&self) -> Selection {
        let sites = self
            .rows
            .families
            .iter()
            .map(|family| family.places.as_ref().map_or(Vec::new(), |places| places.first_sites.clone()));
        let waypoints = self.rows.sources.iter().filter(|source| matches!(source, RowSource::Waypoint { axis: 0, .. }));
        Selection { sites: sites.collect(), pieces: vec![0; waypoints.count()], ..Selection::default() }
    }

    /// The number of a condition among the families, if it is one.
    pub fn family(&self, condition: usize) -> Option<usize> {
        if let RowSource::Family(k) = self.rows.sources[condition] { Some(k) } else { None }
    }

    /// `None` unless the condition is one along the curve.
    pub(super) fn places(&self, condition: usize) -> Option<&Places> {
        self.rows.families[self.family(condition)?].places.as_ref()
    }

    /// How much more a row of this condition feels the move of one point than a bend of the whole curve.
    pub fn row_stiffening(&self, condition: usize) -> f64 {
        self.places(condition)
            .map_or(1.0, |places| (self.formulation.space.pieces as f64).powi(places.quadrature.highest_order() as i32))
    }

    /// Whether this condition holds a second or a higher derivative all along the curve.
    pub fn is_on_curvature(&self, condition: usize) -> bool {
        self.places(condition).is_some_and(|places| places.quadrature.highest_order() >= 2)
    }

    /// Whether any does.
    pub fn constrains_curvature(&self) -> bool {
        (0..self.formulation.conditions.imposed.len()).any(|k| self.is_on_curvature(k))
    }

    /// Whether this condition holds the position all along the curve, and no derivative.
    pub fn is_on_position(&self, condition: usize) -> bool {
        self.places(condition).is_some_and(|places| places.pointwise.is_on_position())
    }

    /// Whether an inequality does.
    pub fn has_obstacles(&self) -> bool {
        let mut conditions = self.formulation.conditions.imposed.iter().enumerate();
        conditions.any(|(k, condition)| condition.adapts() && self.is_on_position(k))
    }

    /// The rows of each condition, if the families have these sites.
    pub fn row_ranges(&self, sites: &[Vec<Site>]) -> Vec<Range<usize>> {
        let count = |source: &RowSource| match *source {
            RowSource::Family(k) if self.rows.families[k].places.is_some() => sites[k].len(),
            RowSource::Family(k) => self.rows.families[k].kernel.terms.count(),
            _ => 1,
        };
        self.rows
            .sources
            .iter()
            .scan(0, |next, source| Some(std::mem::replace(next, *next + count(source))..*next))
            .collect()
    }

    fn wiring(&self) -> Wiring<'_> {
        Wiring { grid: self.energy.grid, unknowns: &self.formulation.unknowns, inputs: &self.inputs }
    }

    fn table_by(&self, rule: Rule) -> Option<Table> {
        let mut quadrature: Quadrature = self.table.quadrature.clone();
        quadrature.rule = rule;
        Table::new(quadrature).ok()
    }

    /// The single constraints by each of the rule's references, if they hold an integral.
    pub(super) fn reference_singles(&self) -> &[(Table, Singles)] {
        let Formulation { rule, space, conditions, arena, .. } = &self.formulation;
        let compile = |rule| {
            let table = self.table_by(rule).filter(|_| conditions.has_integral(arena))?;
            let singles = Singles::new(&self.formulation, &table.quadrature, self.wiring()).ok()?;
            Some((table, singles))
        };
        self.reference_singles.get_or_init(|| rule.references(*space).filter_map(compile).collect())
    }

    pub(super) fn reaction_tape(&self) -> Option<&ReactionTape> {
        self.reactions.get_or_init(|| ReactionTape::new(&self.formulation, self.wiring()).ok()).as_ref()
    }

    /// The shape of the Hessian, and the number of low-rank pairs that it has besides.
    pub fn profile(&self) -> &Profile {
        &self.chain_rule.profile
    }

    pub fn pairs(&self) -> usize {
        self.chain_rule.pairs
    }

    /// About how many operations it takes to evaluate the system and take a Newton step.
    pub fn cost(&self) -> usize {
        let m = self.unknowns();
        let linear = if m <= DENSE { m * m * (m + 20) / 3 + 500 } else { 30 * self.chain_rule.factoring_cost };
        linear + self.paper.as_ref().map_or_else(|| self.energy.cost() + self.rows.cost(), |paper| paper.tape.len())
    }

    /// How much stiffer L's integrals are against moving one point than against bending the whole
    /// curve as far: a k-th derivative grows with the k-th power of the number of pieces.
    pub fn stiffening(&self) -> f64 {
        (self.formulation.space.pieces as f64).powi((2 * self.highest_order() as i32 - 1).max(0))
    }

    /// The highest derivative of the spline in its integrals.
    pub fn highest_order(&self) -> usize {
        self.table.quadrature.highest_order()
    }

    /// About the condition number of the Hessian, by its integrals alone. Waypoints that keep their parameters pin the curve.
    fn condition(&self) -> f64 {
        let pins = if self.formulation.has_many_passages() { self.formulation.unknowns.passages().len() } else { 1 };
        (self.formulation.space.pieces as f64 / pins as f64).powi((2 * self.highest_order() as i32).max(1))
    }

    /// Whether that is too high for floats.
    pub fn needs_doubles(&self) -> bool {
        let is_gauged = self.purpose == Differentiated::Lagrange && self.formulation.gauge.is_some();
        self.condition() > FLOATS_SUFFICE * if is_gauged { SOFTNESS_OF_SLIDING } else { 1.0 }
    }

    /// Whether its numbers still resolve a move that is this share as stiff as a bend of the whole curve.
    pub fn resolves(&self, share: f64) -> bool {
        self.needs_doubles() || self.condition() <= share * FLOATS_SUFFICE
    }

    /// Bounds on the degrees of the equations, if the system is small, square and polynomial.
    pub fn degrees(&self) -> Option<&[u32]> {
        let find = || match &self.paper {
            _ if self.unknowns() > DENSE || self.unknowns() != self.equations() => None,
            Some(paper) => paper.degrees.clone(),
            None if !self.formulation.is_polynomial() || self.formulation.has_integral() => None,
            None if self.formulation.conditions.has_inequality() || !self.first_selection().pieces.is_empty() => None,
            None => {
                let mut formulation = self.formulation.clone();
                let adjoined = Adjoined::to(&mut formulation, AlongCurve::AtSites).ok()?;
                ExplicitSystem::new(&mut formulation, &adjoined).ok()?.degrees()
            }
        };
        self.degrees.get_or_init(find).as_deref().filter(|degrees| !degrees.contains(&0))
    }

    /// L alone. `None` if that is past a limit.
    pub fn values<T: Number>(&self, inputs: Vec<T>, bits: u32) -> Option<ValueEvaluator<'_, T>> {
        let tapes = self.values.get_or_init(|| self.value_tapes(self.formulation.rule)).as_ref()?;
        Some(ValueEvaluator::new(tapes, &self.chain_rule, inputs, bits))
    }

    /// L by each of the rule's [references](Rule::references) that is within the limits.
    pub fn reference_values<T: Number>(&self, inputs: &[T], bits: u32) -> Vec<ValueEvaluator<'_, T>> {
        let rules = self.formulation.rule.references(self.formulation.space);
        let tapes = self.reference_values.get_or_init(|| rules.filter_map(|rule| self.value_tapes(rule)).collect());
        tapes.iter().map(|tapes| ValueEvaluator::new(tapes, &self.chain_rule, inputs.to_vec(), bits)).collect()
    }

    fn value_tapes(&self, rule: Rule) -> Option<ValueTapes> {
        ValueTapes::new(&self.formulation, self.table_by(rule)?, self.wiring()).ok()
    }

    /// The same problem by the next finer rule. `None` if none is allowed, or within the limits.
    pub fn finer(&self) -> Option<&Model> {
        let rule = self.formulation.rule.finer().filter(|_| self.formulation.may_refine)?;
        self.finer.get_or_init(|| self.with_rule(rule)).as_deref()
    }

    /// The same problem by a rule whose error on tame curves is next to none, as far as that is
    /// affordable. Many pieces are each tamer, and need fewer nodes for it. `None` without an integral.
    pub fn exacting(&self) -> Option<&Model> {
        let compile = || {
            let own = self.formulation.rule.nodes;
            let affordable = EXACTING_COST / self.energy.cost().div_ceil(own);
            let fewest = 2 * Rule::usual(self.formulation.space).nodes;
            let nodes = affordable.max(fewest).min(EXACTING_NODES).max(own);
            self.with_rule(Rule { nodes, spacing: Spacing::Gauss })
        };
        self.exacting.get_or_init(compile).as_deref()
    }

    fn with_rule(&self, rule: Rule) -> Option<Box<Model>> {
        if !self.formulation.has_integral() {
            return None;
        }
        Self::compile(self.formulation.with_rule(rule), self.purpose).ok().map(Box::new)
    }
}

/// L plus the gauge and the single constraints, each times its weight.
fn with_added_terms(arena: &mut Arena, formulation: &Formulation) -> Scalar {
    let weight = arena.symbol(Symbol::AddedWeight(0));
    let gauge = arena.mul(weight, formulation.gauge.unwrap_or(Scalar::ZERO));
    let singles = weighted_singles(arena, formulation);
    arena.sum([formulation.guarded_objective, gauge, singles])
}

/// The inputs of L, of the constraints, of the map to the points, and of the paper's equations, sorted.
fn inputs_of(formulation: &Formulation, grid: Grid, paper: Option<&ExplicitSystem>) -> Vec<Symbol> {
    let Formulation { arena, unknowns, guarded_objective, conditions, .. } = formulation;
    let expressions =
        unknowns.dependent().map(|(_, value)| value).chain(conditions.every().map(|condition| condition.guarded));
    let mut symbols = arena.symbols(expressions.chain([*guarded_objective]).map(|s| s.0));
    let outer_points = (0..grid.start_of(2)).chain(grid.start_of(formulation.n())..grid.len());
    symbols.extend(outer_points.map(|place| grid.symbol(place)));
    symbols.extend(paper.iter().flat_map(|system| system.symbols.keys()));

    symbols.retain(|&symbol| unknowns.is_input(symbol));
    distinct(symbols)
}
