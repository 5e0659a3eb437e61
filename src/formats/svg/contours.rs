//! Putting the pieces of a contour in order, so that they can be written as one subpath.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::path_data::commands;
use crate::base::error::Result;
use crate::base::geometry::{Bezier, Curve};
use crate::formats::item::{Filling, Item, ItemEnd, Tip};
use crate::formats::network::Network;
use crate::formats::revision::{Reshaping, Splice};

/// Items that follow one another. Each is given by the end at which it is entered.
pub(super) struct Contour {
    pub entries: Vec<ItemEnd>,
    pub is_closed: bool,
}

impl Contour {
    /// The first of its items in the file, whose direction it keeps.
    pub fn host(&self) -> usize {
        self.entries.iter().map(|entry| entry.item).min().unwrap_or_default()
    }
}

pub(super) struct ContourFinder<'a> {
    items: &'a [Item],
    network: &'a Network,
    /// Those whose two ends can be edited, by each end.
    splices: HashMap<ItemEnd, &'a Splice>,
    reshapings: BTreeMap<usize, Reshaping>,
    tolerance: f64,
}

impl<'a> ContourFinder<'a> {
    pub fn new(items: &'a [Item], network: &'a Network, all: &'a [Splice], tolerance: f64) -> Self {
        let merging = all.iter().filter(|splice| merges(items, splice));
        let splices = merging.flat_map(|splice| splice.ends.map(|end| (end, splice))).collect();
        Self { items, network, splices, reshapings: Reshaping::all(all), tolerance }
    }

    /// The end that this one leads to.
    fn next(&self, end: ItemEnd) -> Option<ItemEnd> {
        match self.splices.get(&end) {
            Some(splice) => Some(splice.ends[usize::from(splice.ends[0] == end)]),
            None => self
                .network
                .partner(end)
                .filter(|other| self.items[other.item].is_editable() && !self.splices.contains_key(other)),
        }
    }

    /// Those that have a splice in them, or an end that moves.
    pub fn changed(&self) -> Vec<Contour> {
        let mut seeds: Vec<usize> =
            self.splices.keys().map(|end| end.item).chain(self.reshapings.keys().copied()).collect();
        seeds.sort();
        let mut taken = HashSet::new();
        let mut contours = Vec::new();
        for item in seeds {
            if !taken.contains(&item) {
                let contour = self.through(self.through(item).host());
                taken.extend(contour.entries.iter().map(|entry| entry.item));
                contours.extend(self.by_look(contour));
            }
        }
        contours
    }

    /// A contour that stays open need not be one path, so each stretch of it keeps its own style.
    fn by_look(&self, contour: Contour) -> Vec<Contour> {
        if contour.is_closed {
            return vec![contour];
        }
        let look = |entry: &ItemEnd| self.items[entry.item].about.look;
        let is_changed = |entry: &ItemEnd| {
            self.reshapings.contains_key(&entry.item)
                || [*entry, entry.other()].iter().any(|end| self.splices.contains_key(end))
        };
        let stretches =
            contour.entries.chunk_by(|a, b| look(a) == look(b)).filter(|entries| entries.iter().any(is_changed));
        stretches.map(|entries| Contour { entries: entries.into(), is_closed: false }).collect()
    }

    /// The contour that runs forwards through an item.
    fn through(&self, item: usize) -> Contour {
        let walk = |tip: Tip| {
            let first = ItemEnd { item, tip };
            let entries = std::iter::successors(Some(first), move |entry| {
                self.next(entry.other()).filter(|next| next.item != item)
            });
            entries.collect::<Vec<_>>()
        };
        let ahead = walk(Tip::Start);
        if self.next(ahead[ahead.len() - 1].other()).is_some() {
            return Contour { entries: ahead, is_closed: true };
        }
        let behind = walk(Tip::End).into_iter().skip(1).rev().map(ItemEnd::other);
        Contour { entries: behind.chain(ahead).collect(), is_closed: false }
    }

    /// Its pieces after the splices, in the drawing's coordinates.
    pub fn pieces(&self, contour: &Contour) -> Result<Vec<Bezier>> {
        let mut all = Vec::new();
        for &entry in &contour.entries {
            let own = self.reshaped(entry.item)?;
            all.extend(if entry.tip == Tip::Start { own } else { turned(own) });
            if let Some(splice) = self.splices.get(&entry.other())
                && let Some(bridge) = &splice.bridge
            {
                let own = commands(&bridge.curve, self.tolerance)?;
                all.extend(if splice.ends[0] == entry.other() { own } else { turned(own) });
            }
        }
        // A straight last piece is left to `Z`, and any other must end exactly at the start.
        if let Some(start) = all.first().map(Bezier::start).filter(|_| contour.is_closed) {
            all.last_mut().into_iter().flat_map(|piece| piece.controls.last_mut()).for_each(|last| last.point = start);
        }
        Ok(all)
    }

    fn reshaped(&self, item: usize) -> Result<Vec<Bezier>> {
        let curve: &Curve = &self.items[item].curve;
        let reshaping = self.reshapings.get(&item).copied().unwrap_or_default();
        let mut pieces = commands(reshaping.cut(curve).as_ref().unwrap_or(curve), self.tolerance)?;
        for (tip, moved) in reshaping.moved() {
            let Some(piece) = (if tip == Tip::Start { pieces.first_mut() } else { pieces.last_mut() }) else {
                continue;
            };
            let degree = piece.degree();
            let [end, handle] = if tip == Tip::Start { [0, 1] } else { [degree, degree - 1] };
            // A cubic's handle moves with its end, which keeps the tangent.
            let step = moved.to - piece.controls[end].point;
            if degree == 3 {
                piece.controls[handle].point += step;
            }
            piece.controls[end].point = moved.to;
        }
        Ok(pieces)
    }
}

/// Whether the splice makes one subpath of its two items.
pub(super) fn merges(items: &[Item], splice: &Splice) -> bool {
    let [first, second] = splice.ends.map(|end| end.item);
    let keeps_its_fill = |item: usize| first == second || items[item].about.filling != Filling::Stated;
    [first, second].into_iter().all(|item| items[item].is_editable() && keeps_its_fill(item))
}

fn turned(pieces: Vec<Bezier>) -> Vec<Bezier> {
    pieces.into_iter().rev().map(Bezier::reversed).collect()
}
