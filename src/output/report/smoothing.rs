//! What `smooth` found, as text.

use std::fmt::{self, Display, Formatter};

use super::text::field;
use crate::base::decimal::significant;
use crate::base::geometry::Point;
use crate::fit::FairCurve;
use crate::tools::smooth::Smoothed;

/// The text names so many corners.
const MOST_CORNERS: usize = 20;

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
