//! The entries that take a list of points: `through` and `start`.

use super::origin::Origin;
use crate::algebra::language::{Document, Statement};
use crate::algebra::syntax::Key;
use crate::base::error::{Result, usage};
use crate::base::geometry::{Curve, Shape, Side};
use crate::formats::{Drawing, Format};

/// Every arc through two points is as fair as any other. If they are all that is given, this asks for the line.
pub(crate) fn straighten(document: &mut Document) -> Result<()> {
    if !document.has_polyline(Key::Through) || Side::BOTH.into_iter().any(|side| document.has_curve(side)) {
        return Ok(());
    }
    let statement = Statement::of(document)?;
    if statement.guides.waypoints.is_none() && statement.constraints.is_empty() {
        document.set("-L", "L = integral_dt(norm2(r_1))")?;
    }
    Ok(())
}

/// Sets `through` or `start` from a drawing, which it hands back.
pub(super) fn set_polyline(
    document: &mut Document,
    origin: &mut Origin,
    key: Key,
    mut drawing: Drawing,
) -> Result<Drawing> {
    drawing.join_blocks()?;
    let drawn: Vec<_> = drawing.items.iter().filter(|item| item.is_drawn()).collect();
    let [item] = drawn[..] else {
        let flag = if key == Key::Through { "through" } else { "start" };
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
    document.set_polyline(key, Curve::from_points(curve.dim(), points, shape)?);
    origin.note_reading(&drawing);
    Ok(drawing)
}
