//! Measuring a fair curve, at more places than it was found by.

use super::bending::Derivatives;
use super::corridor::Correspondence;
use super::parts::Part;
use super::start::FeasibleCurve;
use crate::base::geometry::{Dim, rough_gauss_rule};

/// On each piece.
const GAUSS_NODES: usize = 12;
const MEASURED_SITES: usize = 25;
/// Curvature times the size of the outline: under this it is rounding, and has no sign.
const FLAT: f64 = 1e-9;

/// What is measured on a smoothed curve.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct FairFigures {
    /// The farthest that a sample is from the curve.
    pub deviation: f64,
    /// The farthest that the curve is from the polyline.
    pub stray: f64,
    /// ∫ κ_s² + κ²τ² ds.
    pub variation: f64,
    /// The arc length.
    pub length: f64,
    /// The largest curvature, apart from corners.
    pub peak_curvature: f64,
    /// How often the curvature of a plane curve changes sign.
    pub inflections: usize,
}

impl FairFigures {
    /// Those of the parts from one corner to the next, or of a closed curve that has none.
    pub(super) fn of(parts: &[Part], is_closed: bool) -> Self {
        let mut sides = Vec::new();
        let figures = parts.iter().map(|part| Self::of_part(part, &mut sides)).fold(Self::default(), Self::and);
        sides.extend(sides.first().copied().filter(|_| is_closed));
        Self { inflections: sides.windows(2).filter(|pair| pair[0] != pair[1]).count(), ..figures }
    }

    /// All but the inflections. The signs of its curvature are added to `sides`.
    fn of_part(Part { corridor, fair: FeasibleCurve { curve, constraints } }: &Part, sides: &mut Vec<f64>) -> Self {
        let mut figures = Self::default();
        let of_samples = &constraints[..corridor.points().len()];
        // The curve may pass an end sample nearer than it ends. Where it meets a straight there is no sample.
        let distance = |k: usize| {
            let own = corridor.constraint(curve, Correspondence::Sample(k), of_samples[k].place);
            own.offset.norm().min(of_samples[k].offset.norm()) * own.limit
        };
        let [first, last] = corridor.ends.map(|end| usize::from(end.is_tangent()));
        figures.deviation = (first..of_samples.len() - last).map(distance).fold(0.0, f64::max);
        for site in corridor.site_constraints(curve, of_samples, MEASURED_SITES) {
            let Correspondence::Site(guess) = site.correspondence else { continue };
            let point = curve.at_place(site.place, 0).into();
            let leg = corridor.polyline.leg(corridor.polyline.nearest_leg(point, guess, |_| 1.0));
            figures.stray = figures.stray.max(leg.distance(point));
        }

        let rule = rough_gauss_rule(GAUSS_NODES);
        for (piece, basis) in curve.space.pieces.iter().enumerate() {
            for node in &rule {
                let own = Derivatives::at(curve, piece, basis.start + basis.width * node.place);
                figures.variation += basis.width * node.weight * own.change().norm_squared();
                figures.length += basis.width * node.weight * own.speed();
                figures.peak_curvature = figures.peak_curvature.max(own.curvature().norm());
                sides.extend(
                    Some(own.curvature().z).filter(|own| corridor.dim == Dim::Two && own.abs() > FLAT).map(f64::signum),
                );
            }
        }
        figures
    }

    /// Those of two stretches together.
    pub(super) fn and(self, other: Self) -> Self {
        Self {
            deviation: self.deviation.max(other.deviation),
            stray: self.stray.max(other.stray),
            variation: self.variation + other.variation,
            length: self.length + other.length,
            peak_curvature: self.peak_curvature.max(other.peak_curvature),
            inflections: self.inflections + other.inflections,
        }
    }

    pub(super) fn scaled(self, by: f64) -> Self {
        Self {
            deviation: self.deviation * by,
            stray: self.stray * by,
            variation: self.variation / by.powi(3),
            length: self.length * by,
            peak_curvature: self.peak_curvature / by,
            inflections: self.inflections,
        }
    }
}
