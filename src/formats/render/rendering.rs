//! The choice among them.

use super::{arcs, cubic, polyline};
use crate::base::error::Result;
use crate::base::geometry::{Bounds, Conic, Curve};
use crate::base::limits;
use crate::formats::item::{Primitive, Trace};

/// Default tolerances, as shares of a gap's length. Arcs and chords converge too slowly for the first.
const CUBIC_TOLERANCE: f64 = 1e-6;
const MACHINE_TOLERANCE: f64 = 1e-4;
/// No default is finer than this share of the coordinates.
const ROUNDING: f64 = 256.0 * f64::EPSILON;

/// The kind of piece that curves are written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rendering {
    /// Splines are cubics. Lines, arcs, ellipses and polylines stay what they are.
    Cubic,
    /// The spline itself, at its own degree.
    Exact,
    /// Tangent arcs and lines.
    Arcs,
    /// Straight segments.
    Polyline,
}

impl Rendering {
    pub(crate) fn default_tolerance(self, length: f64, bounds: &Bounds) -> f64 {
        let share = if matches!(self, Self::Arcs | Self::Polyline) { MACHINE_TOLERANCE } else { CUBIC_TOLERANCE };
        (share * length).max(ROUNDING * bounds.magnitude())
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Cubic => "a cubic",
            Self::Exact => "it is",
            Self::Arcs => "arcs and lines",
            Self::Polyline => "a polyline",
        }
    }
}

/// A way of writing curves.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    pub rendering: Rendering,
    pub tolerance: f64,
}

impl Style {
    /// Whether the trace can be written without approximation.
    pub fn holds(&self, trace: &Trace) -> bool {
        let curve = &trace.curve;
        let is_polynomial = curve.weights().is_none();
        match self.rendering {
            Rendering::Exact => true,
            Rendering::Polyline => curve.degree() <= 1,
            Rendering::Arcs => curve.is_lines_and_arcs(),
            // CAD programs that ignore weights would show the arcs in a path as parabolas.
            Rendering::Cubic if trace.primitive == Primitive::Path && !is_polynomial => {
                curve.is_lines_and_arcs() || Conic::of_all(&curve.beziers().collect::<Vec<_>>()).is_some()
            }
            Rendering::Cubic => curve.degree() <= 3,
        }
    }

    pub fn apply(&self, trace: &Trace) -> Result<Trace> {
        let Trace { curve, primitive, .. } = trace;
        let with =
            |curve: Curve, primitive: Primitive| Trace { curve, primitive, layer: trace.layer.clone(), ..*trace };
        let is_spline = matches!(primitive, Primitive::Spline | Primitive::List);
        // Some programs show no spline of a degree below 3, and raising it is exact.
        let is_too_low = curve.weights().is_none() && (curve.degree() == 2 || (curve.degree() == 1 && is_spline));
        let has_room = 3 * curve.points().len() <= limits::POINTS;
        Ok(match self.rendering {
            _ if curve.degree() == 0 => trace.clone(),
            Rendering::Cubic if (is_too_low && has_room) || !self.holds(trace) => {
                with(cubic::cubic_spline(curve, self.tolerance)?, Primitive::Spline)
            }
            Rendering::Cubic | Rendering::Exact => trace.clone(),
            Rendering::Polyline if self.holds(trace) => {
                with(curve.clone(), if is_spline { Primitive::Polyline } else { *primitive })
            }
            Rendering::Polyline => with(polyline::polyline(curve, self.tolerance)?, Primitive::Polyline),
            Rendering::Arcs if self.holds(trace) && !is_spline => trace.clone(),
            Rendering::Arcs => with(arcs::arcs(curve, self.tolerance)?, Primitive::Segments),
        })
    }
}
