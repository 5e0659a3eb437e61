//! A model with the memory to evaluate it on one kind of number.

use super::Model;
use super::assembler::Assembler;
use super::wires::Sources;
use crate::algebra::tape::Machine;
use crate::base::geometry::Vec3;
use crate::base::number::{Lanes, Number};
use crate::numerics::Quadratic;

/// L and its derivatives as functions of the unknowns.
pub(crate) struct Evaluator<'a, T> {
    model: &'a Model,
    pub inputs: Vec<T>,
    /// The weights of the gauge and of the single constraints. While they are zero it is L alone.
    pub(super) added_weights: Vec<T>,
    /// At the last evaluation.
    pub quadratic: Quadratic<'a, T>,
    pub(super) points: Vec<T>,
    pub(super) table: Vec<T>,
    pub(super) assembler: Assembler<'a, T>,
    pub(super) placer: Machine<'a, T>,
    /// Room for a low-rank pair on its way into a small matrix.
    pub(super) spare: [Vec<T>; 2],
}

impl<'a, T: Number> Evaluator<'a, T> {
    pub fn new(model: &'a Model, inputs: Vec<T>, bits: u32) -> Self {
        let zeros = |len| vec![T::zero(); len];
        let m = model.unknowns();
        let spare = if model.pairs() < model.energy.pairs { m } else { 0 };
        Self {
            model,
            inputs,
            added_weights: zeros(1 + model.rows.singles.operands.len()),
            quadratic: Quadratic {
                profile: model.profile(),
                value: T::zero(),
                gradient: zeros(m),
                hessian: zeros(model.profile().entries()),
                pairs: (0..model.pairs()).map(|_| [zeros(m), zeros(m)]).collect(),
            },
            points: zeros(model.energy.grid.len()),
            table: model.table.entries(bits),
            assembler: Assembler::new(&model.energy, bits),
            placer: Machine::new(&model.chain_rule.tape, 1, bits),
            spare: [zeros(spare), zeros(spare)],
        }
    }

    pub fn evaluate(&mut self, x: &[T]) -> &Quadratic<'a, T> {
        let Self { model, inputs, points, table, quadratic, assembler, placer, spare, added_weights } = self;
        model.chain_rule.place(placer, x, inputs, points);
        quadratic.value = assembler.assemble(Sources { inputs, points, table, added_weights, ..Sources::NONE });
        model.chain_rule.apply(placer, &assembler.derivatives, spare, quadratic);
        quadratic
    }
}

impl<T: Lanes> Evaluator<'_, T> {
    /// The control points of one lane at the last evaluation, in the formulation's own coordinates.
    pub fn polygon(&self, lane: usize) -> Vec<Vec3> {
        let mut polygon = Vec::new();
        self.write_polygon(lane, &mut polygon);
        polygon
    }

    /// The same, in the place of an old one.
    pub fn write_polygon(&self, lane: usize, polygon: &mut Vec<Vec3>) {
        let point = |p: &[T]| Vec3::new(p[0].lane(lane), p[1].lane(lane), p.get(2).map_or(0.0, |z| z.lane(lane)));
        let grid = self.model.energy.grid;
        let coordinates = &self.points[grid.curve(self.model.formulation.space.coefficients() as i32)];
        polygon.resize(coordinates.len() / grid.dim, Vec3::zeros());
        for (own, coordinates) in polygon.iter_mut().zip(coordinates.chunks_exact(grid.dim)) {
            *own = point(coordinates);
        }
    }
}
