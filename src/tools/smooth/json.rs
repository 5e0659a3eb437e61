//! What `smooth` found, as JSON.

use serde_json::{Value, json};

use super::smoothed::Smoothed;
use crate::base::geometry::Point;
use crate::engine::status::Status;

impl Smoothed {
    pub(crate) fn status(&self) -> Status {
        if self.fair.is_some() { Status::Solved } else { Status::NoRoot }
    }

    /// The object that `varicurve smooth --json` prints.
    pub fn to_json(&self) -> String {
        let point = |point: &Point| Value::from(&point.coords.as_slice()[..self.outline.dim.count()]);
        let fair = self.fair.as_ref();
        let (curve, figures) = (fair.map(|fair| &fair.curve), fair.map(|fair| fair.figures));
        let report = json!({
            "format": 1,
            "status": self.status().name(),
            "degree": curve.map(|curve| curve.degree()),
            "knots": curve.map(|curve| curve.knots()),
            "control_points": curve.map(|curve| curve.control_points().collect::<Vec<_>>()),
            "closed": self.outline.is_closed,
            "corners": fair.map(|fair| fair.corners.iter().map(point).collect::<Vec<_>>()),
            "deviation": figures.map(|own| own.deviation),
            "stray": figures.map(|own| own.stray),
            "value": figures.map(|own| own.variation),
            "length": figures.map(|own| own.length),
            "peak_curvature": figures.map(|own| own.peak_curvature),
            "inflections": figures.map(|own| own.inflections),
            "notes": self.notes,
        });
        report.to_string()
    }
}
