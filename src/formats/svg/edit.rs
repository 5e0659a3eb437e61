//! Changing an SVG file in places. A contour that changes becomes one subpath in the element of its first piece,
//! and its other pieces leave theirs. No other bytes change.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;

use roxmltree::{Document, Node};
use rustc_hash::FxHashMap;

use super::contours::{ContourFinder, close, merges};
use super::css::Sheet;
use super::element::{as_path, node_of, separate_path};
use super::path_data::{commands, in_coordinates, path_data};
use super::shapes::parse_path;
use super::style::sheet_text;
use super::xml::{attribute, attribute_node, parse};
use crate::base::error::Result;
use crate::formats::drawing::Drawing;
use crate::formats::failure::unreadable;
use crate::formats::item::{Address, Item, SvgAddress};
use crate::formats::network::Network;
use crate::formats::revision::{Replacement, Splice};
use crate::formats::source::Patch;

/// What happens to one element.
struct ElementEdit<'a> {
    address: &'a SvgAddress,
    /// New path data for subpaths, by their numbers. It is empty for one that leaves.
    subpaths: BTreeMap<usize, String>,
    /// The element that takes in its `<title>` and `<desc>`, if it is left empty.
    heir: usize,
    /// Whether it takes in strokes on which its fill did not show, and so must not now.
    loses_fill: bool,
}

/// By the numbers of their elements.
#[derive(Default)]
struct Edits<'a>(BTreeMap<usize, ElementEdit<'a>>);

fn address(item: &Item) -> Result<(&SvgAddress, usize)> {
    match &item.about.address {
        Address::Svg { element, subpath } => Ok((element, *subpath)),
        _ => Err(unreadable("a curve is not from this file")),
    }
}

impl<'a> Edits<'a> {
    /// The members leave their elements, and the path data takes the place of the host, which is one of them.
    fn replace(&mut self, items: &'a [Item], members: &[usize], host: usize, mut data: String) -> Result<()> {
        let (home, _) = address(&items[host])?;
        let mut has_bare_strokes = false;
        for &member in members {
            let (address, subpath) = address(&items[member])?;
            let edit =
                ElementEdit { address, subpaths: BTreeMap::new(), heir: home.node.get_usize(), loses_fill: false };
            let own = if member == host { std::mem::take(&mut data) } else { String::new() };
            self.0.entry(address.node.get_usize()).or_insert(edit).subpaths.insert(subpath, own);
            has_bare_strokes |= !address.has_area && members.len() > 1;
        }
        let would_show = home.paint.fill.as_deref() != Some("none") && items[host].about.appearance.stroke.is_some();
        self.0.entry(home.node.get_usize()).and_modify(|edit| edit.loses_fill |= has_bare_strokes && would_show);
        Ok(())
    }
}

/// The bridges are cubics, arcs or lines. A note tells of pieces that could not become one path.
pub(in crate::formats) fn splices(
    text: &str,
    drawing: &Drawing,
    network: &Network,
    splices: &[Splice],
    notes: &mut Vec<String>,
) -> Result<Vec<Patch>> {
    let document = parse(text)?;
    let css = sheet_text(&document);
    let sheet = Sheet::parse(&css);
    let items = &drawing.items;
    let finder = ContourFinder::new(items, network, splices, network.tolerance);

    let mut edits = Edits::default();
    for contour in finder.changed() {
        let host = contour.host();
        let (home, _) = address(&items[host])?;
        let data = path_data(&in_coordinates(finder.pieces(&contour)?, &home.own_map)?, contour.is_closed);
        let members: Vec<usize> = contour.entries.iter().map(|entry| entry.item).collect();
        edits.replace(items, &members, host, data)?;
    }

    let mut patches = element_patches(&document, &sheet, &edits)?;
    let apart = || splices.iter().filter(|splice| !merges(items, splice));
    for splice in apart() {
        let Some(bridge) = &splice.bridge else { continue };
        let (neighbour, _) = address(&items[splice.first.item])?;
        patches.push(separate_path(&document, &sheet, neighbour, bridge, network.tolerance)?);
    }
    if apart().any(|splice| splice.second.is_some()) {
        notes.push(
            "Pieces that differ in look, are filled or dashed, or are used elsewhere in the file stay paths of their own.".into(),
        );
    }
    Ok(patches)
}

pub(in crate::formats) fn replacements(
    text: &str,
    drawing: &Drawing,
    network: &Network,
    all: &[Replacement],
) -> Result<Vec<Patch>> {
    let document = parse(text)?;
    let mut edits = Edits::default();
    for Replacement { items, runs, .. } in all {
        let (home, _) = address(&drawing.items[items[0]])?;
        let mut subpaths = Vec::new();
        for run in runs {
            let pieces = run.curves.iter().map(|curve| commands(curve, network.tolerance));
            let mut pieces = pieces.collect::<Result<Vec<_>>>()?.concat();
            if run.is_closed {
                close(&mut pieces);
            }
            subpaths.push(path_data(&in_coordinates(pieces, &home.own_map)?, run.is_closed));
        }
        edits.replace(&drawing.items, items, items[0], subpaths.join(" "))?;
    }
    element_patches(&document, &Sheet::parse(&sheet_text(&document)), &edits)
}

fn element_patches(document: &Document, sheet: &Sheet, Edits(edits): &Edits) -> Result<Vec<Patch>> {
    let text = document.input_text();
    let mut patches = Vec::new();
    let mut bequests = FxHashMap::<usize, Vec<String>>::default();

    // An heir comes earlier in the file than those that it takes from.
    for (id, edit) in edits.iter().rev() {
        let node = node_of(document, edit.address);
        let mut children: String = node.children().map(|child| &text[child.range()]).collect();
        let inherited: String = bequests.remove(id).into_iter().flatten().rev().collect();
        children += &inherited;
        let data = new_data(node, edit)?;
        let keeps_its_tag = inherited.is_empty() && !edit.loses_fill && node.tag_name().name() == "path";
        // Bare moves draw nothing.
        if parse_path(&data).is_err() {
            patches.push(Patch { range: with_its_line(text, node.range()), text: String::new() });
            bequests.entry(edit.heir).or_default().push(children.trim().into());
        } else if let Some(old) = attribute_node(node, "d").filter(|_| keeps_its_tag) {
            patches.push(Patch { range: old.range_value(), text: data });
        } else {
            patches.push(Patch { range: node.range(), text: as_path(node, sheet, &data, &children, edit.loses_fill) });
        }
    }
    Ok(patches)
}

/// Subpaths that do not change keep their text. One that is relative to a changed one gets a move to where that ended.
fn new_data(node: Node, edit: &ElementEdit) -> Result<String> {
    let Some(old) = attribute(node, "d").filter(|_| node.tag_name().name() == "path") else {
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
