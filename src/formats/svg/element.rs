//! Writing a `<path>` that is drawn as another element of the file is.

use std::fmt::Write;

use nalgebra::Matrix4;
use roxmltree::{Document, Node};

use super::css::Sheet;
use super::path_data::{commands, in_coordinates, path_data};
use super::style::Declared;
use super::xml::{attribute, escaped};
use crate::base::error::Result;
use crate::base::lists::distinct;
use crate::formats::item::{Paint, SvgAddress, Trace};
use crate::formats::source::Patch;

/// The attributes that give an element its shape.
const GEOMETRY: [&str; 15] =
    ["d", "points", "x1", "y1", "x2", "y2", "x", "y", "width", "height", "cx", "cy", "r", "rx", "ry"];
/// What shows of a stroke beside its paint, its width and its dashes.
const MANNER: [&str; 8] =
    ["stroke-opacity", "stroke-linecap", "color", "opacity", "vector-effect", "clip-path", "mask", "filter"];

pub(super) fn node_of<'a>(document: &'a Document, address: &SvgAddress) -> Node<'a, 'a> {
    document.get_node(address.node).unwrap_or(document.root_element())
}

/// The prefix of the SVG namespace as the element's tag has it, with its colon.
fn prefix<'a>(node: Node<'_, 'a>) -> &'a str {
    let tag = &node.document().input_text()[node.range().start + 1..];
    &tag[..tag.find(node.tag_name().name()).filter(|&at| tag[..at].ends_with(':')).unwrap_or(0)]
}

/// Declarations that keep a style sheet from treating the element otherwise once it is a `<path>`.
fn pinned(node: Node, sheet: &Sheet) -> String {
    let tag = node.tag_name().name();
    let by_tag = sheet.rules.iter().filter(|rule| {
        rule.selector.to_string().split(|c: char| !c.is_alphabetic()).any(|word| word == tag || word == "path")
    });
    let declared = Declared::on(node, sheet);
    let names = distinct(by_tag.flat_map(|rule| &rule.declarations).map(|declaration| declaration.name));
    names.into_iter().map(|name| format!("{name}:{};", declared.get(name).unwrap_or("inherit"))).collect()
}

/// The element as a `<path>` with the same attributes, and the same look.
pub(super) fn as_path(node: Node, sheet: &Sheet, data: &str, children: &str, loses_fill: bool) -> String {
    let text = node.document().input_text();
    let tag = node.tag_name().name();
    let mut style = if tag == "path" { String::new() } else { pinned(node, sheet) };
    style += if loses_fill { "fill:none;" } else { "" };

    let mut element = format!("<{}path", prefix(node));
    let mut copied = node.range().start + 1 + prefix(node).len() + tag.len();
    for own in node.attributes() {
        let is_plain = own.namespace().is_none();
        let is_replaced = match own.name() {
            "style" => !style.is_empty(),
            name => GEOMETRY.contains(&name),
        };
        // What stands between attributes is space, or the declaration of a namespace.
        let between = &text[copied..own.range().start];
        element += if is_plain && is_replaced { between.trim_end() } else { &text[copied..own.range().end] };
        copied = own.range().end;
    }
    let tag_end = copied + text[copied..].find('>').unwrap_or(0);
    element += text[copied..tag_end].trim_end_matches('/').trim_end();
    if !style.is_empty() {
        let own = attribute(node, "style").map(|own| format!("{};", own.trim_end_matches([';', ' '])));
        let _ = write!(element, " style=\"{}\"", escaped(&(own.unwrap_or_default() + &style)));
    }
    let ending = if children.is_empty() { "/>".into() } else { format!(">{children}</{}path>", prefix(node)) };
    format!("{element} d=\"{data}\"{ending}")
}

fn declarations(paint: &Paint) -> String {
    let Paint { fill, stroke, stroke_width, dashes } = paint;
    let all = [("fill", fill), ("stroke", stroke), ("stroke-width", stroke_width), ("stroke-dasharray", dashes)];
    all.into_iter().filter_map(|(name, value)| Some(format!("{name}:{};", value.as_ref()?))).collect()
}

/// A bridge as a path by itself after its neighbour, in that one's coordinates and stroke.
pub(super) fn separate_path(
    document: &Document,
    sheet: &Sheet,
    neighbour: &SvgAddress,
    bridge: &Trace,
    tolerance: f64,
) -> Result<Patch> {
    let root = document.root_element();
    let node = node_of(document, neighbour);
    let is_in_place = node.range().start > root.range().start;
    let at =
        if is_in_place { node.range().end } else { document.input_text()[..root.range().end].rfind('<').unwrap_or(0) };
    let parent_map = if is_in_place { neighbour.parent_map } else { Matrix4::identity() };

    let inner = parent_map.try_inverse().unwrap_or_else(Matrix4::identity) * neighbour.own_map;
    let matrix = [(0, 0), (1, 0), (0, 1), (1, 1), (0, 3), (1, 3)].map(|place| inner[place].to_string()).join(" ");
    let transform =
        if inner == Matrix4::identity() { String::new() } else { format!(" transform=\"matrix({matrix})\"") };
    let paint = &neighbour.paint;
    let stroke =
        paint.stroke.clone().filter(|stroke| &**stroke != "none").or(paint.fill.clone()).or(Some("black".into()));
    let mut style = declarations(&Paint { fill: Some("none".into()), stroke, ..paint.clone() });
    let declared = Declared::on(node, sheet);
    style.extend(MANNER.into_iter().filter_map(|name| Some(format!("{name}:{};", declared.get(name)?))));
    let style = escaped(&style);
    let data = path_data(&in_coordinates(commands(&bridge.curve, tolerance)?, &neighbour.own_map)?, false);
    Ok(Patch { range: at..at, text: format!("<{}path{transform} style=\"{style}\" d=\"{data}\"/>", prefix(root)) })
}
