//! The flags that take a list of points: `--through` and `--start`.

use std::path::Path;

use super::args::Input;
use super::entries::{inline_points, set, usage};
use super::origin::Origin;
use crate::error::Result;
use crate::formats::{Drawing, Format, Opened};
use crate::geometry::{Curve, Shape, Side};
use crate::language::Statement;
use crate::problem::Problem;
use crate::syntax::Key;

impl Input {
    pub(super) fn set_polylines(&self, problem: &mut Problem, origin: &mut Origin) -> Result<()> {
        let mut drawings = Vec::new();
        let flags = [(Key::Through, "through", &self.curves.through), (Key::Start, "start", &self.curves.start)];
        for (key, flag, value) in flags {
            if let Some(value) = value {
                drawings.extend(set_polyline(problem, origin, key, flag, value, &self.curves.columns)?);
            }
        }
        problem.document.settings.adds_pieces |= self.curves.through.is_some() && self.entries.pieces.is_none();
        origin.adopt(&drawings.iter().collect::<Vec<_>>());
        Ok(())
    }
}

/// Every arc through two points is as fair as any other. If they are all that is given, this asks for the line.
pub(super) fn straighten(problem: &mut Problem) -> Result<()> {
    let document = &mut problem.document;
    if !document.has_polyline(Key::Through) || Side::BOTH.into_iter().any(|side| document.has_curve(side)) {
        return Ok(());
    }
    let statement = Statement::of(document)?;
    if statement.guides.waypoints.is_none() && statement.constraints.is_empty() {
        document.set("-L", "L = integral_dt(norm2(r_1))")?;
    }
    Ok(())
}

/// Sets `through` or `start` from points as written, or from a file, which it returns.
fn set_polyline(
    problem: &mut Problem,
    origin: &mut Origin,
    key: Key,
    flag: &str,
    value: &str,
    columns: &[String],
) -> Result<Option<Drawing>> {
    if let Some(points) = inline_points(value) {
        return set(problem, flag, Some(&points)).map(|()| None);
    }
    let mut drawing = Opened::read(Path::new(value), columns)?.drawing;
    drawing.join_blocks()?;
    let drawn: Vec<_> = drawing.items.iter().filter(|item| item.is_drawn()).collect();
    let [item] = drawn[..] else {
        let message = format!("{} holds {} curves, but --{flag} takes one list of points", drawing.name, drawn.len());
        return Err(usage(message, "save the points by themselves, one to a row"));
    };

    // The rows of a list are the points. Of a drawn curve they are the places where its pieces meet.
    let curve = &item.curve;
    let points: Vec<[f64; 3]> = match drawing.format {
        Format::Points | Format::Json => curve.points().map(Into::into).collect(),
        Format::Svg | Format::Dxf => {
            curve.pieces().map(|(from, _)| curve.point_at(from)).chain([curve.end().into()]).collect()
        }
    };
    let shape = Shape { degree: Some(usize::from(points.len() > 1)), ..Shape::default() };
    problem.document.set_polyline(key, Curve::from_points(curve.dim(), points, shape)?);
    drawing.notes.iter().cloned().chain(drawing.skipped_summary()).for_each(|text| origin.note(text));
    origin.files.push(value.into());
    Ok(Some(drawing))
}
