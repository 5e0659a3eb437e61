//! Changing a DXF file in places. Bridges are added at the end of their list, and a replacement stands where its first
//! entity stood. No other bytes change but those of the ends that move, and of the next free handle.

use std::collections::{BTreeMap, BTreeSet};

use nalgebra::Matrix4;

use super::emit::{Attributes, EntityWriter, TagWriter};
use super::entities;
use super::header::DxfVersion;
use super::look::Body;
use super::record::{Record, Tags, number};
use super::reshape::reshaped;
use crate::base::error::Result;
use crate::formats::drawing::Drawing;
use crate::formats::item::{Address, DxfAddress, Item, ItemEnd, Placement};
use crate::formats::number::tidy;
use crate::formats::revision::{EndMove, Replacement, Reshaping, Splice};
use crate::formats::source::{FileText, Patch};

/// Paper space, the layout, the layer, line type, material, colour, line weight, scale of the line type, true colour,
/// colour name, transparency and plot style, in the order in which AutoCAD writes them.
const STYLE: [i32; 12] = [67, 410, 8, 6, 347, 62, 370, 48, 420, 430, 440, 390];
/// The values by which an entity in a block takes its layer, line type, colour and line weight from the insert.
const BY_BLOCK: [(i32, &str); 4] = [(8, "0"), (6, "BYBLOCK"), (62, "0"), (370, "-2")];
/// The codes that only the insert can tell.
const SPACE: [i32; 2] = [67, 410];
/// Relative to the coordinates: what placing a point of a block and taking it back can lose.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

fn address(item: &Item) -> Option<&DxfAddress> {
    if let Address::Dxf(address) = &item.about.address { Some(address) } else { None }
}

pub(in crate::formats) fn splices(file: &FileText, drawing: &Drawing, splices: &[Splice]) -> Result<Vec<Patch>> {
    let text = file.content();
    let mut patches = Vec::new();
    let (in_blocks, plain): (Vec<_>, Vec<_>) = splices.iter().partition(|splice| placement(drawing, splice).is_some());
    let in_blocks = once_for_each_block(drawing, &in_blocks);
    for (item, reshaping) in Reshaping::all(plain.into_iter().chain(&in_blocks)) {
        let item = &drawing.items[item];
        let Some(DxfAddress { entity, placement, .. }) = address(item) else { continue };
        let own = &text[entity.clone()];
        // A polyline is reshaped by its tags alone.
        let unplaced =
            placement.as_ref().and_then(|_| entities::curve(&Record::parse(own), &[], &Matrix4::identity()).ok());
        let new = reshaped(own, unplaced.as_ref().unwrap_or(&item.curve), &reshaping, file.line_end())?;
        patches.push(Patch { range: entity.clone(), text: new });
    }
    if splices.iter().all(|splice| splice.bridge.is_none()) {
        return Ok(patches);
    }

    let handles = Handles::of(text);
    let mut writer = handles.writer(file, drawing);
    let mut added = BTreeMap::<usize, String>::new();
    for splice in splices {
        let Some((bridge, neighbour)) = splice.bridge.as_ref().zip(address(&drawing.items[splice.first.item])) else {
            continue;
        };
        writer.trace(bridge, &dress_of(text, neighbour))?;
        added.entry(neighbour.list_end).or_default().extend(writer.out.text.drain(..));
    }
    patches.extend(added.into_iter().map(|(at, text)| Patch { range: at..at, text }));
    patches.extend(handles.new_seed(&writer));
    Ok(patches)
}

/// That of the block in which the splice moves an end.
fn placement<'a>(drawing: &'a Drawing, splice: &Splice) -> Option<&'a Placement> {
    let (end, _) = splice.moved().next()?;
    address(&drawing.items[end.item])?.placement.as_deref()
}

/// The splices in the coordinates of their blocks. One item stands for each entity, and each of its ends is in one splice.
fn once_for_each_block(drawing: &Drawing, splices: &[&Splice]) -> Vec<Splice> {
    let mut items = BTreeMap::new();
    let mut taken = BTreeSet::new();
    let in_block = |splice: &&Splice| {
        let back = placement(drawing, splice)?.map.try_inverse()?;
        let mut standing_for = |end: ItemEnd| {
            let entity = address(&drawing.items[end.item]).map(|address| address.entity.start);
            ItemEnd { item: *items.entry(entity).or_insert(end.item), ..end }
        };
        let unplaced = |moved: EndMove| {
            let to = back.transform_point(&moved.to);
            let noise = ROUNDING * (to.coords.amax() + back.column(3).amax());
            EndMove { to: to.map(|x| tidy(x, noise)), ..moved }
        };
        let (first, second) = (standing_for(splice.first), splice.second.map(standing_for));
        let own = Splice { first, second, moves: splice.moves.map(|moved| moved.map(unplaced)), bridge: None };
        own.ends().all(|end| taken.insert(end)).then_some(own)
    };
    splices.iter().filter_map(in_block).collect()
}

pub(in crate::formats) fn replacements(file: &FileText, drawing: &Drawing, all: &[Replacement]) -> Result<Vec<Patch>> {
    let text = file.content();
    let handles = Handles::of(text);
    let mut writer = handles.writer(file, drawing);
    let mut patches = Vec::new();
    for Replacement { items, runs, primitive } in all {
        for (k, address) in items.iter().filter_map(|&item| address(&drawing.items[item])).enumerate() {
            if k == 0 {
                let dress = dress_of(text, address);
                writer.inherited_handle = Record::parse(&text[address.entity.clone()]).text(5).map(String::from);
                runs.iter().try_for_each(|run| writer.run(run, *primitive, &dress))?;
            }
            patches.push(Patch { range: address.entity.clone(), text: std::mem::take(&mut writer.out.text) });
        }
    }
    patches.extend(handles.new_seed(&writer));
    Ok(patches)
}

/// Whether the item's entity can leave the file. It cannot if a hatch, a group or a dictionary refers to it, or if its
/// width varies, which nothing that stood in for it would do.
pub(in crate::formats) fn is_replaceable(text: &str, item: &Item) -> bool {
    let Some(address) = address(item) else { return false };
    let entity = &text[address.entity.clone()];
    let tags = || Tags { rest: entity };
    let record = Record::parse(entity);
    let width = Body::of(&record).width;
    let mut widths = tags().filter(|tag| matches!(tag.code, 40 | 41) && record.kind.ends_with("POLYLINE"));
    let is_even = widths.all(|tag| number(tag.value).is_ok_and(|own| own == width || own == 0.0));
    is_even && !tags().any(|tag| tag.code == 102)
}

/// Whether the item has a width or a thickness, so that no spline can continue it.
pub(in crate::formats) fn has_body(text: &str, item: &Item) -> bool {
    address(item).is_some_and(|address| Body::of(&Record::parse(&text[address.entity.clone()])) != Body::default())
}

struct Handles {
    /// One that is above all in the file. `None` if it has none.
    next: Option<u64>,
    /// The place of the value of `$HANDSEED`.
    seed: Option<std::ops::Range<usize>>,
}

impl Handles {
    fn of(text: &str) -> Self {
        let mut handles = Self { next: None, seed: None };
        let mut previous = "";
        let mut at = 0;
        for tag in (Tags { rest: text }) {
            if let Some(handle) = matches!(tag.code, 5 | 105).then(|| u64::from_str_radix(tag.value, 16).ok()).flatten()
            {
                let is_seed = previous.eq_ignore_ascii_case("$HANDSEED");
                handles.next = handles.next.max(Some(handle.saturating_add(u64::from(!is_seed)).max(1)));
                if is_seed {
                    let end = at + tag.raw.trim_end().len();
                    handles.seed = Some(end - tag.value.len()..end);
                }
            }
            previous = tag.value;
            at += tag.raw.len();
        }
        handles
    }

    fn writer(&self, file: &FileText, drawing: &Drawing) -> EntityWriter {
        let version = if drawing.holds_splines { DxfVersion::R2000 } else { DxfVersion::R12 };
        EntityWriter { out: TagWriter::new(file.line_end()), version, next_handle: self.next, inherited_handle: None }
    }

    /// After the writer has taken its handles.
    fn new_seed(self, writer: &EntityWriter) -> Option<Patch> {
        self.seed.zip(writer.next_handle).map(|(range, next)| Patch { range, text: format!("{next:X}") })
    }
}

/// The record without its lists of reactors and the like, whose codes mean other things.
fn own_tags(text: &str) -> Record<'_> {
    let mut record = Record::parse(text);
    let mut is_inside = false;
    record.groups.retain(|tag| {
        is_inside = if tag.code == 102 { tag.value.starts_with('{') } else { is_inside };
        !is_inside
    });
    record
}

fn dress_of<'a>(text: &'a str, address: &DxfAddress) -> Attributes<'a> {
    let entity = own_tags(&text[address.entity.clone()]);
    let insert = address.insert.clone().map(|range| own_tags(&text[range]));
    let value = |code: i32| {
        let own = entity.text(code).or((code == 8).then_some("0"));
        let is_by_block =
            |own: &str| BY_BLOCK.iter().any(|&(known, value)| known == code && own.eq_ignore_ascii_case(value));
        match &insert {
            Some(insert) if SPACE.contains(&code) || own.is_some_and(is_by_block) => {
                insert.text(code).or((code == 8).then_some("0"))
            }
            _ => own,
        }
    };
    let style = STYLE.into_iter().filter_map(|code| Some((code, value(code)?))).collect();
    let scale = |code: i32| insert.as_ref().and_then(|insert| insert.number(code, 1.0).ok()).unwrap_or(1.0);
    let Body { width, thickness } = Body::of(&entity);
    let body = Body { width: width * scale(41).abs(), thickness: thickness * scale(43) };
    Attributes { owner: insert.as_ref().unwrap_or(&entity).text(330), style, body }
}
