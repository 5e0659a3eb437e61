//! What a caller sees of a file of curves, and files that are made of the caller's own curves.

use super::drawing::{Drawing, Format};
use super::item::{Item, Metadata, Primitive};
use super::read::CurveFile;
use super::source::FileText;
use super::write::{OutputFormat, WriteOptions, Written};
use crate::base::error::Result;
use crate::base::geometry::Curve;

/// One curve of a [`CurveFile`], as `varicurve list` shows it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FileCurve<'a> {
    /// In the coordinates of the drawing.
    pub curve: &'a Curve,
    /// Its SVG id or DXF handle, or empty.
    pub name: &'a str,
    /// What it is and where, such as `SPLINE in block door`.
    pub description: &'a str,
    /// Whether it ends where it starts.
    pub is_closed: bool,
}

impl CurveFile {
    /// The same as a table with a row for each point. Errors call it by this name.
    pub fn from_points<P: AsRef<[f64]>>(name: &str, points: &[P]) -> Result<Self> {
        let curve = Curve::new(points).map_err(|error| error.about(name))?;
        Self::holding(name, [curve], "list of control points", Primitive::List)
    }

    /// The same as a file of these splines. Errors call it by this name.
    pub fn from_curves(name: &str, curves: impl IntoIterator<Item = Curve>) -> Result<Self> {
        Self::holding(name, curves, "spline", Primitive::Spline)
    }

    fn holding(
        name: &str,
        curves: impl IntoIterator<Item = Curve>,
        description: &str,
        primitive: Primitive,
    ) -> Result<Self> {
        let mut drawing = Drawing::empty(name, Format::Json);
        for curve in curves {
            drawing.add(Ok(curve), Metadata::new(description, "", primitive))?;
        }
        Ok(Self { drawing, file: FileText::decode(Vec::new())? })
    }

    /// Its curves, in the order of their numbers.
    pub fn curves(&self) -> impl ExactSizeIterator<Item = FileCurve<'_>> {
        self.drawing.items.iter().map(|item @ Item { curve, about }| FileCurve {
            curve,
            name: &about.name,
            description: &about.description,
            is_closed: item.is_closed(),
        })
    }

    /// Each kind of thing in it that was not read as a curve, and how often that occurs.
    pub fn skipped(&self) -> impl Iterator<Item = (&str, usize)> {
        self.drawing.skipped.iter().map(|(what, &count)| (what.as_str(), count))
    }

    /// Sentences for the user on how it was read.
    pub fn notes(&self) -> &[String] {
        &self.drawing.notes
    }

    /// A DXF or SVG drawing in its own format is the file as it was read. In any other it is the outlines alone.
    pub fn write(&self, format: OutputFormat, options: &WriteOptions) -> Result<Written> {
        self.write_layers(format, options, &[])
    }

    /// The named layers count as outlines, whatever they are.
    pub(crate) fn write_layers(
        &self,
        format: OutputFormat,
        options: &WriteOptions,
        layers: &[String],
    ) -> Result<Written> {
        options.check()?;
        if self.can_keep(format, options) { self.unchanged() } else { self.drawing.exported(format, *options, layers) }
    }
}
