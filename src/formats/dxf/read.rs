//! Reading DXF: its sections, blocks and inserts. Whatever is no curve is listed as skipped.

use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use nalgebra::Matrix4;

use super::header::{self, DxfVersion};
use super::layers::{Layers, usage_by_line_type};
use super::look::look;
use super::record::{Record, RecordPlace, record_places};
use super::{colours, entities};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::Vec3;
use crate::base::limits;
use crate::formats::appearance::{Appearance, Stroke};
use crate::formats::colour::Colour;
use crate::formats::drawing::Drawing;
use crate::formats::failure::unreadable;
use crate::formats::item::{Address, DxfAddress, Layer, Metadata, Placement, Usage};
use crate::formats::text::printable;

/// The flag of a block that is in another file.
const EXTERNAL: u32 = 4;
/// Scales that differ by this share are one, after rounding.
const SAME_SIZE: f64 = 1e-6;

pub(in crate::formats) fn read(text: &str, drawing: &mut Drawing) -> Result<()> {
    let places = record_places(text)?;
    let record = |place: &RecordPlace| Record::parse(&text[place.range.clone()]);
    let mut blocks = BTreeMap::new();
    let mut lists = Vec::new();
    let mut layers = Layers::default();
    let mut version = None;
    for section in places.split(|place| place.kind == "ENDSEC") {
        let Some((head, body)) = section.split_first() else { continue };
        let head = record(head);
        match head.text(2).unwrap_or_default().to_ascii_uppercase().as_str() {
            "HEADER" => {
                drawing.units = header::units(&head);
                if let Some(code) = header::unknown_unit(&head) {
                    let code = printable(code.into());
                    drawing.notes.push(format!(
                        "{}: $INSUNITS {code} is no known unit, so it is read as having none.",
                        drawing.name
                    ));
                }
                version = header::version(&head);
            }
            "TABLES" => {
                body.iter().filter(|place| place.kind == "LAYER").for_each(|place| layers.define(&record(place)))
            }
            "BLOCKS" => {
                for (head, body) in body.split(|place| place.kind == "ENDBLK").filter_map(<[_]>::split_first) {
                    let head = record(head);
                    blocks.insert(head.text(2).unwrap_or_default().to_uppercase(), Block { head, body });
                }
            }
            "ENTITIES" => lists.push(body),
            _ => {}
        }
    }
    // A file with no version is R12, unless it already holds what R12 does not have.
    let has_newer = || places.iter().any(|place| matches!(&*place.kind, "SPLINE" | "ELLIPSE" | "LWPOLYLINE"));
    drawing.holds_splines = version.map_or_else(has_newer, |version| version != DxfVersion::R12);

    let mut reader = Reader { text, drawing, blocks: &blocks, layers, inserted: BTreeMap::new() };
    for body in lists {
        reader.entities(body, &Place::outermost(body, String::new(), Usage::Outline))?;
    }
    for (key, Block { head, body }) in &blocks {
        // The blocks *D1, *D2, ... hold the arrows of dimensions, which are listed as skipped already.
        if reader.inserted.contains_key(key) || key.starts_with("*D") {
            continue;
        }
        let place = if key.ends_with("MODEL_SPACE") {
            Place::outermost(body, String::new(), Usage::Outline)
        } else {
            let name = head.text(2).unwrap_or_default();
            Place::outermost(body, format!(" in block {name}, which is not inserted"), Usage::Unplaced)
        };
        reader.entities(body, &place)?;
    }
    Ok(())
}

struct Block<'a> {
    head: Record<'a>,
    body: &'a [RecordPlace<'a>],
}

/// What entities take from the inserts that draw them.
#[derive(Clone)]
struct Place {
    map: Matrix4<f64>,
    description: String,
    usage: Usage,
    /// The layer that stands for layer 0.
    layer: Option<Arc<Layer>>,
    /// The colour that stands for BYBLOCK.
    colour: Colour,
    insert: Option<Range<usize>>,
    placement: Option<Arc<Placement>>,
    list_end: usize,
    depth: usize,
}

impl Place {
    fn outermost(list: &[RecordPlace], description: String, usage: Usage) -> Self {
        let list_end = list.last().map_or(0, |last| last.range.end);
        Self {
            map: Matrix4::identity(),
            description,
            usage,
            layer: None,
            colour: Colour::default(),
            insert: None,
            placement: None,
            list_end,
            depth: 0,
        }
    }
}

struct Reader<'a> {
    text: &'a str,
    drawing: &'a mut Drawing,
    blocks: &'a BTreeMap<String, Block<'a>>,
    layers: Layers,
    /// The first placement of each block that is inserted.
    inserted: BTreeMap<String, Arc<Placement>>,
}

impl Reader<'_> {
    fn entities(&mut self, list: &[RecordPlace], place: &Place) -> Result<()> {
        self.drawing.spend(4)?;
        for parts in list.chunk_by(|_, next| matches!(&*next.kind, "VERTEX" | "SEQEND" | "ATTRIB")) {
            let range = parts[0].range.start..parts[parts.len() - 1].range.end;
            let primitive = entities::primitive(&parts[0].kind);
            if primitive.is_none() && parts[0].kind != "INSERT" {
                self.drawing.spend(4)?;
                self.drawing.skip(&*parts[0].kind);
                continue;
            }

            let records: Vec<_> = parts.iter().map(|part| Record::parse(&self.text[part.range.clone()])).collect();
            self.drawing.spend(4 + records.iter().map(|record| record.groups.len()).sum::<usize>() / 8)?;
            let mut about = self.particulars(&records[0], place);
            let Some(primitive) = primitive else {
                match self.insert(&records[0], &about, range, place) {
                    Err(error) if error.kind() != ErrorKind::Limit => self.drawing.add(Err(error), about)?,
                    result => result?,
                }
                continue;
            };
            let is_editable = entities::can_move_ends(&records[0]);
            about.primitive = primitive;
            about.address = Address::Dxf(DxfAddress {
                entity: range,
                insert: place.insert.clone(),
                list_end: place.list_end,
                is_editable,
                placement: place.placement.clone(),
            });
            self.drawing.add(entities::curve(&records[0], &records[1..], &place.map), about)?;
        }
        Ok(())
    }

    fn particulars(&mut self, record: &Record, place: &Place) -> Metadata {
        let own_layer = record.text(8).filter(|&layer| layer != "0");
        let inherited = place.layer.clone().filter(|_| own_layer.is_none());
        let layer = inherited.unwrap_or_else(|| self.layers.get(own_layer.unwrap_or("0")));
        let is_on_paper = record.text(67) == Some("1");
        let by_flags = match record.text(60) {
            _ if is_on_paper => Usage::Unplaced,
            Some("1") => Usage::Hidden,
            _ => Usage::Outline,
        };
        let usage = place.usage.max(by_flags).max(usage_by_line_type(record));

        let mut description = record.kind.to_string();
        description.extend(own_layer.map(|_| [" on layer ", &layer.name]).into_iter().flatten());
        description += &place.description;
        description += match usage.max(layer.usage) {
            _ if is_on_paper => " in paper space",
            Usage::Hidden => ", hidden",
            _ => "",
        };
        let name = record.text(5).unwrap_or_default().into();
        let stroke =
            Stroke { colour: colours::of_entity(record, layer.colour, place.colour), opacity: 1.0, width: None };
        let appearance = Appearance { stroke: Some(stroke), fill: None, layer_colour: layer.colour };
        let look = look(record, &layer, stroke.colour);
        let is_marked_closed = record.flags().is_ok_and(|flags| flags & entities::CLOSED != 0);
        let layer = Some(layer);
        Metadata { description, name, usage, layer, look, is_marked_closed, appearance, ..Metadata::default() }
    }

    fn insert(&mut self, record: &Record, about: &Metadata, range: Range<usize>, place: &Place) -> Result<()> {
        let name = record.text(2).unwrap_or_default();
        let Block { head, body } =
            self.blocks.get(&name.to_uppercase()).ok_or_else(|| unreadable(format!("there is no block {name}")))?;
        if place.depth >= limits::NESTING {
            return Err(Error::new(
                ErrorKind::Limit,
                format!("blocks are nested more than {} deep, or one holds itself", limits::NESTING),
            ));
        } else if head.flags()? & EXTERNAL != 0 {
            return Err(unreadable(format!("block {name} is in another file")));
        }

        let scale = Vec3::new(record.number(41, 1.0)?, record.number(42, 1.0)?, record.number(43, 1.0)?);
        let turn = Matrix4::new_rotation(Vec3::z() * (record.number(50, 0.0)? / 180.0 * PI))
            .append_translation(&record.point(10)?.coords);
        let outer = place.map * record.own_axes()? * turn;
        let inner = Matrix4::new_nonuniform_scaling(&scale).prepend_translation(&-head.point(10)?.coords);
        let mut inside = Place {
            description: format!(" in block {name}"),
            usage: about.usage.max(about.layer.as_ref().map_or(Usage::Outline, |layer| layer.usage)),
            layer: about.layer.clone(),
            colour: about.appearance.colour().unwrap_or_default(),
            insert: place.insert.clone().or(Some(range)),
            depth: place.depth + 1,
            ..place.clone()
        };

        let [columns, rows] = [record.number(70, 1.0)?, record.number(71, 1.0)?].map(|count| count.max(1.0) as u32);
        let spacing = [record.number(44, 0.0)?, record.number(45, 0.0)?];
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
            let step = Vec3::new(f64::from(column) * spacing[0], f64::from(row) * spacing[1], 0.0);
            inside.map = outer * inner.append_translation(&step);
            inside.placement = Some(self.placement(name, inside.map));
            self.entities(body, &inside)?;
        }
        Ok(())
    }

    fn placement(&mut self, block: &str, map: Matrix4<f64>) -> Arc<Placement> {
        let first = self.inserted.entry(block.to_uppercase());
        let first = first.or_insert_with(|| Arc::new(Placement { map, is_resized: Arc::default() }));
        let sizes = |map: &Matrix4<f64>| Vec3::from_fn(|axis, _| map.column(axis).norm());
        let is_same = (sizes(&map) - sizes(&first.map)).amax() <= SAME_SIZE * sizes(&map).amax();
        first.is_resized.fetch_or(!is_same || !map.is_invertible(), Ordering::Relaxed);
        Arc::new(Placement { map, is_resized: first.is_resized.clone() })
    }
}
