//! What it costs to leave the samples.
//!
//! A larger copy of a curve has less energy, so the least energy alone would take any outline to the edge of its
//! corridor. The term ∫ (d/D)² p ds draws it back, where d is the distance and D the tolerance. The price p follows
//! the density of the energy that the fairest curve cannot shed. Lumps have many times that, and go. The shape itself
//! would gain little by moving, and stays.

use std::f64::consts::TAU;

use super::bending::{energy, energy_of_piece};
use super::corridor::{Constraint, Corridor, Provenance};
use super::start::FeasibleCurve;
use crate::fit::scatter::scatter;

/// The price, in densities of energy. A wave of amplitude a then loses about 2D²/(a × this) of it. At a tenth of this
/// a slot grows by most of the tolerance, and at ten times as much the curve starts to follow noise.
const PRICE: f64 = 100.0;
/// The price evens the curve out over the length (D²/p)^(1/6). That length grows by at most this much for each unit
/// along the curve, so that a vertex, where the density is zero, has about the price of its flanks.
const GROWTH: f64 = 0.1;
/// If an arc fits the corridor, no energy is left to tell shape from lumps. So what the fairest curve misses beyond
/// the noise counts with the energy of a wave that has so many periods in all. Shorter waves are lumps.
const PERIODS_OF_SHAPE: f64 = 2.0;
/// In variances of the noise: a mean square miss that noise alone does not reach.
const MISS_OF_NOISE: f64 = 2.0;

/// The energy of a curve, and what it pays at these prices.
pub(super) fn cost(FeasibleCurve { curve, constraints }: &FeasibleCurve, prices: &[f64]) -> f64 {
    energy(curve) + constraints.iter().zip(prices).map(|(own, price)| price * own.offset.norm_squared()).sum::<f64>()
}

/// The weight of |offset|² for each constraint of the fairest curve.
pub(super) fn prices(corridor: &Corridor, FeasibleCurve { curve, constraints }: &FeasibleCurve) -> Vec<f64> {
    let widths: Vec<f64> = curve.space.pieces.iter().map(|basis| basis.width).collect();
    let square = corridor.tolerance.powi(2);
    let of_misses = density_of_misses(corridor, constraints, widths.iter().sum());
    let density = |piece: usize| energy_of_piece(curve, piece) / widths[piece] + of_misses;
    let length = |piece: usize| (square / (PRICE * density(piece))).powf(1.0 / 6.0);
    let mut lengths: Vec<f64> = (0..widths.len()).map(length).collect();
    let steps = if corridor.is_closed() { 2 * widths.len() } else { widths.len() - 1 };
    let onwards = (0..steps).map(|k| [k % widths.len(), (k + 1) % widths.len()]);
    for [from, to] in onwards.clone().chain(onwards.rev().map(|[to, from]| [from, to])) {
        lengths[to] = lengths[to].min(lengths[from] + GROWTH * widths[from].midpoint(widths[to]));
    }

    // Between samples the polyline is only a guess, and draws nothing to it.
    let points = corridor.points().len();
    let priced = if corridor.provenance == Provenance::Drawn { constraints.len() } else { points };
    let mut counts = vec![0; widths.len()];
    constraints[..priced].iter().for_each(|constraint| counts[constraint.place.piece] += 1);
    let price = |k: usize| {
        let piece = constraints[k].place.piece;
        let stands_for = match counts[piece] {
            1 if k < points => corridor.spacing(k),
            count => widths[piece] / f64::from(count),
        };
        stands_for * square / lengths[piece].powi(6)
    };
    (0..constraints.len()).map(|k| if k < priced { price(k) } else { 0.0 }).collect()
}

/// The density of energy that the misses of a curve of this length count with.
fn density_of_misses(corridor: &Corridor, constraints: &[Constraint], length: f64) -> f64 {
    // A bend that starts from a straight is no arc.
    if corridor.has_straight_beside() {
        return 0.0;
    }
    let points = corridor.points();
    let squares: f64 = constraints[..points.len()].iter().map(|own| (own.offset * own.limit).norm_squared()).sum();
    let of_noise = scatter(points, corridor.dim).powi(2) * (corridor.dim.count() - 1) as f64;
    (squares / points.len() as f64 - MISS_OF_NOISE * of_noise).max(0.0) * (TAU * PERIODS_OF_SHAPE / length).powi(6)
}
