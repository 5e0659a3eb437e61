//! What is said of the samples beside the answer.

use crate::base::geometry::{Point, Side, Vec3};
use crate::fit::scatter::{UnitBall, median, roughness};

/// A fit is poor if its rms distance, or the mean step back of the samples, is over this share of the radius of the samples.
const LARGE_SHARE: f64 = 0.1;
/// Distances under this share are rounding.
const EXACT_SHARE: f64 = 1e-4;
/// Otherwise it is poor if the rms is so many times what the scatter explains, which takes so many samples to tell.
const TIMES_SCATTER: f64 = 4.0;
const SAMPLES_FOR_SCATTER: usize = 20;
/// Or if one sample is so many times as far as the median and the noise. Of a million with normal noise, none is.
const TIMES_MEDIAN: f64 = 8.0;
/// But only if it is off by this share of the radius too, since real noise comes in bursts.
const STRAY_SHARE: f64 = 0.02;

#[derive(Clone, Debug, Default, serde::Serialize)]
pub(crate) struct SampleReport {
    left: Option<SideFit>,
    right: Option<SideFit>,
}

/// How one list of samples lies to its curve.
#[derive(Clone, Debug, serde::Serialize)]
pub(super) struct SideFit {
    #[serde(skip)]
    samples: Vec<Point>,
    #[serde(rename = "samples")]
    count: usize,
    rms: f64,
    farthest: f64,
    /// The estimated standard deviation across the curve.
    noise: f64,
    warning: Option<&'static str>,
}

impl SampleReport {
    pub(super) fn set(&mut self, side: Side, fit: SideFit) {
        *(if side == Side::Left { &mut self.left } else { &mut self.right }) = Some(fit);
    }

    pub fn samples(&self) -> impl Iterator<Item = Point> {
        self.left.iter().chain(&self.right).flat_map(|fit| fit.samples.iter().copied())
    }

    pub fn notes(&self) -> Vec<String> {
        let sides = Side::BOTH.into_iter().zip([&self.left, &self.right]);
        sides.filter_map(|(side, fit)| Some(fit.as_ref()?.note(side))).collect()
    }
}

/// The mean, over all steps, of how far each goes against the one before.
fn backtracking(samples: &[Vec3]) -> f64 {
    let back = |w: &[Vec3]| (-(w[2] - w[1]).dot(&(w[1] - w[0]).normalize())).max(0.0);
    samples.windows(3).map(back).sum::<f64>() / samples.len() as f64
}

impl SideFit {
    /// From the distance of each sample to the curve.
    pub fn new(samples: Vec<Point>, distances: &[f64], noise: f64) -> Self {
        let rms = (distances.iter().map(|distance| distance * distance).sum::<f64>() / distances.len() as f64).sqrt();
        let farthest = distances.iter().copied().fold(0.0, f64::max);
        let size = UnitBall::around(&samples).radius;
        let mut distinct: Vec<Vec3> = samples.iter().map(|sample| sample - samples[0]).collect();
        distinct.dedup();
        let are_many = distinct.len() >= SAMPLES_FOR_SCATTER;
        let warning = if rms > LARGE_SHARE * size || (are_many && backtracking(&distinct) > LARGE_SHARE * size) {
            Some("Are they in their order along one curve?")
        } else if farthest <= EXACT_SHARE * size {
            None
        } else if farthest > (TIMES_MEDIAN * median(distances.to_vec()).max(noise)).max(STRAY_SHARE * size) {
            Some("Is there a stray sample, or a corner?")
        } else if are_many && rms > TIMES_SCATTER * roughness(&distinct) + EXACT_SHARE * size {
            Some("That is more than their noise explains.")
        } else {
            None
        };
        Self { count: samples.len(), samples, rms, farthest, noise, warning }
    }

    fn note(&self, side: Side) -> String {
        let Self { count, rms, farthest, .. } = self;
        let name = side.name();
        let figures = format!("{count} samples, which lie {rms:.2e} from the curve (rms), and at most {farthest:.2e}");
        match self.warning {
            None => format!("The {name} curve is fitted to {figures}."),
            Some(warning) => format!("Warning: the {name} curve is a poor fit to its {figures}. {warning}"),
        }
    }
}
