//! Other points than the instance's start. They are seeded and lie in the formulation's own
//! coordinates, so a search is repeatable and moves with the input.

use std::f64::consts::PI;

use fastrand::Rng;

use crate::algebra::expr::Symbol;
use crate::engine::case::Case;

/// The amplitudes of the bends that are tried on a start at which L has no value, in units of length.
/// The first leaves a straight start where a formula gives 0/0, and the others look for L's domain.
const RESCUE_AMPLITUDES: [f64; 7] = [0.01, 0.1, 0.3, 0.3, 1.0, 1.0, 3.0];
/// The evaluations for that search: the operations in all, and their least and greatest number.
const RESCUE_BUDGET: usize = 100_000_000;
const RESCUE_TRIES: std::ops::RangeInclusive<usize> = 8..=400;

/// How far generic points lie from the start, in legs. Later ones serve where L has no value at the first.
const GENERIC_SPREADS: [f64; 12] = [0.4, 0.4, 0.1, 0.1, 1.5, 1.5, 0.01, 0.01, 0.4, 0.4, 4.0, 4.0];
/// An integral gets this share of them, so that the curve's speed stays even and the Gauss rule converges fast.
const TAME_SHARE: f64 = 0.1;

fn uniform(random: &mut Rng) -> f64 {
    2.0 * random.f64() - 1.0
}

/// A random point around `centre`. `spread` is in units of length.
pub(super) fn scattered(case: Case, centre: &[f64], spread: f64, random: &mut Rng) -> Vec<f64> {
    centre.iter().zip(&case.instance.scales).map(|(x, scale)| x + spread * scale * uniform(random)).collect()
}

/// How a bend is spread along the curve.
#[derive(Clone, Copy)]
pub(super) enum Envelope {
    /// It fades out at the ends, and keeps their tangents.
    Smooth,
    /// It moves the points next to the ends as far as those in the middle.
    Square,
}

/// The start, bent by random waves and with its auxiliary unknowns stretched. `amplitude` is in units of length.
pub(super) fn bent(case: Case, amplitude: f64, envelope: Envelope, random: &mut Rng) -> Vec<f64> {
    let formulation = &case.model.formulation;
    let mut draw = || uniform(random) * amplitude;
    let waves = [[(); 2]; 3].map(|axis| axis.map(|()| draw()));
    let stretches = [draw(), draw()];

    let moved = |((unknown, x), scale): ((&Symbol, &f64), &f64)| match *unknown {
        Symbol::Coordinate(m, axis) => {
            let angle = PI * f64::from(m - 1) / f64::from(formulation.n() - 1);
            let [even, odd] = waves[axis as usize];
            match envelope {
                Envelope::Smooth => x + scale * angle.sin().powi(2) * (even + odd * angle.cos()),
                Envelope::Square => x + scale * (even + 0.1 * odd * angle.sin()),
            }
        }
        Symbol::Auxiliary(_) => {
            let is_in_second_half =
                formulation.unknowns.auxiliary(*unknown).is_some_and(|own| 2 * own.point > formulation.n() + 1);
            x * stretches[usize::from(is_in_second_half)].exp()
        }
        _ => *x,
    };
    formulation.unknowns.symbols().iter().zip(&case.instance.start).zip(&case.instance.scales).map(moved).collect()
}

/// Ever more bent starts, without end.
pub(crate) fn bent_starts(case: Case) -> impl Iterator<Item = Vec<f64>> {
    let mut random = Rng::with_seed(16);
    RESCUE_AMPLITUDES[1..].iter().cycle().map(move |&amplitude| bent(case, amplitude, Envelope::Smooth, &mut random))
}

/// Bent starts at which L and its derivatives have values, the least bent first.
pub(super) fn defined_starts(case: Case) -> impl Iterator<Item = Vec<f64>> {
    let tries = (RESCUE_BUDGET / case.model.cost()).clamp(*RESCUE_TRIES.start(), *RESCUE_TRIES.end());
    let mut evaluator = None;
    let mut random = Rng::with_seed(11);
    (0..tries).filter_map(move |k| {
        let amplitude = RESCUE_AMPLITUDES[k * RESCUE_AMPLITUDES.len() / tries];
        let start = bent(case, amplitude, [Envelope::Smooth, Envelope::Square][k % 2], &mut random);
        let q = evaluator.get_or_insert_with(|| case.evaluator()).evaluate(&start);
        (q.value.is_finite() && q.gradient.iter().chain(&q.hessian).all(|entry| entry.is_finite())).then_some(start)
    })
}

/// Points that are special in no way: near the start, and then wherever L has a value.
pub(crate) fn generic_points(case: Case) -> impl Iterator<Item = Vec<f64>> {
    let formulation = &case.model.formulation;
    let leg = (if formulation.has_integral() { TAME_SHARE } else { 1.0 }) / f64::from(formulation.n() - 1);
    let mut random = Rng::with_seed(5);
    let mut other = random.clone();
    let least = GENERIC_SPREADS.into_iter().fold(f64::INFINITY, f64::min);
    let near =
        GENERIC_SPREADS.into_iter().map(move |spread| scattered(case, &case.instance.start, spread * leg, &mut random));
    near.chain(defined_starts(case).take(4).map(move |start| scattered(case, &start, least * leg, &mut other)))
}
