//! What a file says about the size of its coordinates.

use svgtypes::{AspectRatio, Length, ViewBox};

/// Units that differ by this share are the same, since files round their page sizes.
pub(super) const SAME_UNIT: f64 = 1e-6;

pub(super) const INCH: f64 = 25.4;

/// The attributes that place an SVG's coordinates on its page.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Page {
    pub view_box: Option<ViewBox>,
    pub width: Option<Length>,
    pub height: Option<Length>,
    pub aspect: AspectRatio,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Units {
    /// The length of one unit along x.
    pub millimetres: Option<f64>,
    /// How many times longer a unit is along y, if an SVG's page stretches it.
    pub stretch: Option<f64>,
    /// DXF's `$MEASUREMENT`: whether patterns of lines and hatches are metric.
    pub is_metric: Option<bool>,
    pub page: Option<Page>,
}

impl Units {
    pub fn is(&self, millimetres: f64) -> bool {
        self.millimetres.is_some_and(|own| (own / millimetres - 1.0).abs() < SAME_UNIT)
    }
}

/// Which way the y axis of the input points on a page.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Upright {
    #[default]
    YUp,
    YDown,
}
