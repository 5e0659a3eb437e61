//! Splicing a DXF file: entities are added at the end of their list, and no other bytes change but
//! those of the ends that move, and of the next free handle.

use std::collections::BTreeMap;

use super::emit::{Attributes, EntityWriter, TagWriter};
use super::header::DxfVersion;
use super::record::{Record, Tags};
use super::reshape::reshaped;
use crate::base::error::Result;
use crate::formats::drawing::Drawing;
use crate::formats::item::{Address, DxfAddress};
use crate::formats::revision::{Reshaping, Splice};
use crate::formats::source::{FileText, Patch};

/// The layer, line type, material, colour, line weight, scale of the line type, true colour, colour name,
/// transparency, plot style and thickness, in the order in which AutoCAD writes them.
const STYLE: [i32; 11] = [8, 6, 347, 62, 370, 48, 420, 430, 440, 390, 39];
/// The values by which an entity in a block takes its layer, line type, colour and line weight from the insert.
const BY_BLOCK: [(i32, &str); 4] = [(8, "0"), (6, "BYBLOCK"), (62, "0"), (370, "-2")];

pub(in crate::formats) fn patches(file: &FileText, drawing: &Drawing, splices: &[Splice]) -> Result<Vec<Patch>> {
    let text = file.content();
    let address = |item: usize| match &drawing.items[item].about.address {
        Address::Dxf(address) => Some(address),
        _ => None,
    };
    let mut patches = Vec::new();
    for (item, reshaping) in Reshaping::all(splices) {
        let Some(DxfAddress { entity, .. }) = address(item) else { continue };
        let new = reshaped(&text[entity.clone()], &drawing.items[item].curve, &reshaping, file.line_end())?;
        patches.push(Patch { range: entity.clone(), text: new });
    }
    if splices.iter().all(|splice| splice.bridge.is_none()) {
        return Ok(patches);
    }

    let handles = Handles::of(text);
    let version = if drawing.holds_splines { DxfVersion::R2000 } else { DxfVersion::R12 };
    let mut writer = EntityWriter { out: TagWriter::new(file.line_end()), version, next_handle: handles.next };
    let mut added = BTreeMap::<usize, String>::new();
    for splice in splices {
        let Some((bridge, neighbour)) = splice.bridge.as_ref().zip(address(splice.ends[0].item)) else { continue };
        writer.trace(bridge, &dress_of(text, neighbour))?;
        added.entry(neighbour.list_end).or_default().extend(writer.out.text.drain(..));
    }
    patches.extend(added.into_iter().map(|(at, text)| Patch { range: at..at, text }));
    if let Some((range, next)) = handles.seed.zip(writer.next_handle) {
        patches.push(Patch { range, text: format!("{next:X}") });
    }
    Ok(patches)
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
        let own = entity.text(code).or((code == 8).then_some("0"))?;
        let is_inherited = BY_BLOCK.iter().any(|&(known, value)| known == code && own.eq_ignore_ascii_case(value));
        match &insert {
            Some(insert) if is_inherited => insert.text(code).or((code == 8).then_some("0")),
            _ => Some(own),
        }
    };
    let style = STYLE.into_iter().filter_map(|code| Some((code, value(code)?))).collect();
    Attributes { owner: insert.as_ref().unwrap_or(&entity).text(330), style }
}
