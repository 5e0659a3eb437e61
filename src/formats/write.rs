//! Writing curves to a new file, in the coordinates and units of the input.

use std::borrow::Cow;
use std::fmt::Write;
use std::path::Path;

use rustc_hash::FxHashSet;
use serde_json::json;

use super::dxf::{self, DxfVersion};
use super::failure::unreadable;
use super::item::{Trace, ends_at_its_start};
use super::render::{Rendering, Style};
use super::units::Units;
use super::{iges, step, svg};
use crate::base::decimal::significant;
use crate::base::error::{Result, usage};
use crate::base::geometry::{Bounds, Curve, Point, Shape};
use crate::base::limits;

/// A format that curves are written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutputFormat {
    /// Paths of cubics.
    Svg,
    /// ASCII DXF.
    Dxf,
    /// IGES 5.3.
    Iges,
    /// STEP, as a wireframe.
    Step,
    /// The report, with the curves as geomdl reads them.
    Json,
    /// Points along each curve.
    Csv,
}

impl OutputFormat {
    /// The format that the ending of a file's name stands for.
    pub fn of(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("svg") => Ok(Self::Svg),
            Some("dxf") => Ok(Self::Dxf),
            Some("igs" | "iges") => Ok(Self::Iges),
            Some("stp" | "step") => Ok(Self::Step),
            Some("json") => Ok(Self::Json),
            Some("csv") => Ok(Self::Csv),
            _ => Err(unreadable(format!("cannot tell which format to write to {}", path.display()))
                .with_hint("end the name with .svg, .dxf, .step, .iges, .json or .csv")),
        }
    }

    pub(super) fn name(self) -> String {
        format!("{self:?}").to_uppercase()
    }
}

/// How curves go into a file.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// By default curves are cubics in DXF, arcs in its version R12, and else as exact as the format allows.
    pub rendering: Option<Rendering>,
    /// How far what is written may stray from the curve. By default 1e-6 of its length, or 1e-4 for arcs and polylines.
    pub tolerance: Option<f64>,
    /// Of a new DXF file.
    pub dxf_version: Option<DxfVersion>,
    /// The points of each curve in CSV.
    pub samples: Option<usize>,
    /// For an outcome: write the two visible curves as well.
    pub with_neighbours: bool,
    /// For an outcome: write the whole drawing that both curves were loaded from, with the gap filled.
    pub keep: bool,
}

impl WriteOptions {
    /// The points of a curve in CSV: a round number of steps, too short to be seen in a plot.
    pub(crate) const USUAL_SAMPLES: usize = 201;

    pub(crate) fn check(&self) -> Result<()> {
        if let Some(tolerance) = self.tolerance.filter(|&own| !(own.is_finite() && own > 0.0)) {
            return Err(usage(format!("the tolerance cannot be {tolerance}"), "give a positive distance"));
        }
        if let Some(samples) = self.samples.filter(|own| !(2..=limits::CSV_SAMPLES).contains(own)) {
            let hint = format!("ask for 2 to {}", limits::CSV_SAMPLES);
            return Err(usage(format!("a curve cannot be written as {samples} samples"), hint));
        }
        Ok(())
    }

    /// What curves are written as in a new file.
    pub(crate) fn rendering_in(&self, format: OutputFormat) -> Rendering {
        self.rendering.unwrap_or(match format {
            OutputFormat::Dxf if self.dxf_version == Some(DxfVersion::R12) => Rendering::Arcs,
            OutputFormat::Dxf => Rendering::Cubic,
            _ => Rendering::Exact,
        })
    }

    /// `usual` stands if no rendering was asked for. The default tolerance is a share of `length`.
    pub(crate) fn style(&self, usual: Rendering, length: f64, bounds: &Bounds) -> Style {
        let rendering = self.rendering.unwrap_or(usual);
        Style { rendering, tolerance: self.tolerance.unwrap_or_else(|| rendering.default_tolerance(length, bounds)) }
    }
}

/// The content of a file, and what the user should know of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Written {
    /// The whole file.
    pub bytes: Vec<u8>,
    /// Sentences on what was approximated or left out.
    pub notes: Vec<String>,
}

pub(crate) struct Output {
    pub traces: Vec<Trace>,
    pub units: Units,
    pub options: WriteOptions,
    /// The length that the default tolerance is a share of.
    pub length: f64,
    /// A JSON object that the curves are added to.
    pub report: String,
}

impl Output {
    pub const NO_REPORT: &str = r#"{"format":1}"#;

    pub fn write(&self, format: OutputFormat) -> Result<Written> {
        let version = self.options.dxf_version.unwrap_or_default();
        let bounds = Trace::bounds(&self.traces);
        let style = self.options.style(self.options.rendering_in(format), self.length, &bounds);

        // A neighbour that is a single point is no curve.
        let given = self.traces.iter().filter(|trace| trace.curve.degree() > 0 || format == OutputFormat::Csv);
        let stretch = self.stretch_in(format);
        let mut traces = Vec::with_capacity(self.traces.len());
        let mut is_exact = true;
        for trace in given {
            let trace = prepared(trace, stretch)?;
            is_exact &= style.holds(&trace);
            traces.push(style.apply(&trace)?);
        }

        let mut notes = Vec::new();
        notes.extend(stretch.map(|factor| {
            format!(
                "The page stretches the drawing, so in {} y is scaled by {}.",
                format.name(),
                significant(factor, 6)
            )
        }));
        if !is_exact {
            notes.push(format!(
                "{} has the curve as {}, within {:.1e} of it.",
                format.name(),
                style.rendering.name(),
                style.tolerance
            ));
        }
        let units = self.in_known_units(format, &mut traces, &mut notes)?;

        let text = match format {
            OutputFormat::Svg => self.svg(&traces, style.tolerance, &mut notes)?,
            OutputFormat::Dxf => {
                traces.iter_mut().for_each(|trace| trace.layer = trace.layer.to_uppercase());
                let colours: FxHashSet<_> = traces.iter().filter_map(|trace| trace.appearance.colour()).collect();
                if version == DxfVersion::R12 && !colours.iter().all(|colour| colour.is_in_palette()) {
                    notes.push("DXF R12 has only 255 colours, so each curve has the nearest of those.".into());
                }
                dxf::write(&traces, &units, version)?
            }
            OutputFormat::Iges => iges::write(&traces, &units),
            OutputFormat::Step => step::write(&traces, &units),
            OutputFormat::Json => self.json(&traces),
            OutputFormat::Csv => self.csv(&traces, style.rendering == Rendering::Polyline),
        };
        Ok(Written { bytes: text.into(), notes })
    }

    /// The factor on y that gives the curves their true shape, in a format that has lengths but not the input's page.
    fn stretch_in(&self, format: OutputFormat) -> Option<f64> {
        self.units.stretch.filter(|_| match format {
            OutputFormat::Dxf | OutputFormat::Iges | OutputFormat::Step => true,
            OutputFormat::Svg => self.units.page.is_none(),
            OutputFormat::Json | OutputFormat::Csv => false,
        })
    }

    /// If the format has no name for the input's unit, the curves are scaled to millimetres.
    fn in_known_units(&self, format: OutputFormat, traces: &mut [Trace], notes: &mut Vec<String>) -> Result<Units> {
        let is_known = match format {
            OutputFormat::Dxf => dxf::unit_code(&self.units).is_some(),
            OutputFormat::Iges => iges::unit(&self.units).is_some(),
            OutputFormat::Step => step::unit(&self.units).is_some(),
            OutputFormat::Svg | OutputFormat::Json | OutputFormat::Csv => true,
        };
        let Some(scale) = self.units.millimetres.filter(|_| !is_known) else { return Ok(self.units) };
        for trace in traces {
            trace.curve = trace.curve.mapped(|point| point * scale)?;
        }
        let unit = significant(scale, 6);
        notes.push(format!("{} has no unit of {unit} mm, so its coordinates are in millimetres.", format.name()));
        Ok(Units { millimetres: Some(1.0), ..self.units })
    }

    fn svg(&self, traces: &[Trace], tolerance: f64, notes: &mut Vec<String>) -> Result<String> {
        if !traces.iter().all(|trace| svg::is_exact(&trace.curve)) {
            if self.options.rendering == Some(Rendering::Exact) {
                return Err(unreadable("SVG cannot hold the curve exactly")
                    .with_hint("leave out --as exact, or write DXF, STEP or IGES"));
            }
            notes.push(format!("SVG cannot hold the curve exactly; its cubics are within {tolerance:.1e} of it."));
        }
        svg::write(traces, &self.units, tolerance, notes.last().map(String::as_str))
    }

    /// The report, with the curves in the form that geomdl reads.
    fn json(&self, traces: &[Trace]) -> String {
        let spline = |Trace { curve, layer, .. }: &Trace| {
            let mut points = json!({ "points": curve.control_points().collect::<Vec<_>>() });
            if let Some(weights) = curve.weights() {
                points["weights"] = json!(weights);
            }
            json!({
                "type": "spline", "name": layer, "rational": curve.weights().is_some(), "dimension": curve.dimension(),
                "degree": curve.degree(), "knotvector": curve.knots(), "control_points": points,
            })
        };
        let shape =
            json!({ "type": "curve", "count": traces.len(), "data": traces.iter().map(spline).collect::<Vec<_>>() });
        format!("{},\"shape\":{shape}}}\n", self.report.strip_suffix('}').unwrap_or_default())
    }

    /// Points at equal steps of each curve's parameter, or a polyline's vertices.
    fn csv(&self, traces: &[Trace], has_vertices: bool) -> String {
        let dim = traces.iter().map(|trace| trace.curve.dimension()).max().unwrap_or(2);
        let steps = self.options.samples.unwrap_or(WriteOptions::USUAL_SAMPLES) - 1;
        let is_named = traces.len() > 1;
        let mut csv = ["x", "y", "z"][..dim].join(",") + if is_named { ",curve\n" } else { "\n" };
        for Trace { curve, layer, .. } in traces {
            for point in if has_vertices { curve.points().collect() } else { curve.even_points(steps) } {
                let fields: Vec<_> =
                    point.iter().take(dim).map(f64::to_string).chain(is_named.then(|| layer.clone())).collect();
                let _ = writeln!(csv, "{}", fields.join(","));
            }
        }
        csv
    }
}

/// With its y stretched. If it is closed but for rounding, as a periodic spline is once it has been clamped, it then
/// ends exactly at its start, which is how the writers and other programs know a closed curve.
fn prepared(trace: &Trace, stretch: Option<f64>) -> Result<Cow<'_, Trace>> {
    let mut trace = Cow::Borrowed(trace);
    if let Some(factor) = stretch {
        trace.to_mut().curve = trace.curve.mapped(|point| Point::new(point.x, factor * point.y, point.z))?;
    }
    let curve = &trace.curve;
    if curve.start() != curve.end() && ends_at_its_start(curve) {
        let points = curve.points().take(curve.points().len() - 1).chain([curve.start()]).map(Into::into).collect();
        let shape = Shape {
            degree: Some(curve.degree()),
            knots: Some(curve.knots().into()),
            weights: curve.weights().map(Into::into),
        };
        trace.to_mut().curve = Curve::from_points(curve.dim(), points, shape)?;
    }
    Ok(trace)
}
