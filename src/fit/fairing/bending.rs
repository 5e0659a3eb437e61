//! The energy that is made least: ∫ κ_s² + κ²τ² ds.

use nalgebra::Matrix3;

use super::step::StepSquares;
use crate::base::geometry::{Dim, Vec3};
use crate::fit::quintic::Quintic;
use crate::fit::scatter::normals;

/// The first three derivatives at a place.
#[derive(Clone, Copy)]
pub(super) struct Derivatives([Vec3; 3]);

impl Derivatives {
    pub fn at(curve: &Quintic, piece: usize, t: f64) -> Self {
        Self([1, 2, 3].map(|order| curve.on_piece(piece, t, order)))
    }

    pub fn speed(self) -> f64 {
        self.0[0].norm()
    }

    /// Along the binormal, with the curvature as its length.
    pub fn curvature(self) -> Vec3 {
        self.0[0].cross(&self.0[1]) / self.speed().powi(3)
    }

    /// κ_s N + κτ B, times the root of the speed, so that its square is the energy by the parameter.
    pub fn change(self) -> Vec3 {
        let [velocity, acceleration, jerk] = self.0;
        let speed2 = velocity.norm_squared();
        let lagged = jerk - acceleration * (3.0 * velocity.dot(&acceleration) / speed2);
        (lagged - velocity * (velocity.dot(&lagged) / speed2)) / (speed2 * speed2.sqrt().sqrt())
    }

    /// The derivatives of that by each of the three, but for their parts along the curve.
    fn slopes(self) -> [Matrix3<f64>; 3] {
        let [velocity, acceleration, jerk] = self.0;
        let speed2 = velocity.norm_squared();
        let scale = (speed2 * speed2.sqrt().sqrt()).recip();
        let lag = velocity.dot(&acceleration) / speed2;
        let lagged = jerk - acceleration * (3.0 * lag);
        let by_velocity = acceleration * (acceleration - velocity * (2.0 * lag)).transpose() * 3.0
            + Matrix3::identity() * velocity.dot(&lagged)
            + lagged * velocity.transpose() * 2.5;
        let by_acceleration = Matrix3::identity() * lag + acceleration * velocity.transpose() / speed2;
        [by_velocity * (-scale / speed2), by_acceleration * (-3.0 * scale), Matrix3::identity() * scale]
    }
}

pub(super) fn energy_of_piece(curve: &Quintic, piece: usize) -> f64 {
    let nodes = curve.space.pieces[piece].nodes();
    nodes.map(|node| node.weight * Derivatives::at(curve, piece, node.place).change().norm_squared()).sum()
}

pub(super) fn energy(curve: &Quintic) -> f64 {
    (0..curve.space.pieces.len()).map(|piece| energy_of_piece(curve, piece)).sum()
}

/// Gauss and Newton's model of a piece's energy.
pub(super) fn ask_for_less(squares: &mut StepSquares, curve: &Quintic, piece: usize, dim: Dim) {
    let basis = &curve.space.pieces[piece];
    for node in basis.nodes() {
        let own = Derivatives::at(curve, piece, node.place);
        let (change, slopes) = (own.change(), own.slopes());
        let shares = [1, 2, 3].map(|order| basis.at(node.place, order));
        for normal in normals(own.0[0].normalize(), dim).map(|normal| normal * node.weight.sqrt()) {
            let pulls = slopes.map(|slope| slope.tr_mul(&normal));
            squares.ask(piece, |j| (0..3).map(|k| pulls[k] * shares[k][j]).sum(), -change.dot(&normal));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_helix_changes_by_its_curvature_times_its_torsion() {
        // (2 cos u, 2 sin u, u) at u = t + t², t = 0, has κ = 2/5 and τ = 1/5.
        let [first, second, third] = [Vec3::new(0.0, 2.0, 1.0), Vec3::new(-2.0, 0.0, 0.0), Vec3::new(0.0, -2.0, 0.0)];
        let own = Derivatives([first, second + first * 2.0, third + second * 6.0]);
        assert!((own.change().norm() / own.speed().sqrt() - 2.0 / 25.0).abs() < 1e-15);
    }

    #[test]
    fn the_slopes_are_those_of_finite_differences() {
        let own = Derivatives([Vec3::new(1.0, 0.4, -0.3), Vec3::new(0.2, -0.9, 0.5), Vec3::new(0.7, 0.3, 1.1)]);
        let nudge = Vec3::new(0.3, -0.5, 0.8) * 1e-6;
        for (k, slope) in own.slopes().iter().enumerate() {
            let [ahead, behind] = [nudge, -nudge].map(|nudge| {
                let mut moved = own;
                moved.0[k] += nudge;
                moved.change()
            });
            assert!(((ahead - behind) / 2.0 - slope * nudge).cross(&own.0[0]).norm() < 1e-13, "{k}");
        }
    }
}
