//! Symmetries that carry a minimum into others as good, and the unknowns to hold so that they cannot.

use nalgebra::DMatrix;

use super::program::CurveProgram;
use crate::algebra::expr::Symbol;
use crate::base::geometry::{Axis, Dim};
use crate::base::number::{Double, Number, Real};
use crate::calculus::generator::Generator;
use crate::engine::case::{Case, Symmetry};
use crate::engine::model::Held;
use crate::engine::roots::starts::scattered;
use crate::numerics::Program;

/// A curve this many legs from the given one is special in no way.
const JITTER: f64 = 0.05;
/// In double-doubles, a rate below this share of its terms is zero.
const STILL: f64 = 1e-22;
/// Eigenvalues of the matrix of rates, which has entries of about 1, are zero below this.
const NULL: f64 = 1e-11;
/// A motion that adds less than this share to the others moves the curve in no new way.
const NOTHING_NEW: f64 = 1e-4;

/// The combinations of the [similarities](Generator::similarities) that change neither L nor the chosen constraints.
#[derive(Clone, Debug, Default)]
pub(super) struct Symmetries(Vec<Vec<f64>>);

impl Symmetries {
    /// `counts` says which of the stated constraints count.
    pub fn of(case: Case, x: &[f64], counts: impl Fn(usize) -> bool) -> Self {
        let formulation = &case.model.formulation;
        let may_turn = case.symmetry == Symmetry::Exact
            || (case.symmetry == Symmetry::InFloats && formulation.dim() == Dim::Three);
        if formulation.has_fixed_ends && !may_turn {
            return Self::default();
        }

        let motions = Generator::similarities(formulation.dim());
        let mut gram = DMatrix::<f64>::zeros(motions.len(), motions.len());
        let mut program = CurveProgram::<Double>::new(case, case.model.first_selection(), x);
        let mut random = fastrand::Rng::with_seed(14);
        // With L alone each curve gives one equation for the motions, and there must be more of those than of them.
        for _ in 0..=motions.len() {
            let mut generic = scattered(case, x, formulation.legs(JITTER), &mut random);
            generic[formulation.unknowns.shaping()..].copy_from_slice(&x[formulation.unknowns.shaping()..]);
            let velocities: Vec<_> = motions.iter().map(|&motion| velocity(case, &generic, motion)).collect();
            let at = program.unforced(&generic);

            let mut add = |gradient: &mut dyn Iterator<Item = (usize, &Double)>| {
                let gradient: Vec<_> = gradient.collect();
                let rates = DMatrix::from_iterator(motions.len(), 1, velocities.iter().map(|v| rate(&gradient, v)));
                let size = rates.amax();
                if size != 0.0 {
                    gram += (&rates / size) * (rates.transpose() / size);
                }
            };
            add(&mut at.quadratic.gradient.iter().enumerate());
            let kinds = program.kinds().iter().enumerate();
            kinds.filter(|(_, kind)| counts(kind.group)).for_each(|(i, _)| add(&mut at.rows.row(i)));
        }
        if !gram.iter().all(|entry| entry.is_finite()) {
            return Self::default();
        }

        let floor = NULL * gram.amax().max(1.0).sqrt();
        let eigen = gram.symmetric_eigen();
        let null = eigen.eigenvalues.iter().zip(eigen.eigenvectors.column_iter()).filter(|(value, _)| **value < floor);
        Self(null.map(|(_, vector)| vector.iter().copied().collect()).collect())
    }

    /// Whether moving the curve along this axis is one of them.
    pub fn shifts(&self, axis: Axis) -> bool {
        self.0.iter().map(|combination| combination[axis as usize].powi(2)).sum::<f64>() > 1.0 - NOTHING_NEW
    }

    /// One unknown for each, where it moves the curve most. With `holds_phase`, one more keeps a closed
    /// curve's points from creeping round it.
    pub fn held(&self, case: Case, x: &[f64], holds_phase: bool) -> Vec<Held> {
        if self.0.is_empty() && !holds_phase {
            return Vec::new();
        }
        let motions = Generator::similarities(case.model.formulation.dim());
        let velocities: Vec<_> = motions.iter().map(|&motion| velocity(case, x, motion)).collect();
        let combined = |combination: &Vec<f64>| -> Vec<f64> {
            (0..x.len())
                .map(|j| velocities.iter().zip(combination).map(|(v, share)| v[j].to_f64() * share).sum())
                .collect()
        };

        // Gaussian elimination, with the largest entry of each motion as its pivot.
        let mut done: Vec<(usize, Vec<f64>)> = Vec::new();
        for mut motion in self.0.iter().map(combined).chain(holds_phase.then(|| creep(case, x))) {
            for (pivot, other) in &done {
                let share = motion[*pivot] / other[*pivot];
                motion.iter_mut().zip(other).for_each(|(part, other)| *part -= share * other);
            }
            let largest = (0..x.len()).max_by(|&a, &b| motion[a].abs().total_cmp(&motion[b].abs()));
            done.extend(largest.filter(|&j| motion[j].abs() > NOTHING_NEW * case.instance.length).map(|j| (j, motion)));
        }
        done.into_iter().map(|(unknown, _)| Held { unknown, value: x[unknown] }).collect()
    }
}

/// The rate of a function with this gradient, or zero if that is rounding.
fn rate(gradient: &[(usize, &Double)], velocity: &[Double]) -> f64 {
    let terms = gradient.iter().map(|&(j, &slope)| slope * velocity[j]);
    let sum = terms.clone().fold(Double::zero(), |sum, term| sum + term).to_f64();
    if sum.abs() <= STILL * terms.map(|term| term.to_f64().abs()).sum::<f64>() { 0.0 } else { sum }
}

/// The change of each unknown. It is about the unit of length, and turns and growth are about the instance's centre.
fn velocity(case: Case, x: &[f64], generator: Generator) -> Vec<Double> {
    let unknowns = &case.model.formulation.unknowns;
    let offset = |m: i32, axis: Axis| {
        let own = unknowns.position(Symbol::Coordinate(m, axis));
        own.map_or(Double::zero(), |j| Double::from_f64(x[j]) - Double::from_f64(case.instance.centre[axis as usize]))
    };
    let part = |unknown: &Symbol| match (*unknown, generator) {
        (Symbol::Coordinate(_, axis), Generator::Translation(_)) => {
            generator.velocity([Double::zero(); 3])[axis as usize] * Double::from_f64(case.instance.length)
        }
        (Symbol::Coordinate(m, axis), _) => generator.velocity(Axis::ALL.map(|own| offset(m, own)))[axis as usize],
        _ => Double::zero(),
    };
    unknowns.symbols().iter().map(part).collect()
}

/// Each point moving towards the next, by a radian of a circle's turn.
fn creep(case: Case, x: &[f64]) -> Vec<f64> {
    let formulation = &case.model.formulation;
    let at = |m: i32, axis| {
        formulation.unknowns.position(Symbol::Coordinate(formulation.space.wrapped(m), axis)).map(|j| x[j])
    };
    let part = |unknown: &Symbol| match *unknown {
        Symbol::Coordinate(m, axis) => {
            Some((at(m + 1, axis)? - at(m - 1, axis)?) * f64::from(formulation.n()) / (4.0 * std::f64::consts::PI))
        }
        _ => None,
    };
    formulation.unknowns.symbols().iter().map(|unknown| part(unknown).unwrap_or(0.0)).collect()
}
