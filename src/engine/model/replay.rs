//! A small model as one flat tape, from the unknowns to L, its derivatives and the points.
//!
//! An [`Evaluator`] spends most of its time on such a model in loops that have only just begun, and in adding constants
//! and zeros. So its arithmetic is recorded once, and replayed for each step of a batch.

use super::{Evaluator, Model};
use crate::algebra::tape::{Recorder, Recording, RoundMachine};
use crate::base::number::{DOUBLE_BITS, Lanes, in_widest_vectors};
use crate::numerics::Quadratic;

/// A larger model has enough terms to pay for the evaluator's loops, and its slots would crowd the cache. The number is an estimate.
const MOST_OPERATIONS: usize = 2000;

/// `None` if the model is too large, or does what no tape can.
fn record(model: &Model) -> Option<Recording> {
    if model.energy.cost() > MOST_OPERATIONS {
        return None;
    }
    let recorder = Recorder::default();
    let unknowns = recorder.inputs(model.unknowns());
    let mut evaluator = Evaluator::new(model, recorder.inputs(model.inputs.len()), DOUBLE_BITS);
    evaluator.evaluate(&unknowns);
    let mut outputs = Vec::new();
    results(&mut evaluator, |part| outputs.extend_from_slice(part));
    recorder.finish(&outputs)
}

/// Goes through all that an evaluation gives, in the order of the tape's outputs.
#[inline(always)]
fn results<T>(evaluator: &mut Evaluator<T>, mut visit: impl FnMut(&mut [T])) {
    let Quadratic { value, gradient, hessian, pairs, .. } = &mut evaluator.quadratic;
    visit(std::slice::from_mut(value));
    visit(gradient);
    visit(hessian);
    visit(&mut evaluator.points);
    for vector in pairs.as_flattened_mut() {
        visit(vector);
    }
}

/// A recording with the memory to run it.
pub(crate) struct Replay<T> {
    machine: RoundMachine<T>,
}

impl<T: Lanes> Replay<T> {
    pub fn new(model: &Model) -> Option<Self> {
        let recording = model.recording.get_or_init(|| record(model)).as_ref()?;
        let mut machine = RoundMachine::new(&recording.tape)?;
        let constants = &mut machine.slots()[model.unknowns() + model.inputs.len()..];
        constants.iter_mut().zip(&recording.constants).for_each(|(slot, &value)| *slot = T::from_f64(value));
        Some(Self { machine })
    }

    /// Leaves the evaluator with the results of [`Evaluator::evaluate`].
    pub fn evaluate(&mut self, evaluator: &mut Evaluator<T>, x: &[T]) {
        in_widest_vectors(
            #[inline(always)]
            || self.replay(evaluator, x),
        );
    }

    #[inline(always)]
    fn replay(&mut self, evaluator: &mut Evaluator<T>, x: &[T]) {
        let (unknowns, inputs) = self.machine.slots().split_at_mut(x.len());
        unknowns.copy_from_slice(x);
        inputs[..evaluator.inputs.len()].copy_from_slice(&evaluator.inputs);
        self.machine.run();

        let mut first = 0;
        results(
            evaluator,
            #[inline(always)]
            |part| {
                self.machine.copy_outputs(first, part);
                first += part.len();
            },
        );
    }
}
