//! How the curves that are to be healed hang together, which repeat others, and at what scale.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::chains::{Chains, rough_length};
use super::copies::copies;
use super::index::PieceIndex;
use super::options::{Distances, HealOptions};
use super::overlays::{Overlays, cover};
use super::selection::Selection;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::{Bounds, Chord, Curve, Parametric, Point};
use crate::base::limits;
use crate::base::lists::distinct;
use crate::formats::{Drawing, Duplicate, Filling, Item, ItemEnd, Network, tidy};

/// Relative to the drawing's coordinates: what finding a meeting point can lose.
const ROUNDING: f64 = 2.0 * f64::EPSILON;

pub(super) struct Survey<'a> {
    pub items: &'a [Item],
    /// Of the curves to be healed, without their duplicates and copies.
    pub network: Network,
    /// Those, and the other outlines, which a fill must not cross either.
    pub pieces: PieceIndex<'a>,
    pub overlays: Overlays,
    /// Curves that have the very points of others, and open ones that lie on others and lead nowhere.
    pub duplicates: Vec<Duplicate>,
    pub copies: FxHashSet<usize>,
    /// For a curve of the network, those among both that lie on it.
    repeats: FxHashMap<usize, Vec<usize>>,
    /// How many closed curves only run there and back.
    pub flat: usize,
    /// How many curves are not healed, by the reason.
    pub left_alone: BTreeMap<&'static str, usize>,
    pub distances: Distances,
    pub chains: Chains,
}

fn check_size(drawing: &Drawing, selection: &Selection, network: &Network) -> Result<()> {
    let outlines = selection.members.iter().chain(&selection.bystanders);
    let pieces = outlines.map(|&item| drawing.items[item].curve.piece_starts().count()).sum();
    check_count("pieces of curves", pieces, limits::HEALED_PIECES)?;
    check_count("loose ends", network.loose_ends().count(), limits::LOOSE_ENDS)
}

pub(super) fn check_count(what: &str, count: usize, limit: usize) -> Result<()> {
    if count <= limit {
        return Ok(());
    }
    let message = format!("the drawing is too large to heal: it has {count} {what}, and the limit is {limit}");
    Err(Error::new(ErrorKind::Limit, message).with_hint("heal one --layer at a time, or save a part of it by itself"))
}

impl<'a> Survey<'a> {
    pub fn new(drawing: &'a Drawing, options: &HealOptions) -> Result<Self> {
        let items = &drawing.items[..];
        let mut selection = Selection::of(items, options);
        let mut network = selection.network(items);
        check_size(drawing, &selection, &network)?;
        let duplicates = std::mem::take(&mut network.duplicates);
        let mut members = distinct(network.open.iter().chain(&network.closed).copied());
        let mut pieces = PieceIndex::new(items, &[&members[..], &selection.bystanders].concat(), &network.bounds);

        // A drawing of closed curves alone has no gaps, but may have duplicates.
        let measured = if network.open.is_empty() { &network.closed } else { &network.open };
        let typical_length = typical(measured.iter().map(|&item| rough_length(&items[item].curve)).collect());
        let mut chains = Chains::of(items, &network);
        let distances =
            options.distances(network.bounds.diagonal(), typical_length, chains.longest(), drawing.units.millimetres);

        let snap = distances.snap.max(network.tolerance);
        let overlays = Overlays::find(items, &members, &pieces, snap);
        let copies = copies(items, &network, &pieces, &overlays, snap);
        if !copies.is_empty() {
            members.retain(|item| !copies.contains(item));
            network = Network::new(items, &members);
            chains = Chains::of(items, &network);
            pieces.ignored.clone_from(&copies);
        }
        let repeated = duplicates.len() + copies.len();
        selection.left_alone.extend((repeated > 0 && !options.dedupe).then_some(("on top of another", repeated)));

        let mut repeats = FxHashMap::<usize, Vec<usize>>::default();
        let on_others = copies.iter().flat_map(|&item| overlays.of(item).iter().map(move |own| (own.under.item, item)));
        for (under, item) in distinct(on_others.chain(duplicates.iter().map(|own| (own.original, own.item)))) {
            repeats.entry(under).or_default().push(item);
        }
        let is_flat = |&&item: &&usize| {
            let retraced =
                overlays.of(item).iter().filter(|own| own.under.item == item && own.offset <= network.tolerance);
            cover(retraced, &items[item].curve, network.tolerance)
        };
        let flat = network.closed.iter().filter(is_flat).count();
        let left_alone = selection.left_alone;
        Ok(Self { items, network, pieces, overlays, duplicates, copies, repeats, flat, left_alone, distances, chains })
    }

    /// The number of closed ones.
    pub fn contours(&self) -> usize {
        self.network.contours() - self.flat
    }

    /// Points this near touch. It is the snap, unless that is finer than the rounding of coordinates.
    pub fn contact(&self) -> f64 {
        self.distances.snap.max(self.network.tolerance)
    }

    /// Whether an end can be moved onto another by rounding. Within one block it can, if that is drawn at one size only.
    pub fn can_snap(&self, end: ItemEnd, target: ItemEnd) -> bool {
        self.items[end.item].is_editable() || self.items[end.item].can_move_in_block_to(&self.items[target.item])
    }

    /// Whether only its area shows. If the file does not say so, the user's distance says that it is a line.
    pub fn is_closed_by_fill(&self, item: usize) -> bool {
        let about = &self.items[item].about;
        match about.filling {
            Filling::None => false,
            Filling::Implied => self.distances.is_cautious,
            Filling::Stated => about.appearance.stroke.is_none(),
        }
    }

    /// A computed point without the rounding of floats.
    pub fn tidied(&self, point: Point) -> Point {
        point.map(|x| tidy(x, ROUNDING * self.network.bounds.magnitude()))
    }

    /// The ends at this one of the curves that repeat its own, in its look.
    pub fn ends_of_copies(&self, end: ItemEnd) -> Vec<ItemEnd> {
        let is_alike = |item: usize| {
            self.items[item].can_be_reshaped() && self.items[item].about.look == self.items[end.item].about.look
        };
        let ends = self
            .repeats
            .get(&end.item)
            .into_iter()
            .flatten()
            .filter(|&&item| is_alike(item))
            .flat_map(|&item| ItemEnd::both(item));
        ends.filter(|&own| (self.point(own) - self.point(end)).norm() <= self.contact()).collect()
    }

    /// Where a point lies on an item, to within the snap and away from its ends.
    pub fn parameter_near(&self, end: ItemEnd, point: Point) -> Option<f64> {
        let (curve, snap) = (self.curve(end), self.contact());
        let mut chords = Vec::new();
        curve.beziers().for_each(|piece| piece.flatten(0.1 * snap, &Bounds::of([point]).grown(snap), &mut chords));
        let chord = Chord::nearest(chords, point).filter(|chord| chord.distance(point) <= snap)?;
        let is_inside = (self.point(end.other()) - point).norm() > 2.0 * snap;
        is_inside.then(|| curve.project(point, chord.parameter(chord.project(point))).place.t)
    }

    /// A number for all the curves that hang together with this end's.
    pub fn chain(&self, end: ItemEnd) -> usize {
        self.chains.number(self.network.place(end))
    }

    pub fn chain_length(&self, end: ItemEnd) -> f64 {
        self.chains.length(self.network.place(end))
    }

    pub fn point(&self, end: ItemEnd) -> Point {
        self.items[end.item].tip(end.tip)
    }

    pub fn curve(&self, end: ItemEnd) -> &'a Curve {
        &self.items[end.item].curve
    }
}

/// Half of the whole length lies in curves that are no longer than this.
fn typical(mut lengths: Vec<f64>) -> f64 {
    lengths.sort_by(f64::total_cmp);
    let mut rest = 0.5 * lengths.iter().sum::<f64>();
    let reaches_half = |length: &f64| {
        rest -= length;
        rest <= 0.0
    };
    lengths.into_iter().find(reaches_half).unwrap_or(0.0)
}
