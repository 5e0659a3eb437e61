//! The Lagrange function of a model: L with its gauge, less each row times its multiplier.

use std::ops::Range;

use super::family::FamilyRunner;
use super::passage::{Passage, PassageTerms};
use super::pointwise::Encloser;
use super::proof::{Precision, Proof, Prover};
use super::reactions::Reaction;
use super::row_tapes::{RowSource, RowTapes, Singles};
use super::row_writer::RowWriter;
use super::singles::SingleRunner;
use super::table::Table;
use super::wires::Sources;
use super::{Evaluator, Model, Selection};
use crate::base::geometry::Site;
use crate::base::number::{Number, Real, vectorised};
use crate::numerics::{Coupling, Expansion, Linear, Sense, SparseRows};

/// It evaluates a model that has rows, on one kind of number.
pub(crate) struct Lagrange<'a, T> {
    pub model: &'a Model,
    tapes: &'a RowTapes,
    pub evaluator: Evaluator<'a, T>,
    singles: SingleRunner<'a, T>,
    families: Vec<FamilyRunner<'a, T>>,
    /// For each waypoint, the piece on which it is met.
    pub pieces: Vec<usize>,
    /// The rows of each condition.
    ranges: Vec<Range<usize>>,
    latest: Vec<u32>,
    bits: u32,
}

impl<'a, T: Number> Lagrange<'a, T> {
    pub fn new(model: &'a Model, inputs: Vec<T>, selection: &Selection, bits: u32) -> Self {
        let tapes = &model.rows;
        let mut lagrange = Self {
            model,
            tapes,
            evaluator: Evaluator::new(model, inputs, bits),
            singles: SingleRunner::new(&tapes.singles, model.energy.grid.len(), bits),
            families: tapes.families.iter().map(|family| FamilyRunner::new(family, bits)).collect(),
            pieces: selection.pieces.clone(),
            ranges: Vec::new(),
            latest: vec![0; model.unknowns()],
            bits,
        };
        lagrange.set_gauge(selection.gauge);
        lagrange.set_sites(&selection.sites);
        lagrange
    }

    pub fn set_gauge(&mut self, weight: f64) {
        self.evaluator.added_weights[0] = T::from_f64(weight);
    }

    /// For each family.
    pub fn set_sites(&mut self, sites: &[Vec<Site>]) {
        for (runner, sites) in self.families.iter_mut().zip(sites) {
            if let Some(places) = &runner.family.places {
                runner.table.fill(places, sites, self.bits);
            }
        }
        self.ranges = self.model.row_ranges(sites);
    }

    /// The rows of each condition.
    pub fn ranges(&self) -> &[Range<usize>] {
        &self.ranges
    }

    pub fn rows(&self) -> usize {
        self.ranges.last().map_or(0, |range| range.end)
    }

    pub fn blank(&self) -> Expansion<'a, T> {
        let banded = self.model.formulation.unknowns.shaping();
        Expansion {
            quadratic: self.evaluator.quadratic.clone(),
            couplings: Vec::new(),
            rows: SparseRows::default(),
            banded,
        }
    }

    /// `forces` has the multiplier of each row, or `None` where that is zero.
    pub fn expand(&mut self, x: &[T], forces: &[Option<T>], expansion: &mut Expansion<'a, T>) {
        vectorised::<T, _>(
            #[inline(always)]
            || expand(self, x, forces, expansion),
        );
    }

    /// Works out the points alone.
    pub fn place(&mut self, x: &[T]) {
        let Evaluator { inputs, points, placer, .. } = &mut self.evaluator;
        self.model.chain_rule.place(placer, x, inputs, points);
    }

    /// The value of each row, at a small part of that cost.
    pub fn values(&mut self, x: &[T]) -> Vec<T> {
        self.place(x);
        let Evaluator { inputs, points, table, added_weights, .. } = &self.evaluator;
        let given = Sources { inputs, points, table, added_weights, ..Sources::NONE };
        self.singles.run(&given);

        let mut values = Vec::with_capacity(self.rows());
        for source in &self.tapes.sources {
            match *source {
                RowSource::Single(k) => values.push(self.singles.value(k).clone()),
                RowSource::Family(k) => self.families[k].values(&given, &mut values),
                RowSource::Waypoint { number, passage, axis, input } => {
                    values.push(self.passage(x, number, passage).derivative(0, axis, points).minus(&inputs[input]));
                }
            }
        }
        values
    }

    /// The rate at which the Lagrange function of the last expansion changes as all the points move away from p_1.
    pub fn dilation_rate(&self) -> T {
        let grid = self.model.energy.grid;
        let Evaluator { points, assembler, .. } = &self.evaluator;
        let centre = points[grid.start_of(1)..][..grid.dim].iter().cycle();
        let terms = points.iter().zip(centre).zip(&assembler.derivatives.gradient);
        terms.fold(T::zero(), |sum, ((point, centre), slope)| sum.plus(&point.minus(centre).times(slope)))
    }

    fn passage(&self, x: &[T], number: usize, unknown: Option<usize>) -> Passage<T> {
        let zero = if self.bits > crate::base::number::DOUBLE_BITS {
            T::from_float(&rug::Float::new(self.bits), self.bits)
        } else {
            T::zero()
        };
        Passage::new(self.model.formulation.space, self.model.energy.grid, self.pieces[number], unknown, x, &zero)
    }

    /// The equations of a selection in its unknowns, which end with the multipliers of its working rows.
    pub(super) fn linearise(
        &mut self,
        selection: &Selection,
        x: &[T],
        expansion: &mut Expansion<'a, T>,
        linear: &mut Linear<T>,
    ) {
        let count = self.model.unknowns();
        let mut forces = vec![None; self.rows()];
        selection.working.iter().zip(&x[count..]).for_each(|(&i, multiplier)| forces[i] = Some(multiplier.clone()));
        self.expand(&x[..count], &forces, expansion);

        linear.rows.truncate(count);
        expansion.quadratic.write_linear(linear);
        linear.pairs.iter_mut().flatten().for_each(|vector| vector.resize(x.len(), T::zero()));
        for Coupling { row, column, value } in &expansion.couplings {
            linear.rows[*row].push((*column, value.clone()));
            linear.rows[*column].extend((row != column).then(|| (*row, value.clone())));
        }
        for (own, &i) in (count..).zip(&selection.working) {
            let row: Vec<_> = expansion.rows.row(i).map(|(j, entry)| (j, T::zero().minus(entry))).collect();
            row.iter().for_each(|(j, entry)| linear.rows[*j].push((own, entry.clone())));
            linear.rows.push(row);
            linear.residual.push(T::zero().minus(&expansion.rows.values[i]));
        }
        for held in &selection.held {
            linear.rows[held.unknown] = vec![(held.unknown, T::from_f64(1.0))];
            linear.residual[held.unknown] = x[held.unknown].minus(&T::from_f64(held.value));
        }
        for row in &mut linear.rows {
            row.sort_by_key(|entry| entry.0);
            row.dedup_by(|next, kept| {
                let is_same = next.0 == kept.0;
                if is_same {
                    kept.1 = kept.1.plus(&next.1);
                }
                is_same
            });
        }

        // A held unknown has no equation of its own, so the low-rank terms must leave its row alone.
        for held in &selection.held {
            linear.pairs.iter_mut().flatten().for_each(|vector| vector[held.unknown] = T::zero());
        }
        linear.turns = expansion.turns(&selection.working);
    }
}

#[inline(always)]
fn expand<'a, T: Number>(
    lagrange: &mut Lagrange<'a, T>,
    x: &[T],
    forces: &[Option<T>],
    expansion: &mut Expansion<'a, T>,
) {
    let model = lagrange.model;
    let sources = || lagrange.tapes.sources.iter().zip(&lagrange.ranges);
    let mut passages = Vec::new();
    for (source, rows) in sources() {
        match *source {
            RowSource::Single(k) => {
                lagrange.evaluator.added_weights[1 + k] =
                    forces[rows.start].as_ref().map_or(T::zero(), |force| T::zero().minus(force));
            }
            RowSource::Waypoint { number, passage, axis: 0, .. } => passages.push(lagrange.passage(x, number, passage)),
            _ => {}
        }
    }

    // L and the single constraints.
    let Lagrange { evaluator, singles, families, latest, tapes, ranges, .. } = lagrange;
    let Evaluator { inputs, points, table, assembler, placer, spare, added_weights, .. } = evaluator;
    model.chain_rule.place(placer, x, inputs, points);
    let given = Sources { inputs, points, table, added_weights, ..Sources::NONE };
    let mut value = assembler.assemble(Sources { ..given });
    singles.run(&given);

    // The rows, and what the others add to the derivatives.
    let Expansion { quadratic, couplings, rows, .. } = expansion;
    rows.clear();
    couplings.clear();
    let mut slopes = Vec::new();
    let mut writer = RowWriter { slopes: &model.point_slopes, placer, rows, latest };
    for (source, range) in tapes.sources.iter().zip(&*ranges) {
        let forces = &forces[range.clone()];
        match *source {
            RowSource::Single(k) => {
                singles.write(k, &mut writer);
                forces[0].iter().for_each(|force| value.add_product(force, singles.value(k)));
            }
            RowSource::Family(k) => {
                families[k].expand(&given, forces, &mut writer, &mut assembler.derivatives, model.energy.band)
            }
            RowSource::Waypoint { number, axis, input, .. } => {
                passages[number].write(axis, &inputs[input], points, &mut writer);
                if let Some(force) = &forces[0] {
                    let terms = PassageTerms { slopes: &mut slopes, couplings };
                    passages[number].push(axis, force, points, &writer, &mut assembler.derivatives, terms);
                }
            }
        }
    }

    model.chain_rule.apply(placer, &assembler.derivatives, spare, quadratic);
    quadratic.value = value;
    slopes.into_iter().for_each(|(j, slope)| quadratic.gradient[j] = quadratic.gradient[j].plus(&slope));
}

impl<'a, T: Real> Lagrange<'a, T> {
    /// Those of the control points of the last evaluation.
    pub fn coordinates(&self) -> Vec<f64> {
        self.evaluator.points[self.model.energy.grid.start_of(1)..].iter().map(T::to_f64).collect()
    }

    /// For a condition along the curve. It allows for coordinates that are off by the `grain`.
    pub fn encloser(&self, condition: usize, grain: f64) -> Option<Encloser<'a>> {
        let places = self.model.places(condition)?;
        let inputs: Vec<f64> = self.evaluator.inputs.iter().map(T::to_f64).collect();
        Some(Encloser::new(&places.pointwise, &inputs, grain))
    }

    /// The row of each single constraint by each much finer rule, on the curve of the last evaluation.
    pub fn reference_singles(&self) -> Vec<Vec<f64>> {
        let Evaluator { inputs, points, .. } = &self.evaluator;
        let by_rule = |(table, singles): &(Table, Singles)| {
            let mut runner = SingleRunner::new(singles, points.len(), self.bits);
            runner.run(&Sources { inputs, points, table: &table.rough_entries(self.bits), ..Sources::NONE });
            (0..singles.operands.len()).map(|k| runner.value(k).to_f64()).collect()
        };
        self.model.reference_singles().iter().map(by_rule).collect()
    }

    /// Of such a condition on the curve of the last evaluation.
    pub fn prove(&self, condition: usize, sense: Sense, precision: Precision, grain: f64) -> Option<Proof> {
        let mut encloser = self.encloser(condition, grain)?;
        encloser.set_curve(&self.coordinates());
        Some(Prover::new(encloser, sense, precision).prove())
    }
}

impl Lagrange<'_, f64> {
    /// For each constraint that has eliminated an unknown, at the last expansion.
    pub fn reactions(&self) -> Option<Vec<Reaction>> {
        let Evaluator { inputs, points, assembler, .. } = &self.evaluator;
        let sources = Sources { inputs, points, ..Sources::NONE };
        Some(self.model.reaction_tape()?.reactions(&sources, &assembler.derivatives.gradient))
    }
}
