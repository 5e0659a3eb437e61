//! The layers of a DXF file, and what their flags and line types say of their use.

use std::borrow::Cow;
use std::sync::Arc;

use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS};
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

/// Older files spell other scripts as `\U+00E9`, or by two bytes of an Asian code page, as `\M+182A0`.
fn unescaped(name: &str) -> String {
    let escaped = |part: &str| {
        let hex = |at: usize| u16::from_str_radix(part.get(at..at + 4)?, 16).ok();
        let page = match part.get(..3)?.as_bytes() {
            [b'U' | b'u', b'+', _] => return Some(format!("{}{}", char::from_u32(hex(2)?.into())?, &part[6..])),
            b"M+1" => SHIFT_JIS,
            b"M+2" => BIG5,
            b"M+3" => EUC_KR,
            b"M+5" => GBK,
            _ => return None,
        };
        Some(format!("{}{}", page.decode_without_bom_handling(&hex(3)?.to_be_bytes()).0, &part[7..]))
    };
    let mut parts = name.split('\\');
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |plain, part| plain + &escaped(part).unwrap_or_else(|| format!("\\{part}")))
}

/// What all spellings of a name have in common.
fn key(name: &str) -> Cow<'_, str> {
    if name.is_ascii() && !name.contains('\\') { capitals(name) } else { unescaped(name).to_uppercase().into() }
}

/// By the [`key`] of their names.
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
        self.0.insert(key(name).into(), Arc::new(Layer { name: plain, usage, colour }));
    }

    /// A layer needs no entry in the table.
    pub fn get(&mut self, name: &str) -> Arc<Layer> {
        let key = key(name);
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
