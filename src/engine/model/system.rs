//! A model as a system of equations.

use super::explicit::ExplicitTape;
use super::{Evaluator, Lagrange, Model, Selection};
use crate::algebra::tape::Machine;
use crate::base::number::Number;
use crate::numerics::{Equations, Expansion, Linear};

/// The equations of the model's scheme.
pub(crate) struct System<'a, T> {
    provider: Provider<'a, T>,
    linear: Linear<T>,
}

enum Provider<'a, T> {
    Gradient(Box<Evaluator<'a, T>>),
    Constrained { lagrange: Box<Lagrange<'a, T>>, selection: &'a Selection, expansion: Box<Expansion<'a, T>> },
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

    /// The equations of a selection of the model's rows.
    pub fn constrained(model: &'a Model, inputs: Vec<T>, selection: &'a Selection, bits: u32) -> Self {
        let lagrange = Box::new(Lagrange::new(model, inputs, selection, bits));
        let expansion = Box::new(lagrange.blank());
        Self { provider: Provider::Constrained { lagrange, selection, expansion }, linear: Linear::default() }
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
            Provider::Constrained { lagrange, selection, expansion } => {
                lagrange.linearise(selection, x, expansion, &mut self.linear)
            }
            Provider::Paper { tape, machine, inputs } => tape.linearise(machine, x, inputs, &mut self.linear),
        }
        &self.linear
    }
}
