//! Telling a corner from a tight bend, among dense samples with noise.
//!
//! Over their chord, the samples at a bend have the heights of a cubic. Those at a corner need a term in |x| too.

use nalgebra::{Matrix5, Vector5};

use crate::base::geometry::Vec3;

/// The term in |x| of the least squares.
pub(super) struct Kink {
    /// In radians: the turn that it makes.
    pub turn: f64,
    /// Its coefficient, in standard errors.
    pub significance: f64,
    /// The rms distance of the samples from the fit.
    pub misfit: f64,
}

impl Kink {
    /// At the apex of samples that come in one unit direction and go in another. `None` if they are too few to tell.
    pub fn fitted(samples: &[Vec3], apex: Vec3, [coming, going]: [Vec3; 2], noise: f64) -> Option<Self> {
        let (along, across) = ((coming + going).try_normalize(0.0)?, (going - coming).try_normalize(0.0)?);
        let width = (samples[samples.len() - 1] - samples[0]).norm();
        let (mut gram, mut moments, mut squares) = (Matrix5::zeros(), Vector5::zeros(), 0.0);
        for sample in samples {
            let [x, height] = [along, across].map(|axis| (sample - apex).dot(&axis) / width);
            let terms = Vector5::new(x.abs(), 1.0, x, x * x, x * x * x);
            gram += terms * terms.transpose();
            moments += terms * height;
            squares += height * height;
        }
        let freedom = samples.len().checked_sub(moments.len()).filter(|&count| count > 0)?;
        let inverse = gram.try_inverse()?;
        let coefficients = inverse * moments;
        // Distances are across the sides, which are steep in this frame if the turn is sharp.
        let scale = width * along.dot(&going);
        let misfit = scale * ((squares - coefficients.dot(&moments)).max(0.0) / freedom as f64).sqrt();
        let error = misfit.max(noise) / scale * inverse.m11.sqrt();
        Some(Self { turn: 2.0 * coefficients.x.atan(), significance: coefficients.x / error, misfit })
    }
}
