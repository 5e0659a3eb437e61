//! Counting independent equations by the rank of the Jacobian at generic points.

use super::Linear;
use super::echelon::{Echelon, Remainder};
use crate::base::number::{Double, Number, Real};

/// Two precisions that differ by this share of an entry have only rounding noise there.
const DISAGREE: f64 = 1e-3;
/// In elimination with 31 digits, an entry this much smaller than what made it is noise.
const ELIMINATION_NOISE: f64 = 1e-21;
/// Remainders at two points that are this close are one constant.
const SAME_CONSTANT: f64 = 1e-9;

/// What an equation adds to those before it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Row {
    Independent,
    /// It is zero for all values of the unknowns.
    Zero,
    Dependent,
    /// It is this constant, by itself or less a combination of the others.
    Impossible {
        constant: f64,
    },
    /// It is independent, but the others already fix every unknown.
    Surplus,
}

#[derive(Clone, Debug)]
pub(crate) struct Rank {
    pub rank: usize,
    pub rows: Vec<Row>,
    /// A choice of unknowns that the equations leave free.
    pub free: Vec<usize>,
}

impl Rank {
    /// From the system at one point, worked out in two precisions. An entry on which they disagree
    /// is rounding noise, and so is really zero. `columns[j]` is the turn of unknown j to get a pivot.
    /// `None` if the system is not defined there.
    pub fn at(mut fine: Linear<Double>, coarse: Linear<f64>, scales: &[f64], columns: &[usize]) -> Option<Self> {
        let mut is_finite = true;
        let mut clean = |fine: &mut Double, coarse: f64| {
            is_finite &= coarse.is_finite() && fine.to_f64().is_finite();
            if (fine.to_f64() - coarse).abs() > DISAGREE * coarse.abs() {
                *fine = Double::zero();
            }
            fine.to_f64() != 0.0
        };
        for (i, (row, other)) in fine.rows.iter_mut().zip(coarse.rows).enumerate() {
            let mut others = other.iter().map(|entry| entry.1);
            row.retain_mut(|entry| clean(&mut entry.1, others.next().unwrap_or(0.0)));
            clean(&mut fine.residual[i], coarse.residual[i]);
        }
        if !is_finite {
            return None;
        }

        let (echelon, remainders) = Echelon::of(&fine, &fine.residual, scales, columns, ELIMINATION_NOISE);

        let rank =
            remainders.iter().filter(|remainder| remainder.is_none()).count().saturating_sub(2 * fine.pairs.len());
        let classify = |(row, remainder): (&Vec<_>, &Option<Remainder>)| match remainder {
            None => Row::Independent,
            Some(left) if left.right == 0.0 && row.is_empty() => Row::Zero,
            Some(left) if left.right == 0.0 => Row::Dependent,
            Some(_) if rank == scales.len() && !row.is_empty() => Row::Surplus,
            Some(left) => Row::Impossible { constant: left.right },
        };
        let rows = fine.rows.iter().zip(&remainders).map(classify).collect();
        Some(Self { rank, rows, free: (0..scales.len()).filter(|&j| !echelon.has_pivot(columns[j])).collect() })
    }

    pub fn is_full(&self) -> bool {
        self.free.is_empty() && self.rows.iter().all(|row| *row == Row::Independent)
    }

    /// Combines two points. The higher rank is the generic one, and a remainder is a constant only
    /// if it is the same at both.
    pub fn with(self, other: Self) -> Self {
        let (mut best, other) = if other.rank > self.rank { (other, self) } else { (self, other) };
        for (row, other) in best.rows.iter_mut().zip(other.rows) {
            match (*row, other) {
                (Row::Impossible { constant: a }, Row::Impossible { constant: b })
                    if (a - b).abs() <= SAME_CONSTANT * a.abs() => {}
                (Row::Zero, Row::Zero) => {}
                (Row::Impossible { .. } | Row::Zero, _) => *row = Row::Dependent,
                _ => {}
            }
        }
        best
    }
}
