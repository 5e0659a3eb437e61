//! The shapes of SVG, and their path data.

use roxmltree::Node;
use svgtypes::{PathParser, PathSegment};

use super::coordinates::Viewport;
use super::style::Declared;
use super::xml::{attribute, tag};
use crate::base::error::Result;
use crate::base::geometry::{Point, Vec3};
use crate::formats::failure::unreadable;
use crate::formats::path::Path;

/// In chords: an arc of a larger radius is a line, as far as its angles can tell in floats.
const LARGEST_RADIUS: f64 = 1e12;

/// The properties by which CSS can override the attributes of a shape. `None` if the element is no shape.
pub(super) fn geometry_properties(node: Node) -> Option<&'static [&'static str]> {
    Some(match tag(node)? {
        "path" => &["d"],
        "circle" => &["cx", "cy", "r"],
        "ellipse" => &["cx", "cy", "rx", "ry"],
        "rect" => &["x", "y", "width", "height", "rx", "ry"],
        "line" | "polyline" | "polygon" => &[],
        _ => return None,
    })
}

/// Whether a change to the attributes of a shape might not show.
pub(super) fn is_shaped_by_css(declared: &Declared) -> bool {
    geometry_properties(declared.node).unwrap_or_default().iter().any(|name| declared.in_css(name).is_some())
}

/// The path data of a shape. `None` if the element is no shape.
pub(super) fn outline(declared: &Declared, viewport: Viewport) -> Option<Result<String>> {
    let node = declared.node;
    let properties = geometry_properties(node)?;
    let text = |name: &str| if properties.contains(&name) { declared.get(name) } else { attribute(node, name) };
    let get = |name| viewport.length(text(name), name);
    let size = |name| match get(name)? {
        size if size > 0.0 => Ok(size),
        _ => Err(unreadable(format!("its {name} is not above zero"))),
    };
    // The radius that stands for this one, which may be left to be the same as the other.
    let radius = |own, other| {
        let is_stated = |name: &&str| text(name).is_some_and(|text| text != "auto" && !text.starts_with('-'));
        [own, other].into_iter().find(is_stated)
    };

    let points = || attribute(node, "points").unwrap_or_default();
    let line = || Ok(format!("M{} {} {} {}", get("x1")?, get("y1")?, get("x2")?, get("y2")?));
    let ellipse = |[rx, ry]: [&'static str; 2]| {
        let (x, y, rx, ry) = (get("cx")?, get("cy")?, size(rx)?, size(ry)?);
        Ok(format!("M{0} {y}A{rx} {ry} 0 0 1 {1} {y}A{rx} {ry} 0 0 1 {0} {y}Z", x + rx, x - rx))
    };
    let rectangle = || {
        let (x, y, width, height) = (get("x")?, get("y")?, size("width")?, size("height")?);
        let [rx, ry] = [radius("rx", "ry"), radius("ry", "rx")].map(|name| name.map_or(Ok(0.0), get));
        let (rx, ry) = (rx?.min(width / 2.0), ry?.min(height / 2.0));
        let (rx, ry) = if rx > 0.0 && ry > 0.0 { (rx, ry) } else { (0.0, 0.0) };
        let (w, h, arc) = (width - 2.0 * rx, height - 2.0 * ry, format!("a{rx} {ry} 0 0 1"));
        Ok(format!(
            "M{} {y}h{w}{arc} {rx} {ry}v{h}{arc} {1} {ry}h{3}{arc} {1} {2}v{4}{arc} {rx} {2}Z",
            x + rx,
            -rx,
            -ry,
            -w,
            -h
        ))
    };

    Some(match node.tag_name().name() {
        "path" => declared.in_css("d").map_or_else(|| Ok(attribute(node, "d").unwrap_or_default().into()), css_path),
        "polyline" => Ok(format!("M{}", points())),
        "polygon" => Ok(format!("M{}Z", points())),
        "line" => line(),
        "circle" => ellipse(["r"; 2]),
        "ellipse" => ellipse([radius("rx", "ry").unwrap_or("rx"), radius("ry", "rx").unwrap_or("ry")]),
        _ => rectangle(),
    })
}

/// The data in `path("M0 0H1")`.
fn css_path(value: &str) -> Result<String> {
    let call = value.split_once('(').filter(|(function, _)| function.eq_ignore_ascii_case("path"));
    let quoted =
        call.and_then(|(_, rest)| rest.strip_suffix(')')?.trim().strip_prefix(['"', '\''])?.strip_suffix(['"', '\'']));
    // A backslash continues a string on the next line.
    quoted.map(|data| data.replace("\\\n", "")).ok_or_else(|| unreadable("its d in CSS is no path"))
}

/// A stretch of path data that is drawn without lifting the pen, or up to a `Z`.
pub(super) struct Subpath {
    pub path: Path,
    /// How many `M` commands come before its own.
    pub number: usize,
    pub ends_with_z: bool,
}

pub(super) struct PathData {
    pub subpaths: Vec<Subpath>,
    /// Where the pen is before each `M`.
    pub pen_before: Vec<Point>,
}

pub(super) fn parse_path(data: &str) -> Result<PathData> {
    let mut pen_before = Vec::new();
    let (mut paths, mut path, mut start) = (Vec::new(), Path::new(Point::origin()), Point::origin());
    // The last control point of the segment before, with that segment's degree.
    let mut handle: Option<(Point, usize)> = None;

    for segment in PathParser::from(data.replace('−', "-").as_str()) {
        let segment = segment.map_err(|error| unreadable(format!("its path data cannot be read: {error}")))?;
        let at = path.at();
        let to = |x, y| Point::new(x, y, 0.0) + if segment.is_abs() { Vec3::zeros() } else { at.coords };
        let mirrored = |degree| handle.filter(|handle| handle.1 == degree).map_or(at, |(point, _)| at + (at - point));
        let points = match segment {
            PathSegment::MoveTo { x, y, .. } => {
                start = to(x, y);
                Vec::new()
            }
            PathSegment::ClosePath { .. } => vec![start],
            PathSegment::LineTo { x, y, .. } => vec![to(x, y)],
            PathSegment::HorizontalLineTo { x, .. } => vec![Point::new(to(x, 0.0).x, at.y, 0.0)],
            PathSegment::VerticalLineTo { y, .. } => vec![Point::new(at.x, to(0.0, y).y, 0.0)],
            PathSegment::CurveTo { x1, y1, x2, y2, x, y, .. } => vec![to(x1, y1), to(x2, y2), to(x, y)],
            PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => vec![mirrored(3), to(x2, y2), to(x, y)],
            PathSegment::Quadratic { x1, y1, x, y, .. } => vec![to(x1, y1), to(x, y)],
            PathSegment::SmoothQuadratic { x, y, .. } => vec![mirrored(2), to(x, y)],
            PathSegment::EllipticalArc { rx, ry, x_axis_rotation, large_arc, sweep, x, y, .. } => {
                let (end, radii, x_rotation) = (to(x, y), (rx, ry).into(), x_axis_rotation.to_radians());
                let arc = kurbo::SvgArc {
                    from: (at.x, at.y).into(),
                    to: (end.x, end.y).into(),
                    radii,
                    x_rotation,
                    large_arc,
                    sweep,
                };
                add_arc(&mut path, arc, end);
                Vec::new()
            }
        };

        handle = points.len().checked_sub(2).map(|k| (points[k], points.len()));
        path.bezier(&points);
        if matches!(segment, PathSegment::MoveTo { .. } | PathSegment::ClosePath { .. }) {
            let number = pen_before.len().saturating_sub(1);
            let ends_with_z = matches!(segment, PathSegment::ClosePath { .. });
            paths.push(Subpath { path: std::mem::replace(&mut path, Path::new(start)), number, ends_with_z });
        }
        if matches!(segment, PathSegment::MoveTo { .. }) {
            pen_before.push(at);
        }
    }
    paths.push(Subpath { path, number: pen_before.len().saturating_sub(1), ends_with_z: false });
    paths.retain(|subpath| !subpath.path.is_empty());
    if paths.is_empty() { Err(unreadable("it has no length")) } else { Ok(PathData { subpaths: paths, pen_before }) }
}

fn add_arc(path: &mut Path, arc: kurbo::SvgArc, end: Point) {
    // kurbo takes radii below 1e-5 for a line, so it is given the arc at the size of its chord.
    let (chord, size) = (arc.to - arc.from, (arc.to - arc.from).hypot());
    let unit =
        kurbo::SvgArc { from: kurbo::Point::ZERO, to: (chord / size).to_point(), radii: arc.radii / size, ..arc };
    let is_sane = size > 0.0 && size.is_finite() && unit.x_rotation.is_finite() && unit.radii.hypot() < LARGEST_RADIUS;
    match is_sane.then(|| kurbo::Arc::from_svg_arc(&unit)).flatten() {
        Some(kurbo::Arc { radii, start_angle, sweep_angle, x_rotation, .. }) => {
            let (sin, cos) = x_rotation.sin_cos();
            let axes = [Vec3::new(cos, sin, 0.0) * radii.x * size, Vec3::new(-sin, cos, 0.0) * radii.y * size];
            path.arc(axes, start_angle, sweep_angle, Some(end));
        }
        None => path.bezier(&[end]),
    }
}
