//! Splicing an SVG file. A contour that changes becomes one subpath in the element of its first piece,
//! and its other pieces leave theirs. No other bytes change.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;

use nalgebra::Matrix4;
use roxmltree::{Document, Node};
use rustc_hash::FxHashMap;

use super::contours::{ContourFinder, merges};
use super::path_data::{commands, path_data};
use super::shapes::parse_path;
use super::style::sheet_text;
use super::xml::{escaped, parse};
use crate::base::error::Result;
use crate::base::geometry::Bezier;
use crate::formats::drawing::Drawing;
use crate::formats::failure::unreadable;
use crate::formats::item::{Address, Item, Paint, SvgAddress, Trace};
use crate::formats::network::Network;
use crate::formats::revision::Splice;
use crate::formats::source::Patch;

/// The attributes that give a `<line>` or `<polyline>` its shape.
const GEOMETRY: [&str; 5] = ["x1", "y1", "x2", "y2", "points"];

/// What happens to one element.
struct ElementEdit<'a> {
    address: &'a SvgAddress,
    /// New path data for subpaths, by their numbers. It is empty for one that leaves.
    subpaths: BTreeMap<usize, String>,
    /// The element that takes in its `<title>` and `<desc>`, if it is left empty.
    heir: usize,
}

fn address(item: &Item) -> Result<(&SvgAddress, usize)> {
    match &item.about.address {
        Address::Svg { element, subpath } => Ok((element, *subpath)),
        _ => Err(unreadable("a curve is not from this file")),
    }
}

fn node_of<'a>(document: &'a Document, address: &SvgAddress) -> Node<'a, 'a> {
    document.get_node(address.node).unwrap_or(document.root_element())
}

fn in_coordinates(pieces: Vec<Bezier>, map: &Matrix4<f64>) -> Result<Vec<Bezier>> {
    let back = map.try_inverse().ok_or_else(|| unreadable("a transform flattens its element"))?;
    Ok(pieces.into_iter().map(|piece| piece.mapped(&back)).collect())
}

/// The bridges are cubics, arcs or lines. Notes tell of styles that did not carry over.
pub(in crate::formats) fn patches(
    text: &str,
    drawing: &Drawing,
    network: &Network,
    splices: &[Splice],
    notes: &mut Vec<String>,
) -> Result<Vec<Patch>> {
    let document = parse(text)?;
    let items = &drawing.items;
    let finder = ContourFinder::new(items, network, splices, network.tolerance);

    let mut edits = BTreeMap::<usize, ElementEdit>::new();
    let mut mixed = 0;
    for contour in finder.changed() {
        let host = contour.host();
        let (home, _) = address(&items[host])?;
        let mut data = path_data(&in_coordinates(finder.pieces(&contour)?, &home.own_map)?, contour.is_closed);
        mixed +=
            usize::from(contour.entries.iter().any(|entry| items[entry.item].about.look != items[host].about.look));
        for entry in &contour.entries {
            let (address, subpath) = address(&items[entry.item])?;
            let edit = ElementEdit { address, subpaths: BTreeMap::new(), heir: home.node.get_usize() };
            let own = if entry.item == host { std::mem::take(&mut data) } else { String::new() };
            edits.entry(address.node.get_usize()).or_insert(edit).subpaths.insert(subpath, own);
        }
    }
    if mixed > 0 {
        notes.push(format!(
            "In {mixed} of the contours the pieces differed in layer or colour. Each has those of its first piece."
        ));
    }

    let mut patches = element_patches(&document, &edits)?;
    for splice in splices.iter().filter(|splice| !merges(items, splice)) {
        let Some(bridge) = &splice.bridge else { continue };
        patches.push(separate_path(&document, address(&items[splice.ends[0].item])?.0, bridge, network.tolerance)?);
    }
    if splices.iter().any(|splice| !merges(items, splice)) {
        notes.push("Some pieces are clones, or are used elsewhere in the file. They stay paths of their own.".into());
    }
    Ok(patches)
}

fn element_patches(document: &Document, edits: &BTreeMap<usize, ElementEdit>) -> Result<Vec<Patch>> {
    let text = document.input_text();
    let has_sheet = !sheet_text(document).trim().is_empty();
    let mut patches = Vec::new();
    let mut bequests = FxHashMap::<usize, Vec<String>>::default();

    // An heir comes earlier in the file than those that it takes from.
    for (id, edit) in edits.iter().rev() {
        let node = node_of(document, edit.address);
        let mut children: String = node.children().map(|child| &text[child.range()]).collect();
        let inherited: String = bequests.remove(id).into_iter().flatten().rev().collect();
        children += &inherited;
        let data = new_data(node, edit)?;
        if data.trim().is_empty() {
            patches.push(Patch { range: with_its_line(text, node.range()), text: String::new() });
            bequests.entry(edit.heir).or_default().push(children.trim().into());
        } else if let Some(old) =
            node.attribute_node("d").filter(|_| inherited.is_empty() && node.tag_name().name() == "path")
        {
            patches.push(Patch { range: old.range_value(), text: data });
        } else {
            patches.push(Patch {
                range: node.range(),
                text: rewritten(node, &data, &children, &edit.address.paint, has_sheet),
            });
        }
    }
    Ok(patches)
}

/// Subpaths that do not change keep their text. One that is relative to a changed one gets a move to where that ended.
fn new_data(node: Node, edit: &ElementEdit) -> Result<String> {
    let Some(old) = node.attribute("d").filter(|_| node.tag_name().name() == "path") else {
        return Ok(edit.subpaths.values().cloned().collect());
    };
    let starts: Vec<usize> = old.match_indices(['M', 'm']).map(|(at, _)| at).chain([old.len()]).collect();
    let pen_before = parse_path(old)?.pen_before;
    let mut data = String::new();
    for (number, (range, pen)) in starts.windows(2).zip(pen_before).enumerate() {
        let own = &old[range[0]..range[1]];
        match edit.subpaths.get(&number) {
            Some(new) => data.extend([new.as_str(), if new.is_empty() { "" } else { " " }]),
            None if own.starts_with('m') && number > 0 && edit.subpaths.contains_key(&(number - 1)) => {
                let _ = write!(data, "M{} {}{own}", pen.x, pen.y);
            }
            None => data += own,
        }
    }
    Ok(data.trim_end().replace('−', "-"))
}

/// With the space before it, if it has a line to itself.
fn with_its_line(text: &str, range: Range<usize>) -> Range<usize> {
    let before = text[..range.start].trim_end_matches([' ', '\t']);
    let above = before.strip_suffix("\r\n").or(before.strip_suffix(['\n', '\r']));
    above.filter(|_| text[range.end..].starts_with(['\n', '\r'])).map_or(range.start, str::len)..range.end
}

/// The prefix of the SVG namespace as the element's tag has it, with its colon.
fn prefix<'a>(node: Node<'_, 'a>) -> &'a str {
    let tag = &node.document().input_text()[node.range().start + 1..];
    &tag[..tag.find(node.tag_name().name()).filter(|&at| tag[..at].ends_with(':')).unwrap_or(0)]
}

/// The element as a `<path>` with the same attributes, and the same look.
fn rewritten(node: Node, data: &str, children: &str, paint: &Paint, has_sheet: bool) -> String {
    let text = node.document().input_text();
    let tag = node.tag_name().name();
    let mut style = String::new();
    if tag == "line" && paint.fill.is_none() {
        style += "fill:none;";
    }
    // A style sheet may have chosen it by its old tag.
    if tag != "path" && has_sheet {
        style += &declarations(paint);
    }

    let mut element = format!("<{}path", prefix(node));
    let mut copied = node.range().start + 1 + prefix(node).len() + tag.len();
    for attribute in node.attributes() {
        let is_plain = attribute.namespace().is_none();
        let is_replaced = match attribute.name() {
            "style" => !style.is_empty(),
            name => name == "d" || GEOMETRY.contains(&name),
        };
        // What stands between attributes is space, or the declaration of a namespace.
        let between = &text[copied..attribute.range().start];
        element += if is_plain && is_replaced { between.trim_end() } else { &text[copied..attribute.range().end] };
        copied = attribute.range().end;
    }
    let tag_end = copied + text[copied..].find('>').unwrap_or(0);
    element += text[copied..tag_end].trim_end_matches('/').trim_end();
    if !style.is_empty() {
        let _ = write!(element, " style=\"{}\"", escaped(&(style + node.attribute("style").unwrap_or_default())));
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
fn separate_path(document: &Document, neighbour: &SvgAddress, bridge: &Trace, tolerance: f64) -> Result<Patch> {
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
    let style = escaped(&declarations(&Paint { fill: Some("none".into()), stroke, ..paint.clone() }));
    let data = path_data(&in_coordinates(commands(&bridge.curve, tolerance)?, &neighbour.own_map)?, false);
    Ok(Patch { range: at..at, text: format!("<{}path{transform} style=\"{style}\" d=\"{data}\"/>", prefix(root)) })
}
