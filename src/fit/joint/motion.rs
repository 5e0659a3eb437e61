//! The energy of a fit: how far a point that moves along the curve is from swinging evenly about a centre.
//!
//! ```text
//! stiffness × ∫ |r''' + ω² r'|² + relaxation × |r'' + ω² (r − centre)|² + damping × |r''|²  dt / (1 + relaxation)
//! ```
//!
//! With ω = 0 it runs from the quintic smoothing spline to the cubic one. Without damping, ellipses cost nothing.

use crate::base::geometry::Vec3;
use crate::fit::quintic::{ORDER, Quintic, QuinticSpace};
use crate::numerics::BandedSquares;

/// A faint pull on the position and the velocity, on the scale of the whole curve, gives every curve a cost.
/// Likelihoods need that, and it settles what few samples leave open.
const RIDGE: f64 = 1e-2;

/// In a time whose unit is the mean step between samples.
#[derive(Clone, Copy, Debug)]
pub(super) struct Smoothness {
    pub stiffness: f64,
    /// ω.
    pub frequency: f64,
    pub relaxation: f64,
    pub damping: f64,
}

/// The energy as |R q|², for each coordinate q of the control points as seen from the centre.
pub(super) struct EnergyRoot {
    /// The rows of R, from their diagonal on.
    pub rows: Vec<[f64; ORDER]>,
    /// The same for the centre itself.
    pub centre: f64,
}

impl EnergyRoot {
    pub fn log_volume(&self) -> f64 {
        self.rows.iter().map(|row| row[0].abs().ln()).sum::<f64>() + self.centre.ln()
    }
}

impl Smoothness {
    /// `weights` multiplies the energy of each piece.
    pub fn root(&self, space: &QuinticSpace, weights: &[f64]) -> EnergyRoot {
        let [from, to] = space.domain();
        let whole = 2.0 / (to - from);
        let ridge = RIDGE * (self.relaxation + self.damping + whole * whole).sqrt() * whole;
        let omega2 = self.frequency.powi(2);
        let scale = (self.stiffness / (1.0 + self.relaxation)).sqrt();
        let [relaxation, damping] = [self.relaxation, self.damping].map(f64::sqrt);

        let mut squares = BandedSquares::new(space.points(), ORDER, 0);
        for (first, (piece, weight)) in space.pieces.iter().zip(weights).enumerate() {
            let mut add = |row: nalgebra::Vector6<f64>| squares.row(first).band.copy_from_slice(row.as_slice());
            for node in piece.nodes() {
                let [r0, r1, r2, r3] = [0, 1, 2, 3].map(|order| piece.at(node.place, order));
                let size = scale * (weight * node.weight).sqrt();
                add((r3 + r1 * omega2) * size);
                add((r2 + r0 * omega2) * (size * relaxation));
                add(r2 * (size * damping));
            }
            let (middle, size) = (piece.start + piece.width / 2.0, scale * ridge * (weight * piece.width).sqrt());
            add(piece.at(middle, 1) * size);
            add(piece.at(middle, 0) * (size * whole));
        }
        let rows = squares.triangle().map(|row| std::array::from_fn(|k| row[k])).collect();
        EnergyRoot { rows, centre: scale * ridge * whole.sqrt() }
    }

    /// The mean of the integrand over a piece, without the stiffness and the damping.
    pub fn density(&self, curve: &Quintic, centre: Vec3, piece: usize) -> f64 {
        let omega2 = self.frequency.powi(2);
        let at = |t: f64| {
            let [r0, r1, r2, r3] = [0, 1, 2, 3].map(|order| curve.on_piece(piece, t, order));
            (r3 + r1 * omega2).norm_squared() + self.relaxation * (r2 + (r0 - centre) * omega2).norm_squared()
        };
        let basis = &curve.space.pieces[piece];
        basis.nodes().map(|node| node.weight * at(node.place)).sum::<f64>() / basis.width
    }
}
