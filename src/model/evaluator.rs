//! A model with the memory to evaluate it on one kind of number.

use multiversion::multiversion;

use super::Model;
use super::energy::Assembler;
use super::flat::Flat;
use crate::numeric::Number;
use crate::solve::{Equations, Linear, Quadratic};
use crate::tape::Machine;

/// L as a function of the unknowns.
pub(crate) struct Evaluator<'a, T> {
    model: &'a Model,
    pub knowns: Vec<T>,
    /// The coordinates of every point that L uses, at the last evaluation.
    pub points: Vec<T>,
    pub quadratic: Quadratic<'a, T>,
    assembler: Assembler<'a, T>,
    boundary: Machine<'a, T>,
    spare: [Vec<T>; 2],
}

impl<'a, T: Number> Evaluator<'a, T> {
    pub fn new(model: &'a Model, knowns: Vec<T>, bits: u32) -> Self {
        let (Model { energy, reduction, .. }, zeros) = (model, |len| vec![T::zero(); len]);
        let (profile, m) = (&reduction.profile, model.unknowns());
        let pairs = (0..reduction.pairs).map(|_| [zeros(m), zeros(m)]).collect();
        Self {
            model,
            knowns,
            points: zeros(energy.grid.len()),
            quadratic: Quadratic {
                profile,
                value: T::zero(),
                gradient: zeros(m),
                hessian: zeros(profile.entries()),
                pairs,
            },
            assembler: Assembler::new(energy, bits),
            boundary: Machine::new(&reduction.tape, 1, bits),
            spare: [(); 2].map(|()| zeros(if reduction.pairs < energy.pairs { m } else { 0 })),
        }
    }

    pub fn evaluate(&mut self, x: &[T]) -> &Quadratic<'a, T> {
        evaluate(self, x);
        &self.quadratic
    }

    /// Works out the `points` alone.
    pub fn place(&mut self, x: &[T]) {
        self.model.reduction.place(&mut self.boundary, x, &self.knowns, &mut self.points);
    }

    /// The coordinates of p_1..p_n at the last evaluation.
    pub fn gap_points(&self) -> &[T] {
        let grid = self.model.energy.grid;
        &self.points[grid.coordinate(1)..grid.coordinate(self.model.instance.n() + 1)]
    }

    /// The derivative of L by each of the `points`, as they stand.
    pub fn gradient_by_points(&mut self) -> (&[T], &[T]) {
        self.assembler.assemble(&self.points, &self.knowns);
        (&self.points, &self.assembler.totals.gradient)
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
fn evaluate<T: Number>(evaluator: &mut Evaluator<T>, x: &[T]) {
    let Evaluator { model, knowns, points, quadratic, assembler, boundary, spare } = evaluator;
    model.reduction.place(boundary, x, knowns, points);
    quadratic.value = assembler.assemble(points, knowns);
    model.reduction.reduce(boundary, &assembler.totals, spare, quadratic);
}

/// The equations of the model's scheme.
pub(crate) struct System<'a, T> {
    source: Source<'a, T>,
    linear: Linear<T>,
}

enum Source<'a, T> {
    Gradient(Box<Evaluator<'a, T>>),
    Paper(&'a Flat, Machine<'a, T>, Vec<T>),
}

impl<'a, T: Number> System<'a, T> {
    pub fn new(model: &'a Model, knowns: Vec<T>, bits: u32) -> Self {
        let source = match &model.paper {
            Some(flat) => Source::Paper(flat, Machine::new(&flat.tape, 1, bits), knowns),
            None => Source::Gradient(Box::new(Evaluator::new(model, knowns, bits))),
        };
        Self { source, linear: Linear::default() }
    }

    /// Like [`linearise`](Equations::linearise), but gives the result away.
    pub fn take_linear(&mut self, x: &[T]) -> Linear<T> {
        self.linearise(x);
        std::mem::take(&mut self.linear)
    }
}

impl<T: Number> Equations<T> for System<'_, T> {
    fn linearise(&mut self, x: &[T]) -> &Linear<T> {
        match &mut self.source {
            Source::Gradient(evaluator) => evaluator.evaluate(x).write_linear(&mut self.linear),
            Source::Paper(flat, machine, knowns) => flat.linearise(machine, x, knowns, &mut self.linear),
        }
        &self.linear
    }
}
