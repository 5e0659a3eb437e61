//! The value of L without its derivatives, at a small part of their cost. The verdict tests an
//! answer with it: nearby, by a finer rule, and in numbers that feel a corner.

use super::chain_rule::ChainRule;
use super::table::Table;
use super::terms::{TermGraph, TermRunner, Terms};
use super::totals::Outer;
use super::wires::{Sources, Wire, Wiring};
use crate::algebra::expr::Fold;
use crate::algebra::tape::{Machine, Tape};
use crate::base::error::Result;
use crate::base::number::{Number, vectorised};
use crate::calculus::formulation::Formulation;

/// The totals over one domain.
struct Group {
    terms: Terms,
    tape: Tape,
    totals: Vec<usize>,
}

pub(super) struct ValueTapes {
    table: Table,
    groups: Vec<Group>,
    outer: Tape,
    wires: Vec<Wire>,
    totals: usize,
    coordinates: usize,
}

impl ValueTapes {
    /// The table may be of another rule than the formulation's.
    pub fn new(formulation: &Formulation, table: Table, wiring: Wiring) -> Result<Self> {
        let mut arena = formulation.arena.clone();
        let mut outer = Outer::new(
            &mut arena,
            formulation.guarded_objective,
            &[Fold::Sum, Fold::Product],
            &table.quadrature,
            wiring,
        )?;
        let mut groups = Vec::new();
        for (domain, totals) in outer.by_domain() {
            let bodies: Vec<_> = totals.iter().map(|&total| outer.totals[total].body).collect();
            let mut term = TermGraph::new(&arena, domain, &bodies, &table.quadrature, wiring)?;
            groups.push(Group { tape: term.compile_values()?, terms: term.terms, totals });
        }
        Ok(Self {
            table,
            groups,
            outer: outer.graph.compile(&outer.inputs, &[outer.value])?,
            wires: outer.wires,
            totals: outer.totals.len(),
            coordinates: wiring.grid.len(),
        })
    }
}

/// The tapes with the memory to run them on one kind of number.
pub(crate) struct ValueEvaluator<'a, T> {
    tapes: &'a ValueTapes,
    chain_rule: &'a ChainRule,
    pub inputs: Vec<T>,
    /// The coordinates of every point that L uses.
    pub points: Vec<T>,
    table: Vec<T>,
    totals: Vec<T>,
    placer: Machine<'a, T>,
    runners: Vec<TermRunner<'a, T>>,
    outer: Machine<'a, T>,
}

impl<'a, T: Number> ValueEvaluator<'a, T> {
    pub(super) fn new(tapes: &'a ValueTapes, chain_rule: &'a ChainRule, inputs: Vec<T>, bits: u32) -> Self {
        Self {
            tapes,
            chain_rule,
            inputs,
            points: vec![T::zero(); tapes.coordinates],
            table: tapes.table.rough_entries(bits),
            totals: vec![T::zero(); tapes.totals],
            placer: Machine::new(&chain_rule.tape, 1, bits),
            runners: tapes.groups.iter().map(|group| TermRunner::new(&group.terms, &group.tape, bits)).collect(),
            outer: Machine::new(&tapes.outer, 1, bits),
        }
    }

    /// About how many operations one value takes.
    pub fn cost(&self) -> usize {
        let terms = self.tapes.groups.iter().map(|group| group.terms.count() * (1 + group.tape.len()));
        self.points.len() + self.chain_rule.tape.len() + self.tapes.outer.len() + terms.sum::<usize>()
    }

    /// Works out the `points` from the unknowns.
    pub fn place(&mut self, x: &[T]) {
        self.chain_rule.place(&mut self.placer, x, &self.inputs, &mut self.points);
    }

    /// L at these values of the unknowns.
    pub fn at(&mut self, x: &[T]) -> T {
        self.place(x);
        self.at_points()
    }

    /// L at the `points` as they stand.
    pub fn at_points(&mut self) -> T {
        vectorised::<T, _>(
            #[inline(always)]
            || at_points(self),
        )
    }
}

#[inline(always)]
fn at_points<T: Number>(evaluator: &mut ValueEvaluator<T>) -> T {
    let ValueEvaluator { tapes, inputs, points, table, totals, runners, outer, .. } = evaluator;
    let sources = Sources { inputs, points, table, ..Sources::NONE };
    for (runner, group) in runners.iter_mut().zip(&tapes.groups) {
        runner.fold(&sources, &group.totals, totals);
    }
    Sources { totals, ..sources }.run(outer, &tapes.wires);
    outer.output(0).clone()
}
