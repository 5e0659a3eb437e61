//! A kind of number that notes what is done to it. Code that runs once on it leaves a tape of its arithmetic alone.
//!
//! Nothing is reordered, so the tape gives the floats that the code would. Only the sign of a zero can differ, in a sum that
//! starts from [`Number::zero`].

use std::sync::{Mutex, MutexGuard, PoisonError};

use rug::Float;
use rustc_hash::FxHashMap;

use super::graph::{Graph, NodeId, Op, Value};
use super::program::Tape;
use crate::base::number::{Function, Number};

#[derive(Default)]
pub(crate) struct Recorder(Mutex<Transcript>);

#[derive(Default)]
struct Transcript {
    graph: Graph,
    inputs: Vec<Value>,
    /// Each is a further input, since a literal of the graph could be neither -0 nor infinite.
    constants: Vec<f64>,
    constant_inputs: Vec<Value>,
    /// By their bits.
    known_constants: FxHashMap<u64, NodeId>,
    /// Whether something was done that no tape can do.
    has_hole: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Recorded<'r> {
    /// A sum of no terms.
    Empty,
    Constant(f64),
    Varying(&'r Recorder, NodeId),
}

/// Its tape takes the inputs that were asked for, and then the constants.
pub(crate) struct Recording {
    pub tape: Tape,
    pub constants: Vec<f64>,
}

impl Recorder {
    pub fn inputs(&self, count: usize) -> Vec<Recorded<'_>> {
        let mut transcript = self.transcript();
        let input = |_| {
            let input = transcript.graph.input();
            transcript.inputs.push(input);
            Recorded::Varying(self, input.node)
        };
        (0..count).map(input).collect()
    }

    /// `None` if no tape can give these outputs.
    pub fn finish(&self, outputs: &[Recorded]) -> Option<Recording> {
        let mut transcript = std::mem::take(&mut *self.transcript());
        let outputs: Vec<Value> = outputs.iter().map(|&output| Value::of(transcript.node(output))).collect();
        let inputs = [transcript.inputs, transcript.constant_inputs].concat();
        let schedule = transcript.graph.schedule(&inputs, &outputs).ok().filter(|_| !transcript.has_hole)?;
        Some(Recording { tape: schedule.in_rounds().into_tape().ok()?, constants: transcript.constants })
    }

    fn transcript(&self) -> MutexGuard<'_, Transcript> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Transcript {
    fn node(&mut self, number: Recorded) -> NodeId {
        let constant = match number {
            Recorded::Varying(_, node) => return node,
            _ => number.constant(),
        };
        *self.known_constants.entry(constant.to_bits()).or_insert_with(|| {
            let input = self.graph.input();
            self.constants.push(constant);
            self.constant_inputs.push(input);
            input.node
        })
    }
}

impl<'r> Recorded<'r> {
    /// Zero unless it is a constant.
    fn constant(self) -> f64 {
        if let Self::Constant(value) = self { value } else { 0.0 }
    }

    fn recorder(self, other: Self) -> Option<&'r Recorder> {
        match (self, other) {
            (Self::Varying(recorder, _), _) | (_, Self::Varying(recorder, _)) => Some(recorder),
            _ => None,
        }
    }

    /// Notes an operation, or does it at once if both operands are constants.
    #[inline(never)]
    fn with(self, other: Self, op: &dyn Fn(NodeId, NodeId) -> Op, on_floats: &dyn Fn(f64, f64) -> f64) -> Self {
        let Some(recorder) = self.recorder(other) else {
            return Self::Constant(on_floats(self.constant(), other.constant()));
        };
        let mut transcript = recorder.transcript();
        let op = op(transcript.node(self), transcript.node(other));
        Self::Varying(recorder, transcript.graph.node(op))
    }
}

impl Number for Recorded<'_> {
    fn from_f64(x: f64) -> Self {
        Self::Constant(x)
    }

    fn from_float(x: &Float, bits: u32) -> Self {
        Self::Constant(f64::from_float(x, bits))
    }

    fn zero() -> Self {
        Self::Empty
    }

    #[inline(never)]
    fn plus(&self, other: &Self) -> Self {
        match self {
            Self::Empty => *other,
            _ if matches!(other, Self::Empty) => *self,
            _ => self.with(*other, &Op::Add, &|a, b| a + b),
        }
    }

    fn minus(&self, other: &Self) -> Self {
        self.with(*other, &Op::Sub, &|a, b| a - b)
    }

    #[inline(never)]
    fn times(&self, other: &Self) -> Self {
        match (*self, *other) {
            (Self::Constant(1.0), factor @ Self::Varying(..)) | (factor @ Self::Varying(..), Self::Constant(1.0)) => {
                factor
            }
            _ => self.with(*other, &Op::Mul, &|a, b| a * b),
        }
    }

    fn recip(&self) -> Self {
        self.with(*self, &|a, _| Op::Recip(a), &|a, _| Number::recip(&a))
    }

    fn sqrt(&self) -> Self {
        self.with(*self, &|a, _| Op::Sqrt(a), &|a, _| a.sqrt())
    }

    fn call(&self, function: Function) -> Self {
        self.with(*self, &|a, _| Op::Call(function, a), &|a, _| a.call(function))
    }

    fn atan2(&self, x: &Self) -> Self {
        self.with(*x, &Op::Atan2, &f64::atan2)
    }

    fn pow(&self, exponent: &Self) -> Self {
        self.with(*exponent, &Op::Pow, &f64::powf)
    }

    fn is_smaller(&self, other: &Self) -> Self {
        if let Some(recorder) = self.recorder(*other) {
            recorder.transcript().has_hole = true;
        }
        Self::Constant(self.constant().is_smaller(&other.constant()))
    }
}
