//! The DXF entities that are curves.

use std::f64::consts::TAU;

use nalgebra::Matrix4;

use super::record::{Record, number};
use crate::base::error::Result;
use crate::base::geometry::{Curve, Point, Shape, Vec3, rhino_degree};
use crate::formats::failure::unreadable;
use crate::formats::item::Primitive;
use crate::formats::path::{Path, placed};

/// In radians: angles this close differ only by the rounding of their decimals.
const SAME_ANGLE: f64 = 1e-12;
/// The difference of larger angles would lose the digits that their sines depend on.
const LARGEST_ANGLE: f64 = 100.0;
/// A sweep this little over a turn is a turn that was rounded up, and not a sliver.
const TURN_ROUNDED_UP: f64 = 5e-3;
/// An ellipse's angles are in radians, so a turn may be rounded down too, as far as 6.283.
const TURN_ROUNDED_DOWN: f64 = 2e-4;

pub(super) const CLOSED: u32 = 1;
/// Flags of a POLYLINE, and of a VERTEX that only steers a spline.
pub(super) const IN_SPACE: u32 = 8;
const MESH: u32 = 16 | 64;
const SPLINE_FRAME: u32 = 16;

/// A smaller bulge is a zero that was rounded, and its segment is a line.
pub(super) const STRAIGHT_BULGE: f64 = 1e-12;

/// `None` if the entity is no curve.
pub(super) fn primitive(kind: &str) -> Option<Primitive> {
    Some(match kind {
        "LINE" => Primitive::Line,
        "ARC" | "CIRCLE" | "ELLIPSE" => Primitive::Conic,
        "LWPOLYLINE" | "POLYLINE" => Primitive::Polyline,
        "SPLINE" | "HELIX" => Primitive::Spline,
        _ => return None,
    })
}

/// For an entity that has a [`primitive`]. `followers` are the vertices of a POLYLINE.
pub(super) fn curve(record: &Record, followers: &[Record], map: &Matrix4<f64>) -> Result<Curve> {
    match &*record.kind {
        "LINE" => line(record, map),
        "ARC" | "CIRCLE" => arc(record, map),
        "ELLIPSE" => ellipse(record, map),
        "LWPOLYLINE" => light_polyline(record, map),
        "POLYLINE" => polyline(record, followers, map),
        _ => spline(record, map),
    }
}

/// False where the curve follows from data that would no longer fit it.
pub(super) fn can_move_ends(record: &Record) -> bool {
    const FITTED: u32 = 2 | 4;
    match &*record.kind {
        "HELIX" => false,
        "POLYLINE" => record.flags().is_ok_and(|flags| flags & FITTED == 0),
        _ => true,
    }
}

fn line(record: &Record, map: &Matrix4<f64>) -> Result<Curve> {
    placed([record.point(10)?, record.point(11)?].into_iter(), Shape::default(), map)
}

/// Anticlockwise from one angle to the other. Angles that are whole turns apart give the whole ellipse, and equal ones nothing.
fn conic(centre: Point, axes: [Vec3; 2], from: f64, to: f64, map: &Matrix4<f64>) -> Result<Curve> {
    if (to - from).abs() < SAME_ANGLE {
        return Err(unreadable("it has no length"));
    }
    let [from, to] = [from, to].map(|angle| if angle.abs() > LARGEST_ANGLE { angle % TAU } else { angle });
    let at = |angle: f64| centre + axes[0] * angle.cos() + axes[1] * angle.sin();
    let is_whole = (TAU..TAU + TURN_ROUNDED_UP).contains(&(to - from));
    let sweep =
        Some((to - from).rem_euclid(TAU)).filter(|sweep| !is_whole && (SAME_ANGLE..TAU - SAME_ANGLE).contains(sweep));
    let mut path = Path::new(at(from));
    path.arc(axes, from, sweep.unwrap_or(TAU), Some(at(sweep.map_or(from, |_| to))));
    path.finish(map)
}

fn arc(record: &Record, map: &Matrix4<f64>) -> Result<Curve> {
    let (radius, from, to) = (record.number(40, 0.0)?.abs(), record.number(50, 0.0)?, record.number(51, 360.0)?);
    // Whole turns come off exactly in degrees. In radians a huge angle would have lost its last digits.
    let is_whole = from != to && from % 720.0 == to % 720.0;
    let [from, to] = [from, to].map(|degrees| (degrees % 720.0).to_radians());
    let to = if is_whole { from + TAU } else { to };
    conic(record.point(10)?, [Vec3::x() * radius, Vec3::y() * radius], from, to, &(map * record.own_axes()?))
}

fn ellipse(record: &Record, map: &Matrix4<f64>) -> Result<Curve> {
    let (major, normal) = (record.point(11)?.coords, record.own_axes()?.column(2).xyz());
    let [from, to] = [record.number(41, 0.0)?, record.number(42, 0.0)?];
    // Some programs leave both angles of a whole ellipse at zero.
    let is_whole = [from, to] == [0.0; 2] || (TAU - TURN_ROUNDED_DOWN..TAU).contains(&(to - from));
    let to = if is_whole { from + TAU } else { to };
    conic(record.point(10)?, [major, normal.cross(&major) * record.number(40, 1.0)?], from, to, map)
}

/// Each vertex has the bulge of the segment after it: the tangent of a quarter of its arc.
pub(super) fn bulged(mut vertices: Vec<(Point, f64)>, is_closed: bool, map: &Matrix4<f64>) -> Result<Curve> {
    let &first = vertices.first().ok_or_else(|| unreadable("it has no vertices"))?;
    vertices.extend(is_closed.then_some(first));
    let mut path = Path::new(first.0);
    for pair in vertices.windows(2) {
        let ((from, bulge), (to, _)) = (pair[0], pair[1]);
        if bulge.abs() < STRAIGHT_BULGE {
            path.bezier(&[to]);
        } else {
            let sweep = 4.0 * bulge.atan();
            let ahead = (to - from) / (2.0 * (0.5 * sweep).sin());
            path.arc([ahead.cross(&Vec3::z()), ahead], -0.5 * sweep, sweep, Some(to));
        }
    }
    path.finish(map)
}

fn light_polyline(record: &Record, map: &Matrix4<f64>) -> Result<Curve> {
    let (elevation, mut bulges) = (Vec3::z() * record.number(38, 0.0)?, Vec::new());
    for tag in &record.groups {
        match (tag.code, bulges.last_mut()) {
            (10, _) => bulges.push(0.0),
            (42, Some(bulge)) => *bulge = number(tag.value)?,
            _ => {}
        }
    }
    let vertices = record.points(10)?.into_iter().map(|p| p + elevation).zip(bulges).collect();
    bulged(vertices, record.flags()? & CLOSED != 0, &(map * record.own_axes()?))
}

fn polyline(record: &Record, followers: &[Record], map: &Matrix4<f64>) -> Result<Curve> {
    let (flags, elevation, mut vertices) = (record.flags()?, record.point(10)?.z, Vec::new());
    if flags & MESH != 0 {
        return Err(unreadable("it is a mesh"));
    }
    for vertex in followers.iter().filter(|follower| follower.kind == "VERTEX") {
        let mut point = vertex.point(10)?;
        if flags & IN_SPACE == 0 && elevation != 0.0 {
            point.z = elevation;
        }
        vertices.extend((vertex.flags()? & SPLINE_FRAME == 0).then_some((point, vertex.number(42, 0.0)?)));
    }
    bulged(vertices, flags & CLOSED != 0, &if flags & IN_SPACE == 0 { map * record.own_axes()? } else { *map })
}

/// The knots, points and weights say what the curve is. Counts and flags are often wrong, and the
/// stated degree is used only if there are no knots, or the outer two are left out.
fn spline(record: &Record, map: &Matrix4<f64>) -> Result<Curve> {
    let own = record.groups.iter().take_while(|group| group.value != "AcDbHelix").copied();
    let record = Record { kind: record.kind.clone(), groups: own.collect() };
    let points = record.points(10)?;
    if points.is_empty() {
        let tangents = [record.point(12)?, record.point(13)?].map(|tangent| tangent.coords.try_normalize(0.0));
        return interpolate(record.points(11)?, tangents, record.flags()? & CLOSED != 0)?.finish(map);
    }
    let [knots, weights] =
        [record.numbers(40)?, record.numbers(41)?].map(|list| Some(list).filter(|list| !list.is_empty()));
    let stated = record.number(71, 3.0)? as usize;
    let degree = match &knots {
        Some(knots) => rhino_degree(points.len(), knots, record.text(71).map(|_| stated)),
        None => Some(stated.clamp(1, points.len().max(2) - 1)),
    };
    placed(points.into_iter(), Shape { degree, knots, weights }, map)
}

/// The C2 cubic through fit points as CAD programs make it: by chord length, with the given unit
/// tangents at the ends, or else no curvature there.
fn interpolate(mut points: Vec<Point>, mut tangents: [Option<Vec3>; 2], is_closed: bool) -> Result<Path> {
    points.dedup();
    if points.len() < 2 {
        return Err(unreadable("it has neither control points nor fit points"));
    }
    let mut kept = 0..points.len() - 1;
    if is_closed {
        // The ends' influence falls by a factor of at least 2 with each point, so a long run-up is periodic.
        const RUN_UP: usize = 60;
        let count = points.len() - usize::from(points.first() == points.last());
        points = (0..=count + 2 * RUN_UP).map(|k| points[(k + (count - 1) * RUN_UP) % count]).collect();
        (kept, tangents) = (RUN_UP..RUN_UP + count, [None; 2]);
    }
    let (n, chords): (usize, Vec<Vec3>) = (points.len(), points.windows(2).map(|pair| pair[1] - pair[0]).collect());
    let row = |i: usize| match (i, tangents) {
        (0, [Some(tangent), _]) => ([0.0, 1.0, 0.0], tangent),
        (0, _) => ([0.0, 2.0, 1.0], chords[0].normalize() * 3.0),
        (_, [_, Some(tangent)]) if i == n - 1 => ([0.0, 1.0, 0.0], tangent),
        _ if i == n - 1 => ([1.0, 2.0, 0.0], chords[i - 1].normalize() * 3.0),
        _ => {
            let (before, after) = (chords[i - 1].norm(), chords[i].norm());
            (
                [after, 2.0 * (before + after), before],
                (chords[i - 1] * (after / before) + chords[i] * (before / after)) * 3.0,
            )
        }
    };

    // Thomas's algorithm, for the velocity at each point.
    let mut rows: Vec<(f64, Vec3)> = Vec::with_capacity(n);
    for ([below, diagonal, above], right) in (0..n).map(row) {
        let (ratio, known) = rows.last().copied().unwrap_or_default();
        rows.push((above / (diagonal - below * ratio), (right - known * below) / (diagonal - below * ratio)));
    }
    for i in (0..n - 1).rev() {
        rows[i].1 = rows[i].1 - rows[i + 1].1 * rows[i].0;
    }

    let mut path = Path::new(points[kept.start]);
    for i in kept {
        let third = chords[i].norm() / 3.0;
        path.bezier(&[points[i] + rows[i].1 * third, points[i + 1] - rows[i + 1].1 * third, points[i + 1]]);
    }
    Ok(path)
}
