//! A new DXF file, with the tables, blocks and objects that AutoCAD requires of one.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::colours;
use super::emit::{Attributes, EntityWriter, TagWriter};
use super::header::{DxfVersion, is_metric, unit_code};
use super::look::Body;
use crate::base::error::Result;
use crate::formats::item::{Layer, Trace};
use crate::formats::units::Units;

/// Each line is tags parted by `|`, each a code and its value. A name in braces is filled in.
const R12: &str = include_str!("r12.txt");
const R2000: &str = include_str!("r2000.txt");

/// The handles below this one are those of the template.
const FIRST_HANDLE: u64 = 0x30;
const MODEL_SPACE: &str = "17";
/// R12 allows no longer name of a layer.
const LONGEST_NAME: usize = 31;
/// The first view shows the curves with this much room.
const VIEW_MARGIN: f64 = 1.2;

pub(in crate::formats) fn write(traces: &[Trace], units: &Units, version: DxfVersion) -> Result<String> {
    // The entities, and the layers that they name.
    let mut writer =
        EntityWriter { out: TagWriter::new("\n"), version, next_handle: Some(FIRST_HANDLE), inherited_handle: None };
    let mut layers = Layers::default();
    let mut colour_tags = FxHashMap::default();
    for trace in traces {
        let layer = layers.of(trace);
        let mut style = vec![(8, layer.name.as_str())];
        if let Some(colour) = trace.appearance.colour().filter(|colour| colour.rgb() != layer.colour.rgb()) {
            let tags = colour_tags.entry(colour).or_insert_with(|| colours::tags(colour, version));
            style.extend(tags.iter().map(|(code, value)| (*code, value.as_str())));
        }
        writer.trace(trace, &Attributes { owner: Some(MODEL_SPACE), style, body: Body::default() })?;
    }
    let layers = layers.table();
    let first_layer = writer.next_handle.unwrap_or_default();
    let handle = |count: usize| format!("{:X}", first_layer + count as u64);

    let bounds = Trace::bounds(traces);
    let middle = bounds.low + bounds.extent() * 0.5;
    let mut out = TagWriter::new("\n");
    for line in if version == DxfVersion::R12 { R12 } else { R2000 }.lines() {
        let copies = if line.contains("{layer}") { layers.len() } else { 1 };
        for (k, layer) in layers.values().enumerate().take(copies) {
            for (code, value) in line.split('|').map(|tag| tag.split_once(' ').unwrap_or((tag, ""))) {
                let code = code.parse().unwrap_or_default();
                match value {
                    "{entities}" => out.text += &writer.out.text,
                    "{layer}" => _ = out.tag(code, &layer.name),
                    "{layer colour}" => colours::tags(layer.colour, version)
                        .into_iter()
                        .for_each(|(code, value)| _ = out.tag(code, value)),
                    "{layer handle}" => _ = out.tag(code, handle(k)),
                    "{layers}" => _ = out.tag(code, layers.len()),
                    "{free handle}" => _ = out.tag(code, handle(layers.len())),
                    "{units}" => _ = out.tag(code, unit_code(units).unwrap_or(0)),
                    "{metric}" => _ = out.tag(code, u8::from(is_metric(units))),
                    "{low}" => _ = out.point(code, bounds.low.coords),
                    "{high}" => _ = out.point(code, bounds.high.coords),
                    "{middle}" => _ = out.number(code, middle.x).number(code + 10, middle.y),
                    "{view height}" => _ = out.number(code, VIEW_MARGIN * bounds.diagonal().max(f64::EPSILON)),
                    _ => _ = out.tag(code, value),
                }
            }
        }
    }
    Ok(out.text)
}

/// The layers of the new file.
#[derive(Default)]
struct Layers {
    /// By their new names in capitals.
    table: BTreeMap<String, Layer>,
    /// The key in the table for each name that a trace has.
    keys: FxHashMap<String, String>,
}

impl Layers {
    /// Layers whose names differ only in what cannot be written stay apart, by a number.
    fn of(&mut self, trace: &Trace) -> &Layer {
        let key = self.keys.entry(trace.layer.clone()).or_insert_with(|| {
            let mut name = layer_name(&trace.layer, LONGEST_NAME);
            let mut number = self.table.len();
            while self.table.contains_key(&name.to_ascii_uppercase()) {
                number += 1;
                let suffix = format!("_{number}");
                name = layer_name(&trace.layer, LONGEST_NAME - suffix.len()) + &suffix;
            }
            let key = name.to_ascii_uppercase();
            self.table.insert(key.clone(), Layer { name, colour: trace.appearance.layer_colour, ..Layer::default() });
            key
        });
        &self.table[key]
    }

    /// With layer 0, which every file has.
    fn table(mut self) -> BTreeMap<String, Layer> {
        self.table.entry("0".into()).or_insert_with(|| Layer { name: "0".into(), ..Layer::default() });
        self.table
    }
}

/// In the signs that every version allows. Letters of other scripts are spelt by their codes.
fn layer_name(name: &str, longest: usize) -> String {
    let allowed = |c: char| match u16::try_from(c) {
        _ if c.is_ascii_alphanumeric() || "-_$".contains(c) => c.to_string(),
        Ok(code) if c.is_alphanumeric() => format!("\\U+{code:04X}"),
        _ => "_".into(),
    };
    if name.is_empty() { "0".into() } else { name.chars().take(longest).map(allowed).collect() }
}
