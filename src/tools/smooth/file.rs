//! Smoothing as a caller meets it: a whole file in, and its fair curves out.

use super::cubics::few_cubics;
use super::options::SmoothOptions;
use super::smoothed::{FLATNESS, Smoothed, smooth};
use crate::api::loading::Origin;
use crate::base::error::{Result, usage};
use crate::base::monitor::MONITORED;
use crate::formats::{CurveFile, Output, OutputFormat, Primitive, Rendering, Trace, Usage, WriteOptions, Written};

/// Of the tolerance: what a file may add to it with cubics, which the fair curve leaves room for, and with arcs or lines.
/// The cubics of SVG take what the curves have left over, between these two.
const CUBIC_SHARE: f64 = 0.002;
const MACHINE_SHARE: f64 = 0.05;
/// CSV has so many points to a control point, if that is more than it usually has.
const SAMPLES_OF_POINT: usize = 4;

/// The result of [`CurveFile::smooth`].
#[derive(Clone, Debug)]
pub struct Smoothing {
    outlines: Vec<Smoothed>,
    pub(crate) origin: Origin,
    tolerance: f64,
}

impl CurveFile {
    /// The fairest curve within a distance of each outline. A list of points counts as samples in their order.
    pub fn smooth(&self, options: &SmoothOptions) -> Result<Smoothing> {
        options.check()?;
        let drawing = &self.drawing;
        let members = match &options.pick[..] {
            [] => drawing.such(|item| item.usage() < Usage::Guide),
            labels => labels.iter().map(|label| drawing.find(label.trim())).collect::<Result<_>>()?,
        };
        let mut outlines =
            smooth(&drawing.items, &members, options, MONITORED).map_err(|error| error.about(&drawing.name))?;

        let mut origin = Origin::default();
        origin.adopt(&[drawing]);
        origin.note_reading(drawing);
        for outline in &mut outlines {
            outline.notes.splice(..0, origin.notes.iter().cloned());
        }
        Ok(Smoothing { outlines, origin, tolerance: options.tolerance })
    }
}

impl Smoothing {
    /// One for each outline of the file, in its order.
    pub fn outlines(&self) -> &[Smoothed] {
        &self.outlines
    }

    /// Whether each outline has its curve.
    pub fn is_solved(&self) -> bool {
        self.outlines.iter().all(|outline| outline.fair.is_some())
    }

    /// Sentences for the user on how the file was read. The notes of each outline start with them.
    pub fn notes(&self) -> &[String] {
        &self.origin.notes
    }

    /// The curves as the content of a file. It is an error if one is missing.
    pub fn write(&self, format: OutputFormat, options: &WriteOptions) -> Result<Written> {
        options.check()?;
        if !self.is_solved() {
            return Err(usage("a curve is missing, so none is written", "try a larger tolerance"));
        }
        let curves = || self.outlines.iter().filter_map(|outline| outline.fair.as_ref());
        let is_numbered = self.outlines.len() > 1 && format != OutputFormat::Dxf;
        let name = |k: usize| if is_numbered { format!("smooth{}", k + 1) } else { "smooth".into() };

        let mut options = *options;
        let is_for_machines = matches!(options.rendering_in(format), Rendering::Arcs | Rendering::Polyline);
        let is_path = format == OutputFormat::Svg && matches!(options.rendering, None | Some(Rendering::Cubic));
        let share = match (is_for_machines, is_path) {
            (true, _) => MACHINE_SHARE,
            (false, true) => (1.0 - FLATNESS - self.spent_share()).clamp(CUBIC_SHARE, MACHINE_SHARE),
            (false, false) => CUBIC_SHARE,
        };
        let tolerance = *options.tolerance.get_or_insert(self.tolerance * share);
        let most_points = curves().map(|fair| fair.curve.points().len()).max().unwrap_or(0);
        options.samples.get_or_insert((SAMPLES_OF_POINT * most_points).max(WriteOptions::USUAL_SAMPLES));
        let trace = |(k, outline): (usize, &Smoothed)| {
            let curve = outline.curve()?;
            let curve = if is_path { few_cubics(curve, tolerance) } else { Ok(curve.clone()) };
            let appearance = outline.appearance;
            Some(curve.map(|curve| Trace { appearance, ..Trace::new(curve, Primitive::Spline, name(k)) }))
        };
        let output = Output {
            traces: self.outlines.iter().enumerate().filter_map(trace).collect::<Result<_>>()?,
            units: self.origin.units,
            options,
            length: curves().map(|fair| fair.figures.length).sum(),
            report: if let [only] = &self.outlines[..] { only.to_json() } else { Output::NO_REPORT.into() },
        };
        let mut written = output.write(format)?;
        if is_path && !curves().all(|fair| fair.curve.beziers().all(|piece| piece.is_straight())) {
            written
                .notes
                .push(format!("SVG cannot hold the curve exactly; its cubics are within {tolerance:.1e} of it."));
        }
        Ok(written)
    }

    /// The most of the tolerance that any curve has used.
    fn spent_share(&self) -> f64 {
        let figures = self.outlines.iter().filter_map(Smoothed::figures);
        figures.map(|own| own.deviation.max(own.stray)).fold(0.0, f64::max) / self.tolerance
    }
}
