//! Whether L is unchanged when all its points move rigidly.
//!
//! The test is by rates and not by values. A rate shows even a term that is far below the rounding of L itself, such
//! as a bump in a potential that is fixed far away.

use super::starts::generic_points;
use crate::algebra::expr::{Invariant, Node, Symbol};
use crate::base::number::{DOUBLE_BITS, Moving, Real, widened};
use crate::calculus::formulation::Formulation;
use crate::calculus::generator::Generator;
use crate::engine::case::Case;
use crate::engine::model::ValueEvaluator;

/// Every coordinate is moved by up to half this many legs, so that the known points are generic too.
const JITTER: f64 = 0.01;

pub(crate) fn is_invariant(case: Case) -> bool {
    is_made_of_invariants(&case.model.formulation) || stays_still(case)
}

/// Differences of points, their products and their lengths cannot change. Only a point itself, a
/// component or a fixed vector could.
fn is_made_of_invariants(formulation: &Formulation) -> bool {
    let arena = &formulation.arena;
    arena.reachable([formulation.guarded_objective.0], |_| true).into_iter().all(|id| {
        !matches!(
            arena.node(id),
            Node::Invariant(Invariant { order: 0, .. })
                | Node::Jet(0)
                | Node::Component(..)
                | Node::Literal(_)
                | Node::Symbol(Symbol::Coordinate(..))
        )
    })
}

/// By the rate of change of L under each motion, on the first generic curve on which it has one.
fn stays_still(case: Case) -> bool {
    let Some(mut values) = case.model.values::<Moving>(case.rounded_inputs(), DOUBLE_BITS) else { return false };
    let dim = case.model.formulation.dim();
    let jitter = case.model.formulation.legs(JITTER * case.instance.length);
    let mut random = fastrand::Rng::with_seed(6);

    let is_still_at = |x: Vec<f64>| {
        values.place(&widened(&x));
        let coordinates: Vec<f64> =
            values.points.iter().map(|p| p.value().to_f64() + jitter * (random.f64() - 0.5)).collect();
        for generator in Generator::euclidean(dim) {
            if !moved(&mut values, &coordinates, dim.count(), generator).is_still()? {
                return Some(false);
            }
        }
        Some(true)
    };
    generic_points(case).find_map(is_still_at).unwrap_or(false)
}

fn moved(values: &mut ValueEvaluator<Moving>, coordinates: &[f64], dim: usize, generator: Generator) -> Moving {
    for (point, given) in values.points.chunks_exact_mut(dim).zip(coordinates.chunks_exact(dim)) {
        let padded = std::array::from_fn(|k| given.get(k).copied().unwrap_or(0.0));
        point.copy_from_slice(&generator.moving(padded)[..dim]);
    }
    values.at_points()
}
