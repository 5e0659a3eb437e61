//! Reading ASCII DXF: its records, blocks and inserts.
//!
//! The `dxf` crate writes our files, but is not used here: it passes over entities that it does not
//! know without a word, and we must be able to say what was left out.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::PI;

use nalgebra::Matrix4;

use super::dxf_record::{Record, records};
use super::failure::unreadable;
use super::{Drawing, dxf_entities};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::Vec3;
use crate::limits;

/// The length in millimetres of each value of `$INSUNITS`, from 1 on.
pub(super) const UNITS: [f64; 20] = [
    25.4,
    304.8,
    1_609_344.0,
    1.0,
    10.0,
    1e3,
    1e6,
    25.4e-6,
    25.4e-3,
    914.4,
    1e-7,
    1e-6,
    1e-3,
    100.0,
    1e4,
    1e5,
    1e12,
    1.495_978_707e14,
    9.460_730_472_580_8e18,
    3.085_677_581_491_367e19,
];

pub(super) fn read(text: &str, drawing: &mut Drawing) -> Result<()> {
    let (records, mut blocks, mut entities) = (records(text)?, BTreeMap::new(), Vec::new());
    for section in records.split(|record| record.kind == "ENDSEC") {
        let Some((head, body)) = section.split_first() else { continue };
        match head.text(2).unwrap_or_default().to_ascii_uppercase().as_str() {
            "HEADER" => {
                let code = head
                    .groups
                    .windows(2)
                    .find(|pair| pair[0].1 == "$INSUNITS")
                    .and_then(|pair| pair[1].1.parse::<usize>().ok());
                drawing.units.millimetres = code.and_then(|code| UNITS.get(code.checked_sub(1)?)).copied();
            }
            "BLOCKS" => {
                let split = body.split(|record| record.kind == "ENDBLK").filter_map(<[Record]>::split_first);
                blocks.extend(split.map(|block| (block.0.text(2).unwrap_or_default().to_uppercase(), block)));
            }
            "ENTITIES" => entities.push(body),
            _ => {}
        }
    }
    let (mut reader, identity) =
        (DxfReader { drawing, blocks: &blocks, inserted: BTreeSet::new() }, Matrix4::identity());
    for body in entities {
        reader.entities(body, &Place { map: identity, description: String::new(), is_drawn: true, depth: 0 })?;
    }
    for (key, (head, body)) in &blocks {
        let name = head.text(2).unwrap_or_default();
        // The blocks *D1, *D2, ... hold the arrows of dimensions, which are listed as skipped already.
        if !reader.inserted.contains(key) && !key.starts_with("*D") {
            let is_drawn = key.ends_with("MODEL_SPACE");
            let description = if is_drawn { String::new() } else { format!(" in block {name}, which is not inserted") };
            reader.entities(body, &Place { map: identity, description, is_drawn, depth: 0 })?;
        }
    }
    Ok(())
}

struct Place {
    map: Matrix4<f64>,
    description: String,
    is_drawn: bool,
    depth: usize,
}

struct DxfReader<'a> {
    drawing: &'a mut Drawing,
    blocks: &'a BTreeMap<String, (&'a Record<'a>, &'a [Record<'a>])>,
    inserted: BTreeSet<String>,
}

impl DxfReader<'_> {
    fn entities(&mut self, records: &[Record], place: &Place) -> Result<()> {
        self.drawing.spend(4)?;
        for entity in records.chunk_by(|_, next| matches!(next.kind.as_str(), "VERTEX" | "SEQEND" | "ATTRIB")) {
            let record = &entity[0];
            self.drawing.spend(4 + entity.iter().map(|record| record.groups.len()).sum::<usize>() / 8)?;
            let (name, is_on_paper) = (record.text(5).unwrap_or_default(), record.text(67) == Some("1"));
            let layer = record
                .text(8)
                .filter(|&layer| layer != "0")
                .map(|layer| format!(" on layer {layer}"))
                .unwrap_or_default();
            let description = format!(
                "{}{layer}{}{}",
                record.kind,
                place.description,
                if is_on_paper { " in paper space" } else { "" }
            );
            let is_drawn = place.is_drawn && !is_on_paper;
            if record.kind == "INSERT" {
                match self.insert(record, place, is_drawn) {
                    Err(error) if error.kind() != ErrorKind::Limit => {
                        self.drawing.add(Err(error), &description, name, is_drawn)?
                    }
                    result => result?,
                }
            } else if let Some(curve) = dxf_entities::curve(record, &entity[1..], &place.map) {
                self.drawing.add(curve, &description, name, is_drawn)?;
            } else {
                self.drawing.skip(&record.kind);
            }
        }
        Ok(())
    }

    fn insert(&mut self, record: &Record, place: &Place, is_drawn: bool) -> Result<()> {
        let name = record.text(2).unwrap_or_default();
        let &(head, body) =
            self.blocks.get(&name.to_uppercase()).ok_or_else(|| unreadable(format!("there is no block {name}")))?;
        if place.depth >= limits::NESTING {
            return Err(Error::new(
                ErrorKind::Limit,
                format!("blocks are nested more than {} deep, or one holds itself", limits::NESTING),
            ));
        } else if head.flags()? & 4 != 0 {
            return Err(unreadable(format!("block {name} is in another file")));
        }
        self.inserted.insert(name.to_uppercase());
        let scale = Vec3::new(record.number(41, 1.0)?, record.number(42, 1.0)?, record.number(43, 1.0)?);
        let turn = Matrix4::new_rotation(Vec3::z() * (record.number(50, 0.0)? / 180.0 * PI))
            .append_translation(&record.point(10)?.coords);
        let (outer, inner) = (
            place.map * record.own_axes()? * turn,
            Matrix4::new_nonuniform_scaling(&scale).prepend_translation(&-head.point(10)?.coords),
        );
        let (columns, rows) = (record.number(70, 1.0)?.max(1.0) as u32, record.number(71, 1.0)?.max(1.0) as u32);
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
            let step =
                Vec3::new(f64::from(column) * record.number(44, 0.0)?, f64::from(row) * record.number(45, 0.0)?, 0.0);
            let (map, description) = (outer * inner.append_translation(&step), format!(" in block {name}"));
            self.entities(body, &Place { map, description, is_drawn, depth: place.depth + 1 })?;
        }
        Ok(())
    }
}
