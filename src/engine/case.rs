//! A compiled model with the numbers of one instance: all that it takes to look for roots.

use std::sync::Arc;

use super::model::{Evaluator, Model, Selection, System};
use super::shape::{Shape, ShapeRule};
use crate::algebra::expr::{Arena, Scalar};
use crate::algebra::tape::{Lowering, Machine};
use crate::base::error::Result;
use crate::base::geometry::Vec3;
use crate::base::number::{FLOAT_BITS, Number, widened};
use crate::calculus::formulation::{Inputs, Instance};

/// In a curve's own sizes from the origin.
const FARTHEST_IN_FLOATS: f64 = 300.0;

/// Whether an instance has a continuous symmetry. If L shares it, it carries one root into others that are as good.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Symmetry {
    Absent,
    Exact,
    /// The floats have it exactly, even where the exact inputs miss it by their last digits. So they are the truth in
    /// every precision.
    InFloats,
}

#[derive(Clone, Copy)]
pub(crate) struct Case<'a> {
    pub model: &'a Model,
    pub instance: &'a Instance,
    pub inputs: &'a dyn Inputs,
    pub shape_rule: &'a dyn ShapeRule,
    pub symmetry: Symmetry,
    /// If there is one, the equations are its, and the instance has a start and a scale for its multipliers too.
    pub selection: Option<&'a Selection>,
}

impl<'a> Case<'a> {
    /// The same numbers for a model with another rule.
    pub fn by(self, model: &'a Model) -> Self {
        Self { model, ..self }
    }

    /// The same with its inputs exactly as they were given.
    pub fn as_given(self) -> Self {
        Self { symmetry: Symmetry::Absent, ..self }
    }

    /// Whether a descent in floats would lose too many digits: to a stiff L, or to a curve that is small beside its coordinates.
    pub fn needs_doubles(&self) -> bool {
        let shaping = self.instance.start.iter().take(self.model.formulation.unknowns.shaping());
        self.model.needs_doubles() || self.instance.size(shaping.copied()) > FARTHEST_IN_FLOATS
    }

    /// The floats of the inputs, in any kind of number.
    pub fn rounded_inputs<T: Number>(&self) -> Vec<T> {
        widened(&self.instance.inputs)
    }

    /// The inputs to `bits` bits, from their exact values and not from their floats.
    pub fn precise_inputs<T: Number>(&self, bits: u32) -> Result<Vec<T>> {
        if self.symmetry == Symmetry::InFloats {
            let with_bits = |&input: &f64| T::from_float(&rug::Float::with_val(bits + 32, input), bits);
            return Ok(self.instance.inputs.iter().map(with_bits).collect());
        }
        let mut arena = Arena::new(self.model.formulation.dim(), Vec::new());
        let exact = self.inputs.exact(&mut arena, &self.model.inputs)?;
        arena.check()?;
        let mut lowering = Lowering::new(&arena);
        let values: Vec<_> = exact.into_iter().map(|value| lowering.scalar(value.unwrap_or(Scalar::ZERO))).collect();
        Ok(Machine::constants(&lowering.graph.compile(&[], &values)?, bits))
    }

    pub fn evaluator(&self) -> Evaluator<'a, f64> {
        Evaluator::new(self.model, self.rounded_inputs(), FLOAT_BITS)
    }

    pub fn system(&self) -> System<'a, f64> {
        self.system_with(self.rounded_inputs(), FLOAT_BITS)
    }

    pub fn system_with<T: Number>(&self, inputs: Vec<T>, bits: u32) -> System<'a, T> {
        match self.selection {
            Some(selection) => System::constrained(self.model, inputs, selection, bits),
            None => System::new(self.model, inputs, bits),
        }
    }

    /// How many unknowns its equations have.
    pub fn unknowns(&self) -> usize {
        self.instance.scales.len()
    }

    /// Bounds on the degrees of its equations, if they are the model's own, few and polynomial.
    pub fn degrees(&self) -> Option<&'a [u32]> {
        if self.unknowns() == 0 {
            return Some(&[]);
        }
        let holds_none =
            self.selection.is_none_or(|selection| selection.held.is_empty() && selection.pieces.is_empty());
        self.model.degrees().filter(|degrees| holds_none && degrees.len() == self.unknowns())
    }

    pub fn precise_system<T: Number>(&self, bits: u32) -> Result<System<'a, T>> {
        Ok(self.system_with(self.precise_inputs(bits)?, bits))
    }

    /// What its builder makes of these control points.
    pub fn shape(&self, points: Vec<Vec3>) -> Arc<dyn Shape> {
        self.shape_rule.shape(self.model, self.instance, points)
    }
}
