//! Sampling a curve for a picture, and its curvature comb.

use crate::base::geometry::{Curve, Point, Vec3};

/// A run is sampled only this far along, since at its last knot the next piece takes over.
const JUST_BEFORE_END: f64 = 1.0 - 1e-9;

/// Curvature times the size of the curve: a flatter curve gets shorter teeth, so that rounding does not show.
const FAINT_CURVATURE: f64 = 0.05;

/// In typical teeth.
const LONGEST_TOOTH: f64 = 1.6;

/// The pieces of a curve, or at most `most` runs of them, each as parameters to sample at.
pub(super) fn runs(curve: &Curve, most: usize, samples: usize) -> Vec<Vec<f64>> {
    let pieces: Vec<_> = curve.pieces().collect();
    let runs = pieces.chunks(pieces.len().div_ceil(most).max(1));
    let steps = (samples / runs.len().max(1)).max(2);
    let sample = |run: &[(f64, f64)]| {
        let (from, to) = (run[0].0, run[run.len() - 1].1);
        (0..=steps).map(|k| from + (to - from) * (k as f64 / steps as f64).min(JUST_BEFORE_END)).collect()
    };
    runs.map(sample).collect()
}

#[derive(Clone, Copy)]
pub(super) struct Tooth {
    pub foot: Point,
    curvature: Vec3,
}

/// At these parameters, wherever the curve has a curvature.
pub(super) fn teeth(curve: &Curve, run: &[f64]) -> Vec<Tooth> {
    let tooth = |&t: &f64| Some(curve.jet(t)).map(|jet| Tooth { foot: jet.point, curvature: jet.curvature() });
    run.iter().filter_map(tooth).filter(|tooth| tooth.curvature.norm().is_finite()).collect()
}

/// Teeth are in proportion to the curvature, but a spike is cut short so that the rest shows.
#[derive(Clone, Copy)]
pub(super) struct CombScale {
    /// A tooth of this curvature has this length.
    typical: f64,
    reach: f64,
}

impl CombScale {
    /// For these teeth, on a curve of this size.
    pub fn of<'a>(teeth: impl Iterator<Item = &'a Tooth>, size: f64) -> Self {
        let mut curvatures: Vec<f64> = teeth.map(|tooth| tooth.curvature.norm()).collect();
        curvatures.sort_by(f64::total_cmp);
        let typical = curvatures.get(curvatures.len() * 19 / 20).map_or(0.0, |&k| k).max(FAINT_CURVATURE / size);
        Self { typical, reach: (0.14 * size).min(1.2 / typical).max(0.07 * size) }
    }

    /// That of the middle curve, when they are ordered by how much they bend.
    pub fn median(mut scales: Vec<Self>) -> Option<Self> {
        scales.sort_by(|a, b| a.typical.total_cmp(&b.typical));
        scales.get(scales.len().checked_sub(1)? / 2).copied()
    }

    pub fn length_per_curvature(self) -> f64 {
        self.reach / self.typical
    }

    /// Teeth stop growing here.
    pub fn most_curvature(self) -> f64 {
        LONGEST_TOOTH * self.typical
    }

    pub fn cuts(self, tooth: Tooth) -> bool {
        tooth.curvature.norm() > self.most_curvature()
    }

    pub fn ends(self, Tooth { foot, curvature }: Tooth) -> [Point; 2] {
        [foot, foot - curvature.cap_magnitude(self.most_curvature()) * self.length_per_curvature()]
    }
}
