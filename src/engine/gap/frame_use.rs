//! Which parts of a problem speak of places or of axes, and so mean something else in another frame.

use super::probe::{Input, Probe};
use crate::algebra::expr::{Arena, Scalar};
use crate::algebra::language::{EndComponent, Extent};
use crate::base::geometry::Axis;
use crate::base::number::{Moving, Number};
use crate::calculus::formulation::{Condition, Formulation};
use crate::calculus::generator::Generator;

/// A formula may have a value on only some curves, so this many are tried.
const CURVES: u64 = 6;

/// Whether a rigid motion changes some term of L. Their sum may still be invariant.
pub(super) fn objective_uses_frame(formulation: &Formulation) -> bool {
    is_moved(&formulation.arena, &[formulation.objective])
}

/// The text of the first constraint that a rigid motion changes. An equation between vectors may turn as a whole.
pub(super) fn constraint_using_frame(formulation: &Formulation) -> Option<&str> {
    let conditions = &formulation.conditions;
    let mut excesses = vec![Vec::new(); conditions.stated.len()];
    for &Condition { stated, excess, .. } in conditions.every().filter(|own| !matches!(own.extent, Extent::Waypoint(_)))
    {
        excesses[stated].push(excess);
    }
    let mut texts =
        conditions.stated.iter().zip(excesses).filter_map(|(own, parts)| Some((own.text.as_deref()?, parts)));
    texts.find(|(_, parts)| !parts.is_empty() && is_moved(&formulation.arena, parts)).map(|(text, _)| text)
}

/// Whether the sum of their squares was seen to change, as a made-up curve and its neighbours move rigidly.
fn is_moved(arena: &Arena, parts: &[Scalar]) -> bool {
    let Some(probe) = Probe::new(arena, parts) else { return false };
    let changes = |generator: Generator, seed: u64| {
        let values = probe.on(|input| moving(generator, input, seed, arena.dim.count()));
        values.iter().fold(Moving::zero(), |sum, value| sum.plus(&value.times(value))).is_still() == Some(false)
    };
    (0..CURVES).any(|seed| Generator::euclidean(arena.dim).into_iter().any(|generator| changes(generator, seed)))
}

fn moving(generator: Generator, input: Input, seed: u64, dimension: usize) -> Moving {
    // Each vector has a number, from which its coordinates are drawn.
    let part = |number: i64, axis: Axis, is_place: bool| {
        let mut random = fastrand::Rng::with_seed((seed << 48).wrapping_add_signed(number));
        let vector = std::array::from_fn(|k| if k < dimension { 0.25 + random.f64() } else { 0.0 });
        match generator {
            Generator::Translation(_) if !is_place => Moving::from_f64(vector[axis as usize]),
            _ => generator.moving(vector)[axis as usize],
        }
    };
    match input {
        Input::Point(point, axis) => part(3 * i64::from(point), axis, true),
        Input::Derivative(order, axis) => part(3 * i64::from(order) + 1, axis, order == 0),
        Input::End(EndComponent { vector, side, axis }) => part(6 * vector as i64 + 3 * side as i64 + 2, axis, false),
        Input::Other => Moving::from_f64(0.75),
    }
}
