//! One curve of a file, and what the file says about it.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use nalgebra::Matrix4;

use super::appearance::Appearance;
use super::colour::Colour;
use crate::base::geometry::{Bounds, Curve, Point};

/// Ends that lie this share of a curve's size apart are one: well above rounding, and far below what can be drawn.
const SAME_POINT: f64 = 1e-9;

/// What a curve was drawn as, and so is best written as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Primitive {
    Line,
    /// A circle, an ellipse, or an arc of one.
    Conic,
    /// Lines and circular arcs in one entity.
    Polyline,
    /// Lines and circular arcs, each an entity.
    Segments,
    #[default]
    Spline,
    /// An SVG path, which may be any of these.
    Path,
    /// Rows of points.
    List,
}

/// What a curve, or a layer, is for. The later of the two counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Usage {
    #[default]
    Outline,
    /// A centre line if it is a straight line by itself, and else an outline.
    DashDot,
    /// An outline that must not be changed.
    Locked,
    /// A dimension, an arrow or a centre line.
    Guide,
    Hidden,
    /// In paper space, or in a block that is never inserted.
    Unplaced,
}

/// Names of layers, and in SVG of classes and groups, that hold no outlines.
const GUIDE_WORDS: [&str; 24] = [
    "anno",
    "annotation",
    "annotations",
    "axes",
    "axis",
    "bemassung",
    "bemaßung",
    "center",
    "centerline",
    "centerlines",
    "centre",
    "centreline",
    "centrelines",
    "construction",
    "defpoints",
    "dim",
    "dimension",
    "dimensions",
    "dims",
    "guide",
    "guides",
    "hatch",
    "mittellinie",
    "mittellinien",
];

impl Usage {
    pub(super) fn named(name: &str) -> Self {
        let is_guide = |word: &str| GUIDE_WORDS.contains(&word.to_lowercase().as_str());
        if name.split(|c: char| !c.is_alphabetic()).any(is_guide) { Self::Guide } else { Self::Outline }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Layer {
    pub name: String,
    pub usage: Usage,
    pub colour: Colour,
}

/// Where a curve stands in the text of its file.
#[derive(Clone, Debug, Default)]
pub(crate) enum Address {
    #[default]
    Nowhere,
    Dxf(DxfAddress),
    Svg {
        element: Arc<SvgAddress>,
        /// How many `M` commands come before its own.
        subpath: usize,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct DxfAddress {
    /// With its vertices, if it has any.
    pub entity: Range<usize>,
    /// The outermost INSERT that draws it.
    pub insert: Option<Range<usize>>,
    /// The end of the list of entities that it is drawn by.
    pub list_end: usize,
    /// Whether the entity is of a kind whose ends can move.
    pub is_editable: bool,
    pub placement: Option<Arc<Placement>>,
}

/// One of the times that a block is drawn.
#[derive(Debug)]
pub(crate) struct Placement {
    /// From the block's coordinates to the drawing's.
    pub map: Matrix4<f64>,
    /// Shared by all placements of the block: whether any two differ in size.
    pub is_resized: Arc<AtomicBool>,
}

#[derive(Clone, Debug)]
pub(crate) struct SvgAddress {
    /// Its element, or the outermost `<use>` that draws it.
    pub node: roxmltree::NodeId,
    /// From the coordinates of the shape, and from those of that node's parent, to the drawing's.
    pub own_map: Matrix4<f64>,
    pub parent_map: Matrix4<f64>,
    pub paint: Paint,
    /// False if each subpath is straight, so that a fill does not show.
    pub has_area: bool,
    /// Whether its dashes, gradient, mask or filter would fall differently on a longer or a shorter path.
    pub paint_follows_extent: bool,
    pub is_editable: bool,
}

/// How an SVG shape is painted, with style sheets and what it inherits.
#[derive(Clone, Debug, Default)]
pub(crate) struct Paint {
    pub fill: Option<Arc<str>>,
    pub stroke: Option<Arc<str>>,
    pub stroke_width: Option<Arc<str>>,
    pub dashes: Option<Arc<str>>,
}

/// Whether the area within a curve is painted. If it is, reshaping the curve changes that too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Filling {
    #[default]
    None,
    /// Its SVG shape has no paint of its own, so a browser fills it and a cutter takes it for a line.
    Implied,
    Stated,
}

/// All that is known of a curve but its shape.
#[derive(Clone, Debug, Default)]
pub(crate) struct Metadata {
    /// What it is and where, such as `SPLINE in block door`.
    pub description: String,
    /// Its SVG id or DXF handle, or empty.
    pub name: String,
    pub primitive: Primitive,
    pub usage: Usage,
    pub layer: Option<Arc<Layer>>,
    /// The same for curves of one layer that are drawn alike: in colour, width, dashes, and all else that shows.
    pub look: u64,
    pub filling: Filling,
    /// Whether the file closes it by a flag or a `Z`, and not only by where it ends.
    pub is_marked_closed: bool,
    pub address: Address,
    pub appearance: Appearance,
    /// Whether it may be the rest of the curve before, from which only a blank row or a label parts it.
    pub may_continue: bool,
}

impl Metadata {
    pub(super) fn new(description: impl Into<String>, name: &str, primitive: Primitive) -> Self {
        Self { description: description.into(), name: name.into(), primitive, ..Self::default() }
    }
}

pub(super) fn ends_at_its_start(curve: &Curve) -> bool {
    let size = curve.points().map(|p| (p - curve.start()).norm()).fold(0.0, f64::max);
    size > 0.0 && (curve.end() - curve.start()).norm() <= SAME_POINT * size
}

#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub curve: Curve,
    pub about: Metadata,
}

impl Item {
    pub fn usage(&self) -> Usage {
        self.about.usage.max(self.about.layer.as_ref().map_or(Usage::Outline, |layer| layer.usage))
    }

    /// Naming a layer overrides what its own name and flags say.
    pub fn usage_given(&self, named_layers: &[String]) -> Usage {
        if named_layers.iter().any(|name| self.is_on(name)) { self.about.usage } else { self.usage() }
    }

    pub fn is_on(&self, layer: &str) -> bool {
        self.about.layer.as_ref().is_some_and(|own| own.name.to_lowercase() == layer.to_lowercase())
    }

    pub fn is_drawn(&self) -> bool {
        self.usage() < Usage::Hidden
    }

    pub fn is_closed(&self) -> bool {
        ends_at_its_start(&self.curve)
    }

    /// Whether its ends can be moved in the file without changing anything else that is drawn.
    pub fn is_editable(&self) -> bool {
        match &self.about.address {
            Address::Nowhere => false,
            Address::Dxf(address) => address.is_editable && address.insert.is_none(),
            Address::Svg { element, .. } => element.is_editable,
        }
    }

    /// Whether its ends can go further than by rounding, and change nothing but its line.
    pub fn can_be_reshaped(&self) -> bool {
        self.is_editable() && self.about.filling != Filling::Stated
    }

    /// Whether it is drawn as before if it becomes a part of another curve, or is parted.
    pub fn can_be_regrouped(&self) -> bool {
        let follows_extent =
            matches!(&self.about.address, Address::Svg { element, .. } if element.paint_follows_extent);
        self.can_be_reshaped() && !follows_extent
    }

    /// Whether both are in one placement of a block, in which a slight move of this one's end is as slight in every other.
    pub fn can_move_in_block_to(&self, other: &Self) -> bool {
        let (Address::Dxf(ours), Address::Dxf(theirs)) = (&self.about.address, &other.about.address) else {
            return false;
        };
        let placements = ours.placement.as_ref().zip(theirs.placement.as_ref());
        ours.is_editable
            && placements.is_some_and(|(own, other)| Arc::ptr_eq(own, other) && !own.is_resized.load(Ordering::Relaxed))
    }

    pub fn tip(&self, tip: Tip) -> Point {
        tip.of(&self.curve)
    }

    pub fn trace(&self) -> Trace {
        let layer = self.about.layer.as_ref().map_or("0", |layer| &layer.name);
        Trace { appearance: self.about.appearance, ..Trace::new(self.curve.clone(), self.about.primitive, layer) }
    }
}

/// One end of a curve, as it was drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Tip {
    /// Its first point.
    Start,
    /// Its last point.
    End,
}

impl Tip {
    pub(crate) const BOTH: [Self; 2] = [Self::Start, Self::End];

    pub(crate) fn of(self, curve: &Curve) -> Point {
        if self == Self::Start { curve.start() } else { curve.end() }
    }

    pub(crate) fn other(self) -> Self {
        if self == Self::Start { Self::End } else { Self::Start }
    }
}

/// One end of one of a drawing's items.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ItemEnd {
    pub item: usize,
    pub tip: Tip,
}

impl ItemEnd {
    /// The start and the end of an item.
    pub fn both(item: usize) -> [Self; 2] {
        Tip::BOTH.map(|tip| Self { item, tip })
    }

    pub fn other(self) -> Self {
        Self { tip: self.tip.other(), ..self }
    }

    /// Its place in a list of all ends.
    pub fn index(self) -> usize {
        2 * self.item + self.tip as usize
    }
}

/// Items that follow one another.
pub(crate) struct Chain {
    /// Each by the end at which it is entered.
    pub entries: Vec<ItemEnd>,
    pub is_closed: bool,
}

impl Chain {
    /// The first of its items in the file.
    pub fn host(&self) -> usize {
        self.entries.iter().map(|entry| entry.item).min().unwrap_or_default()
    }
}

/// A curve to be written.
#[derive(Clone, Debug)]
pub(crate) struct Trace {
    pub curve: Curve,
    pub primitive: Primitive,
    /// Its layer or its name, as the format has it.
    pub layer: String,
    pub appearance: Appearance,
}

impl Trace {
    /// With no appearance of its own.
    pub fn new(curve: Curve, primitive: Primitive, layer: impl Into<String>) -> Self {
        Self { curve, primitive, layer: layer.into(), appearance: Appearance::default() }
    }

    /// A box around them all.
    pub fn bounds(traces: &[Self]) -> Bounds {
        Bounds::of(traces.iter().flat_map(|trace| trace.curve.points()))
    }
}
