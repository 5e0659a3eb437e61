//! A model with the memory to evaluate it on one kind of number.

use multiversion::multiversion;

use super::Model;
use super::assembler::Assembler;
use super::explicit::ExplicitTape;
use super::wires::Sources;
use crate::geometry::Vec3;
use crate::numeric::{Lanes, Number};
use crate::solve::{Equations, Linear, Quadratic};
use crate::tape::Machine;

/// L and its derivatives as functions of the unknowns.
pub(crate) struct Evaluator<'a, T> {
    model: &'a Model,
    pub inputs: Vec<T>,
    /// At the last evaluation.
    pub quadratic: Quadratic<'a, T>,
    points: Vec<T>,
    table: Vec<T>,
    assembler: Assembler<'a, T>,
    placer: Machine<'a, T>,
    /// Room for a low-rank pair on its way into a small matrix.
    spare: [Vec<T>; 2],
}

impl<'a, T: Number> Evaluator<'a, T> {
    pub fn new(model: &'a Model, inputs: Vec<T>, bits: u32) -> Self {
        let zeros = |len| vec![T::zero(); len];
        let m = model.unknowns();
        let spare = if model.pairs() < model.energy.pairs { m } else { 0 };
        Self {
            model,
            inputs,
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
        evaluate(self, x);
        &self.quadratic
    }
}

impl<T: Lanes> Evaluator<'_, T> {
    /// The control points of one lane at the last evaluation, in the formulation's own coordinates.
    pub fn polygon(&self, lane: usize) -> Vec<Vec3> {
        let point = |p: &[T]| Vec3::new(p[0].lane(lane), p[1].lane(lane), p.get(2).map_or(0.0, |z| z.lane(lane)));
        let grid = self.model.energy.grid;
        self.points[grid.curve(self.model.formulation.n())].chunks_exact(grid.dim).map(point).collect()
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2+fma"))]
fn evaluate<T: Number>(evaluator: &mut Evaluator<T>, x: &[T]) {
    let Evaluator { model, inputs, points, table, quadratic, assembler, placer, spare } = evaluator;
    model.chain_rule.place(placer, x, inputs, points);
    quadratic.value = assembler.assemble(Sources { inputs, points, table, ..Sources::NONE });
    model.chain_rule.apply(placer, &assembler.derivatives, spare, quadratic);
}

/// The equations of the model's scheme.
pub(crate) struct System<'a, T> {
    provider: Provider<'a, T>,
    linear: Linear<T>,
}

enum Provider<'a, T> {
    Gradient(Box<Evaluator<'a, T>>),
    Paper { tape: &'a ExplicitTape, machine: Machine<'a, T>, inputs: Vec<T> },
}

impl<'a, T: Number> System<'a, T> {
    pub fn new(model: &'a Model, inputs: Vec<T>, bits: u32) -> Self {
        let provider = match &model.paper {
            Some(tape) => Provider::Paper { tape, machine: Machine::new(&tape.tape, 1, bits), inputs },
            None => Provider::Gradient(Box::new(Evaluator::new(model, inputs, bits))),
        };
        Self { provider, linear: Linear::default() }
    }

    /// Like [`linearise`](Equations::linearise), but gives the result away.
    pub fn take_linear(&mut self, x: &[T]) -> Linear<T> {
        self.linearise(x);
        std::mem::take(&mut self.linear)
    }
}

impl<T: Number> Equations<T> for System<'_, T> {
    fn linearise(&mut self, x: &[T]) -> &Linear<T> {
        match &mut self.provider {
            Provider::Gradient(evaluator) => evaluator.evaluate(x).write_linear(&mut self.linear),
            Provider::Paper { tape, machine, inputs } => tape.linearise(machine, x, inputs, &mut self.linear),
        }
        &self.linear
    }
}
