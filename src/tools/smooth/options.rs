//! What the user may ask of smoothing.

use crate::base::error::{Result, usage};

/// What [`CurveFile::smooth`](crate::CurveFile::smooth) is to do.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SmoothOptions {
    /// How far the curve may be from the given one.
    pub tolerance: f64,
    /// Join the last point to the first.
    pub closed: bool,
    /// End exactly on the first and the last sample, as drawn curves always do.
    pub fix_ends: bool,
    /// The least turn of a corner, in degrees from 1 to 180. The last keeps none.
    pub corner_angle: f64,
    /// The curves to smooth, each by its name or its number from 1. If there are none, all outlines.
    pub pick: Vec<String>,
    /// Leave out samples that are far off the course of those around them. A note names them in any case.
    pub drop_outliers: bool,
}

impl SmoothOptions {
    /// In degrees: sharper than the turns between the samples of a smooth curve, and gentler than a chamfer.
    pub(crate) const USUAL_CORNER_ANGLE: f64 = 40.0;

    /// The usual options, with this tolerance.
    pub fn within(tolerance: f64) -> Self {
        Self {
            tolerance,
            closed: false,
            fix_ends: false,
            corner_angle: Self::USUAL_CORNER_ANGLE,
            pick: Vec::new(),
            drop_outliers: false,
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        if !(self.tolerance.is_finite() && self.tolerance > 0.0) {
            return Err(usage(format!("the tolerance cannot be {}", self.tolerance), "give a positive distance"));
        }
        if !(1.0..=180.0).contains(&self.corner_angle) {
            return Err(usage(
                format!("the corner angle cannot be {}", self.corner_angle),
                "give degrees from 1 to 180",
            ));
        }
        Ok(())
    }
}
