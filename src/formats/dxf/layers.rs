//! The layers of a DXF file, and what their flags and line types say of their use.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::colours;
use super::record::{Record, capitals};
use crate::formats::item::{Layer, Usage};

const FROZEN: u32 = 1;
const LOCKED: u32 = 4;

const CENTRE_LINES: [&str; 4] = ["CENTER", "CENTRE", "MITTE", "AXIS"];
const DASH_DOTS: [&str; 6] = ["DASHDOT", "PHANTOM", "ISO04", "ISO08", "ISO10", "STRICHPUNKT"];

/// By the line type of an entity or a layer.
pub(super) fn usage_by_line_type(record: &Record) -> Usage {
    let Some(name) = record.text(6).map(capitals) else { return Usage::Outline };
    let is_among = |names: &[&str]| names.iter().any(|known| name.contains(known));
    if is_among(&CENTRE_LINES) {
        Usage::Guide
    } else if is_among(&DASH_DOTS) {
        Usage::DashDot
    } else {
        Usage::Outline
    }
}

/// Older files spell other scripts as `\U+00E9`.
fn unescaped(name: &str) -> String {
    let mut parts = name.split("\\U+");
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        match part.get(..4).and_then(|digits| u32::from_str_radix(digits, 16).ok()).and_then(char::from_u32) {
            Some(letter) => plain.extend([letter].into_iter().chain(part[4..].chars())),
            None => plain.extend(["\\U+", part]),
        }
    }
    plain
}

/// By their names in capitals.
#[derive(Default)]
pub(super) struct Layers(FxHashMap<String, Arc<Layer>>);

impl Layers {
    pub fn define(&mut self, record: &Record) {
        let name = record.text(2).unwrap_or_default();
        let flags = record.flags().unwrap_or(0);
        let is_off = record.number(62, 7.0).is_ok_and(|colour| colour < 0.0);
        let by_flags = if is_off || flags & FROZEN != 0 {
            Usage::Hidden
        } else if record.text(290) == Some("0") {
            // It is not plotted.
            Usage::Guide
        } else if flags & LOCKED != 0 {
            Usage::Locked
        } else {
            Usage::Outline
        };
        let plain = unescaped(name);
        let usage = by_flags.max(usage_by_line_type(record)).max(Usage::named(&plain));
        let colour = colours::stated(record).unwrap_or_default();
        self.0.insert(capitals(name).into(), Arc::new(Layer { name: plain, usage, colour }));
    }

    /// A layer needs no entry in the table.
    pub fn get(&mut self, name: &str) -> Arc<Layer> {
        let key = capitals(name);
        if let Some(layer) = self.0.get(&*key) {
            return layer.clone();
        }
        let name = unescaped(name);
        self.0
            .entry(key.into())
            .or_insert(Arc::new(Layer { usage: Usage::named(&name), name, ..Layer::default() }))
            .clone()
    }
}
