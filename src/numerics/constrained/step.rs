//! The quadratic model of one step, and a solution of it.

use super::kkt::Kkt;
use super::survey::Magnitudes;
use super::{Expansion, Precise, RowKind, Sense};

/// Minimise g·d + ½ d·(W + shift × metric) d, where each row's c + J d has the row's sense.
pub(super) struct Subproblem<'s, 'a, T> {
    pub at: &'s Expansion<'a, T>,
    pub survey: &'s Magnitudes,
    pub kinds: &'s [RowKind],
    /// Those with which it was expanded.
    pub multipliers: &'s [T],
    pub scales: &'s [f64],
    pub kkt: &'s mut Kkt<T>,
    pub shift: f64,
}

#[derive(Clone, Debug)]
pub(super) struct ModelStep<T> {
    pub change: Vec<T>,
    /// After the whole step.
    pub multipliers: Vec<T>,
    /// c + J d for each row.
    pub rows: Vec<f64>,
    /// Which rows it imposes as equations.
    pub is_active: Vec<bool>,
    /// Whether it meets those exactly, and is the solution if the others hold.
    pub is_exact: bool,
    /// Its largest part, in scales.
    pub size: f64,
}

impl<T: Precise> Subproblem<'_, '_, T> {
    pub fn size(&self, change: &[T]) -> f64 {
        let parts = change.iter().zip(self.scales).map(|(part, scale)| (part.to_f64() / scale).abs());
        parts.fold(0.0, |size, part| if part.is_nan() { f64::INFINITY } else { size.max(part) })
    }

    /// c + J d for each row.
    pub fn linearised(&self, change: &[T]) -> Vec<f64> {
        let rows = &self.at.rows;
        (0..rows.count()).map(|i| (rows.values[i] + rows.dot(i, change)).to_f64()).collect()
    }

    /// Minus the gradient of the Lagrange function, if the multipliers were `others`.
    pub fn force(&self, others: impl Fn(usize) -> T) -> Vec<T> {
        let mut force: Vec<T> = self.at.quadratic.gradient.iter().map(|&slope| T::zero() - slope).collect();
        for (i, &own) in self.multipliers.iter().enumerate() {
            let difference = others(i) - own;
            if difference.to_f64() != 0.0 {
                self.at.rows.add_to(i, &difference, &mut force);
            }
        }
        force
    }

    /// By how much row `i` fails at this value, beyond rounding.
    pub fn failure(&self, i: usize, value: f64) -> f64 {
        let RowKind { sense, group } = self.kinds[i];
        if sense == Sense::Constant {
            0.0
        } else {
            (sense.violation(value) - self.survey.groups[group].rounding).max(0.0)
        }
    }
}
