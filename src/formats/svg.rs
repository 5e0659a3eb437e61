//! Reading SVG. Each subpath is one curve, in the user units of the outermost element.

use std::collections::HashMap;

use nalgebra::Matrix4;
use roxmltree::{Document, Node, ParsingOptions};
use svgtypes::{Align, AspectRatio, Length, LengthUnit, PathParser, PathSegment, ViewBox};

use super::Drawing;
use super::failure::unreadable;
use super::path::{Path, affine};
use crate::error::Result;
use crate::geometry::{Point, Vec3};
use crate::limits;

const PIXELS_PER_MM: f64 = 96.0 / 25.4;

/// In chords: an arc of a larger radius is a line, as far as its angles can tell in floats.
const LARGEST_RADIUS: f64 = 1e12;

pub(super) fn read(text: &str, drawing: &mut Drawing) -> Result<()> {
    if deepest(text) > limits::NESTING {
        return Err(too_deep());
    }
    let options =
        ParsingOptions { allow_dtd: true, nodes_limit: limits::DRAWING_PARTS as u32, ..ParsingOptions::default() };
    let document = Document::parse_with_options(text.trim_start(), options)
        .map_err(|error| unreadable(format!("this is not valid XML: {error}")))?;
    let root = document.root_element();
    if !root.tag_name().name().eq_ignore_ascii_case("svg") {
        return Err(unreadable("this is XML, but not SVG"));
    }
    let [width, height] = ["width", "height"].map(|name| length(root, name).ok().filter(|&size| size > 0.0));
    let view_box = root.attribute("viewBox").and_then(|text| text.parse::<ViewBox>().ok());
    drawing.units.page = view_box.map(|b| [b.x, b.y, b.w, b.h]).or(width.zip(height).map(|(w, h)| [0.0, 0.0, w, h]));
    drawing.units.millimetres = width.map(|width| view_box.map_or(1.0, |b| width / b.w) / PIXELS_PER_MM);
    let ids = document.descendants().filter_map(|node| Some((node.attribute("id")?, node))).collect();
    SvgReader { drawing, ids }.children(root, &transform(root)?, 0)
}

fn too_deep() -> crate::Error {
    crate::Error::new(
        crate::ErrorKind::Limit,
        format!("elements are nested more than {} deep, or a <use> refers to itself", limits::NESTING),
    )
}

/// A bound on the nesting of elements, taken before the XML parser recurses into them.
fn deepest(text: &str) -> usize {
    let mut closer = None;
    let depths = text.split('<').skip(1).scan(0usize, |depth, tag| {
        // What looks like a tag inside a comment, a CDATA section or an instruction is none.
        let opened =
            [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")].into_iter().find(|(opener, _)| tag.starts_with(opener));
        if let Some((start, end)) = closer.map(|closer| ("", closer)).or(opened) {
            closer = (!tag[start.len()..].contains(end)).then_some(end);
            return Some(*depth);
        }
        let mut quote = None;
        let end = tag.find(|c| {
            quote = if quote == Some(c) { None } else { quote.or(matches!(c, '"' | '\'').then_some(c)) };
            c == '>' && quote.is_none()
        });
        match tag.as_bytes().first() {
            Some(b'/') => *depth = depth.saturating_sub(1),
            Some(b'!') => {}
            _ => *depth += usize::from(!end.is_some_and(|end| tag[..end].ends_with('/'))),
        }
        Some(*depth)
    });
    depths.max().unwrap_or(0)
}

/// In user units. A missing length is zero.
fn length(node: Node, name: &str) -> Result<f64> {
    let bad = || unreadable(format!("its {name} is not an absolute length"));
    let Length { number, unit } =
        node.attribute(name).map_or(Ok(Length::zero()), |text| text.trim().parse()).map_err(|_| bad())?;
    Ok(number
        * match unit {
            LengthUnit::None | LengthUnit::Px => 1.0,
            LengthUnit::Mm => PIXELS_PER_MM,
            LengthUnit::Cm => 10.0 * PIXELS_PER_MM,
            LengthUnit::In => 96.0,
            LengthUnit::Pt => 96.0 / 72.0,
            LengthUnit::Pc => 16.0,
            _ => return Err(bad()),
        })
}

/// A property from the `style` attribute, or else from an attribute of its own.
fn property<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    let declarations = node.attribute("style").unwrap_or_default().split(';').filter_map(|part| part.split_once(':'));
    declarations
        .filter(|(key, _)| key.trim() == name)
        .map(|(_, value)| value.trim())
        .next_back()
        .or(node.attribute(name))
}

fn transform(node: Node) -> Result<Matrix4<f64>> {
    let text = property(node, "transform")
        .filter(|&text| text != "none")
        .unwrap_or_default()
        .replace("deg", "")
        .replace("px", "");
    let t: svgtypes::Transform = text.parse().map_err(|_| unreadable("its transform cannot be read"))?;
    if !text.is_empty()
        && property(node, "transform-origin").is_some_and(|origin| origin.contains(|c| !"0 px".contains(c)))
    {
        return Err(unreadable("transform-origin is not supported"));
    }
    Ok(affine([Vec3::new(t.a, t.b, 0.0), Vec3::new(t.c, t.d, 0.0), Vec3::z()], Vec3::new(t.e, t.f, 0.0)))
}

/// From the view box of an inner `<svg>` or `<symbol>` to its viewport, which `sized` may set.
fn viewport(node: Node, sized: Node) -> Result<Matrix4<f64>> {
    let Some(b) = node.attribute("viewBox").and_then(|text| text.parse::<ViewBox>().ok()) else {
        return Ok(Matrix4::identity());
    };
    let size = |name| length(if sized.has_attribute(name) { sized } else { node }, name);
    let (width, height) = (size("width")?, size("height")?);
    if width <= 0.0 || height <= 0.0 {
        return Err(unreadable("it has a view box but no size"));
    }
    let AspectRatio { align, slice, .. } =
        node.attribute("preserveAspectRatio").and_then(|text| text.parse().ok()).unwrap_or_default();
    let (mut scale, place) = (Vec3::new(width / b.w, height / b.h, 1.0), (align as usize).saturating_sub(1));
    if align != Align::None {
        (scale.x, scale.y) = if slice == (scale.x > scale.y) { (scale.x, scale.x) } else { (scale.y, scale.y) };
    }
    let spare =
        Vec3::new((width - b.w * scale.x) * (place % 3) as f64, (height - b.h * scale.y) * (place / 3) as f64, 0.0);
    Ok(Matrix4::new_nonuniform_scaling(&scale)
        .append_translation(&(spare * 0.5 - Vec3::new(b.x * scale.x, b.y * scale.y, 0.0))))
}

struct SvgReader<'a, 'input> {
    drawing: &'a mut Drawing,
    ids: HashMap<&'a str, Node<'a, 'input>>,
}

impl SvgReader<'_, '_> {
    fn children(&mut self, parent: Node, map: &Matrix4<f64>, depth: usize) -> Result<()> {
        parent.children().filter(Node::is_element).try_for_each(|child| self.element(child, child, map, depth + 1))
    }

    /// `user` is the `<use>` that led here, or else the node itself.
    fn element(&mut self, node: Node, user: Node, map: &Matrix4<f64>, depth: usize) -> Result<()> {
        self.drawing.spend(4)?;
        if depth > limits::NESTING {
            return Err(too_deep());
        }
        match self.contents(node, user, map, depth) {
            Err(error) if error.kind() != crate::ErrorKind::Limit => self.drawing.add(
                Err(error),
                &format!("<{}>", node.tag_name().name()),
                node.attribute("id").unwrap_or_default(),
                true,
            ),
            result => result,
        }
    }

    fn contents(&mut self, node: Node, user: Node, map: &Matrix4<f64>, depth: usize) -> Result<()> {
        let (tag, map) = (node.tag_name().name(), map * transform(node)?);
        let moved = || -> Result<_> {
            Ok(map * Matrix4::new_translation(&Vec3::new(length(node, "x")?, length(node, "y")?, 0.0)))
        };
        match tag {
            "title" | "desc" | "metadata" | "namedview" | "script" | "linearGradient" | "radialGradient" | "filter" => {
                Ok(())
            }
            "style" if !node.text().unwrap_or_default().contains("transform") => Ok(()),
            "style" => Err(unreadable("transforms in style sheets are not applied")),
            "defs" | "symbol" if node == user => {
                // What is defined here is drawn, and so read, where a `<use>` refers to it.
                let shapes = node.descendants().filter(|inner| outline(*inner).is_some()).count();
                (0..shapes)
                    .for_each(|_| self.drawing.skip(format!("definition in <{tag}>, read only where it is used")));
                Ok(())
            }
            _ if property(node, "display") == Some("none") => Err(unreadable("it is hidden")),
            "g" | "a" | "switch" => self.children(node, &map, depth),
            "svg" | "symbol" => self.children(node, &(moved()? * viewport(node, user)?), depth),
            "use" => {
                let link = node
                    .attributes()
                    .find(|attribute| attribute.name() == "href")
                    .and_then(|a| a.value().trim().strip_prefix('#'));
                let target = link
                    .and_then(|id| self.ids.get(id))
                    .ok_or_else(|| unreadable("it refers to nothing in this file"))?;
                self.element(*target, node, &moved()?, depth + 1)
            }
            _ => {
                let Some(data) = outline(node) else {
                    self.drawing.skip(format!("<{tag}>"));
                    return Ok(());
                };
                let data = data?;
                self.drawing.spend(data.len() / 8)?;
                let (paths, name) =
                    (subpaths(&data)?, user.attribute("id").or(node.attribute("id")).unwrap_or_default());
                let count = paths.len();
                for (k, path) in paths.into_iter().enumerate() {
                    let part = if count > 1 { format!(", subpath {}", k + 1) } else { String::new() };
                    self.drawing.add(path.finish(&map), &format!("<{tag}>{part}"), name, true)?;
                }
                Ok(())
            }
        }
    }
}

/// The path data of a shape. `None` if the element is no shape.
fn outline(node: Node) -> Option<Result<String>> {
    let get = |name| length(node, name);
    let points = || node.attribute("points").unwrap_or_default();
    let radii = || -> Result<_> {
        let either =
            |own, other| get([own, other, "r"].into_iter().find(|&name| node.has_attribute(name)).unwrap_or(own));
        Ok((either("rx", "ry")?, either("ry", "rx")?))
    };
    let line = || Ok(format!("M{} {} {} {}", get("x1")?, get("y1")?, get("x2")?, get("y2")?));
    let ellipse = || {
        let (x, y, (rx, ry)) = (get("cx")?, get("cy")?, radii()?);
        Ok(format!("M{0} {y}A{rx} {ry} 0 0 1 {1} {y}A{rx} {ry} 0 0 1 {0} {y}Z", x + rx, x - rx))
    };
    let rectangle = || {
        let (x, y, width, height, (rx, ry)) = (get("x")?, get("y")?, get("width")?, get("height")?, radii()?);
        let (rx, ry) = (rx.min(width / 2.0), ry.min(height / 2.0));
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
        "path" => Ok(node.attribute("d").unwrap_or_default().into()),
        "polyline" => Ok(format!("M{}", points())),
        "polygon" => Ok(format!("M{}Z", points())),
        "line" => line(),
        "circle" | "ellipse" => ellipse(),
        "rect" => rectangle(),
        _ => return None,
    })
}

fn subpaths(data: &str) -> Result<Vec<Path>> {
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
            paths.push(std::mem::replace(&mut path, Path::new(start)));
        }
    }
    paths.push(path);
    paths.retain(|path| !path.is_empty());
    if paths.is_empty() { Err(unreadable("it has no length")) } else { Ok(paths) }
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
