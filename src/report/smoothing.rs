//! What `smooth` found, as text and as JSON.

use std::fmt::{self, Display, Formatter};

use serde_json::{Value, json};

use super::digits::significant;
use super::text::field;
use crate::geometry::Point;
use crate::sampled::FairCurve;
use crate::smoothing::Smoothed;
use crate::verdict::Status;

/// The text names so many corners.
const MOST_CORNERS: usize = 20;

impl Smoothed {
    fn status(&self) -> Status {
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

impl Display for Smoothed {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        field(f, "status", [self.status().name()])?;
        let Some(FairCurve { curve, corners, figures }) = &self.fair else { return Ok(()) };
        let closed = if self.outline.is_closed { "closed, " } else { "" };
        let (dim, degree, count) = (curve.dim(), curve.degree(), curve.points().len());
        field(f, "spline", [format!("{dim}, {closed}degree {degree}, {count} control points")])?;
        let [deviation, stray] = [figures.deviation, figures.stray].map(|distance| significant(distance, 4));
        field(
            f,
            "deviation",
            [format!("{deviation} from the points to the curve, {stray} from the curve to their polyline")],
        )?;
        field(f, "variation", [significant(figures.variation, 6)])?;
        field(f, "length", [significant(figures.length, 8)])?;
        field(f, "peak curvature", [significant(figures.peak_curvature, 5)])?;
        field(f, "inflections", [figures.inflections])?;
        let corner = |point: &Point| {
            format!("({})", point.iter().take(dim.count()).map(|&x| significant(x, 8)).collect::<Vec<_>>().join(", "))
        };
        let rest = match corners.len() {
            0 => Some("none".into()),
            count => (count > MOST_CORNERS).then(|| format!("and {} more", count - MOST_CORNERS)),
        };
        field(f, "corners", corners.iter().take(MOST_CORNERS).map(corner).chain(rest))
    }
}
