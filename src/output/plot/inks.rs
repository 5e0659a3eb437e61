//! The look of each part of a picture, which the legend repeats.

use super::view::Spot;

/// Colours that stay apart for most kinds of colour blindness (Okabe and Ito).
pub(super) const PIECES: [&str; 2] = ["#0072b2", "#d55e00"];
pub(super) const SAMPLE: &str = "#e69f00";
pub(super) const COMB: &str = "#7cc7a9";
pub(super) const NEIGHBOUR_COMB: &str = "#dcdcdc";
pub(super) const OBSTACLE: &str = "#e9e2d4";
pub(super) const OBSTACLE_EDGE: &str = "#a89a7c";
pub(super) const TEXT: &str = "#222";
pub(super) const FAINT_TEXT: &str = "#555";

pub(super) const NEIGHBOUR: &str = "stroke=\"#222\" stroke-width=\"2.2\"";
pub(super) const POLYGON: &str = "stroke=\"#777\" stroke-dasharray=\"4 4\"";
pub(super) const CONTROL_POINT: &str = "fill=\"white\" stroke=\"#333\"";

/// Red, green and blue along a family: from indigo through teal to amber, ever lighter.
const RAMP: [[f64; 3]; 3] = [[58.0, 24.0, 112.0], [24.0, 140.0, 141.0], [232.0, 170.0, 20.0]];

/// The colour at this share of the way along a family.
pub(super) fn shade_of(share: f64) -> String {
    let along = if share.is_finite() { share.clamp(0.0, 1.0) } else { 0.0 } * (RAMP.len() - 1) as f64;
    let k = (along as usize).min(RAMP.len() - 2);
    let [red, green, blue] =
        [0, 1, 2].map(|part| (RAMP[k][part] + (RAMP[k + 1][part] - RAMP[k][part]) * (along - k as f64)) as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

pub(super) fn line(colour: &str, width: f64) -> String {
    format!("stroke=\"{colour}\" stroke-width=\"{width}\"")
}

/// A special place on a curve.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Marker {
    Waypoint,
    Contact,
    Corner,
}

impl Marker {
    pub const ALL: [Self; 3] = [Self::Waypoint, Self::Contact, Self::Corner];

    pub fn class(self) -> &'static str {
        ["through", "active", "corner"][self as usize]
    }

    pub fn meaning(self) -> &'static str {
        ["passes through", "a bound is active", "a corner is kept"][self as usize]
    }

    /// Its element, at a place on the page.
    pub fn element(self, class: &str, at: Spot) -> String {
        let (x, y) = (at.x, at.y);
        match self {
            Self::Waypoint => {
                format!("<path class=\"{class}\" d=\"M{x:.2} {:.2}l5 5l-5 5l-5 -5z\" fill=\"#222\"/>", y - 5.0)
            }
            Self::Contact => {
                format!("<circle class=\"{class}\" cx=\"{x:.2}\" cy=\"{y:.2}\" r=\"3.5\" fill=\"#cc0066\"/>")
            }
            Self::Corner => {
                format!("<path class=\"{class}\" d=\"M{:.2} {:.2}h8v8h-8z\" stroke=\"#222\"/>", x - 4.0, y - 4.0)
            }
        }
    }
}
