//! A formulation with its tapes.

use std::sync::OnceLock;

use super::chain_rule::ChainRule;
use super::energy::Energy;
use super::explicit::{ExplicitSystem, ExplicitTape};
use super::grid::Grid;
use super::table::Table;
use super::value::{ValueEvaluator, ValueTapes};
use super::wires::Wiring;
use crate::equations::EquationName;
use crate::error::Result;
use crate::expr::Symbol;
use crate::formulation::{Formulation, Quadrature, Rule};
use crate::geometry::Measurer;
use crate::language::Spacing;
use crate::numeric::{FLOAT_BITS, Number};
use crate::solve::{DENSE, Profile};

/// Above this condition number, Newton's steps in floats lose too many digits to converge fast.
const FLOATS_SUFFICE: f64 = 1e13;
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
    pub measurer: Measurer,
    pub(super) table: Table,
    pub(super) energy: Energy,
    pub(super) chain_rule: ChainRule,
    /// The equations, if they are not the gradient of L.
    pub(super) paper: Option<ExplicitTape>,
    degrees: OnceLock<Option<Vec<u32>>>,
    values: OnceLock<Option<ValueTapes>>,
    reference_values: OnceLock<Vec<ValueTapes>>,
    finer: OnceLock<Option<Box<Model>>>,
    exacting: OnceLock<Option<Box<Model>>>,
}

impl Model {
    pub fn new(formulation: Formulation) -> Result<Self> {
        let span = formulation.span.clone();
        Self::compile(formulation).map_err(|error| error.at(&span))
    }

    fn compile(formulation: Formulation) -> Result<Self> {
        let grid = Grid::new(&formulation.points, formulation.dim())?;
        let paper =
            if formulation.is_stationary() { None } else { Some(ExplicitSystem::new(&mut formulation.clone())?) };
        let inputs = inputs_of(&formulation, grid, paper.as_ref());
        let wiring = Wiring { grid, unknowns: &formulation.unknowns, inputs: &inputs };

        let table = Table::new(formulation.quadrature())?;
        let energy = Energy::new(formulation.arena.clone(), formulation.guarded_objective, &table.quadrature, wiring)?;
        let chain_rule = ChainRule::new(formulation.arena.clone(), &energy, wiring)?;
        let paper = paper.map(|system| ExplicitTape::new(system, wiring)).transpose()?;
        let nodes = if formulation.has_integral() { formulation.rule.places(FLOAT_BITS) } else { Vec::new() };

        Ok(Self {
            measurer: Measurer::new(formulation.space, &nodes),
            formulation,
            inputs,
            table,
            energy,
            chain_rule,
            paper,
            degrees: OnceLock::new(),
            values: OnceLock::new(),
            reference_values: OnceLock::new(),
            finer: OnceLock::new(),
            exacting: OnceLock::new(),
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
        let linear = if m <= DENSE { m * m * (m + 20) / 3 + 500 } else { 30 * self.profile().cost() };
        linear + self.paper.as_ref().map_or_else(|| self.energy.cost(), |paper| paper.tape.len())
    }

    /// How much stiffer L's integrals are against moving one point than against bending the whole
    /// curve as far: a k-th derivative grows with the k-th power of the number of pieces.
    pub fn stiffening(&self) -> f64 {
        let order = self.table.quadrature.highest_order() as i32;
        (self.formulation.space.pieces as f64).powi((2 * order - 1).max(0))
    }

    /// Whether the Hessian is too ill-conditioned for floats, by its integrals alone.
    pub fn needs_doubles(&self) -> bool {
        self.stiffening() * self.formulation.space.pieces as f64 > FLOATS_SUFFICE
    }

    /// Bounds on the degrees of the equations, if the system is small, square and polynomial.
    pub fn degrees(&self) -> Option<&[u32]> {
        let find = || match &self.paper {
            _ if self.unknowns() > DENSE || self.unknowns() != self.equations() => None,
            Some(paper) => paper.degrees.clone(),
            None if !self.formulation.is_polynomial() || self.formulation.has_integral() => None,
            None => ExplicitSystem::new(&mut self.formulation.clone()).ok()?.degrees(),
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
        let mut quadrature: Quadrature = self.table.quadrature.clone();
        quadrature.rule = rule;
        let wiring = Wiring { grid: self.energy.grid, unknowns: &self.formulation.unknowns, inputs: &self.inputs };
        ValueTapes::new(&self.formulation, Table::new(quadrature).ok()?, wiring).ok()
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
        Model::new(self.formulation.with_rule(rule)).ok().map(Box::new)
    }
}

/// The inputs of L, of the map to the points, and of the paper's equations, sorted.
fn inputs_of(formulation: &Formulation, grid: Grid, paper: Option<&ExplicitSystem>) -> Vec<Symbol> {
    let Formulation { arena, unknowns, guarded_objective, .. } = formulation;
    let mut symbols = arena.symbols(unknowns.dependent().map(|(_, value)| value.0).chain([guarded_objective.0]));
    let outer_points = (0..grid.start_of(2)).chain(grid.start_of(formulation.n())..grid.len());
    symbols.extend(outer_points.map(|place| grid.symbol(place)));
    symbols.extend(paper.iter().flat_map(|system| system.symbols.keys()));

    symbols.retain(|&symbol| unknowns.is_input(symbol));
    symbols.sort_unstable();
    symbols.dedup();
    symbols
}
