//! Putting the pieces of a contour in order, so that they can be written as one subpath.

use std::collections::{BTreeMap, HashMap, HashSet};

use nalgebra::Complex;

use super::path_data::commands;
use crate::base::error::Result;
use crate::base::geometry::{Bezier, Conic, Curve, Point};
use crate::formats::item::{Chain, Item, ItemEnd, Tip};
use crate::formats::network::Network;
use crate::formats::revision::{Reshaping, Splice, Travel, round_to};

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
        let splices = merging.flat_map(|splice| splice.ends().map(move |end| (end, splice))).collect();
        Self { items, network, splices, reshapings: Reshaping::all(all), tolerance }
    }

    fn is_spliced(&self, end: &ItemEnd) -> bool {
        self.splices.contains_key(end)
            || self.reshapings.get(&end.item).is_some_and(|own| own.moves[end.tip as usize].is_some())
    }

    /// The end that this one leads to.
    fn next(&self, end: ItemEnd) -> Option<ItemEnd> {
        match self.splices.get(&end) {
            Some(splice) => splice.ends().find(|&other| other != end),
            None => self.network.partner(end).filter(|other| {
                can_be_one(self.items, [end.item, other.item]) && ![end, *other].iter().any(|own| self.is_spliced(own))
            }),
        }
    }

    /// Those that have a splice in them, or an end that moves.
    pub fn changed(&self) -> Vec<Chain> {
        let mut seeds: Vec<usize> =
            self.splices.keys().map(|end| end.item).chain(self.reshapings.keys().copied()).collect();
        seeds.sort();
        let mut taken = HashSet::new();
        let mut contours = Vec::new();
        for item in seeds {
            if !taken.contains(&item) {
                let contour = self.through(self.through(item).host());
                taken.extend(contour.entries.iter().map(|entry| entry.item));
                contours.push(contour);
            }
        }
        contours
    }

    /// The contour that runs forwards through an item.
    fn through(&self, item: usize) -> Chain {
        let walk = |tip: Tip| {
            let first = ItemEnd { item, tip };
            let entries = std::iter::successors(Some(first), move |entry| {
                self.next(entry.other()).filter(|next| next.item != item)
            });
            entries.collect::<Vec<_>>()
        };
        let ahead = walk(Tip::Start);
        if self.next(ahead[ahead.len() - 1].other()).is_some() {
            return Chain { entries: ahead, is_closed: true };
        }
        let behind = walk(Tip::End).into_iter().skip(1).rev().map(ItemEnd::other);
        Chain { entries: behind.chain(ahead).collect(), is_closed: false }
    }

    /// Its pieces after the splices, in the drawing's coordinates.
    pub fn pieces(&self, contour: &Chain) -> Result<Vec<Bezier>> {
        let mut all = Vec::new();
        for &entry in &contour.entries {
            let own = self.reshaped(entry.item)?;
            all.extend(if entry.tip == Tip::Start { own } else { turned(own) });
            if let Some(splice) = self.splices.get(&entry.other())
                && let Some(bridge) = &splice.bridge
            {
                let own = commands(&bridge.curve, self.tolerance)?;
                all.extend(if splice.first == entry.other() { own } else { turned(own) });
            }
        }
        if contour.is_closed {
            close(&mut all);
        }
        Ok(all)
    }

    fn reshaped(&self, item: usize) -> Result<Vec<Bezier>> {
        let curve: &Curve = &self.items[item].curve;
        let reshaping = self.reshapings.get(&item).copied().unwrap_or_default();
        let mut pieces = commands(reshaping.cut(curve).as_ref().unwrap_or(curve), self.tolerance)?;
        for (tip, moved) in reshaping.moved() {
            // The end in question is made the last.
            pieces = if tip == Tip::Start { turned(pieces) } else { pieces };
            match round_to(curve, tip, moved.to).filter(|_| moved.travel == Travel::Round) {
                Some(arc) => pieces.extend(arc.beziers()),
                None => pieces.last_mut().into_iter().for_each(|last| move_end(last, moved.to)),
            }
            pieces = if tip == Tip::Start { turned(pieces) } else { pieces };
        }
        Ok(pieces)
    }
}

/// A straight last piece is left to `Z`, and any other must end exactly at the start.
pub(super) fn close(pieces: &mut [Bezier]) {
    if let Some((start, last)) = pieces.first().map(Bezier::start).zip(pieces.last_mut()) {
        move_end(last, start);
    }
}

/// An arc is turned and scaled about its start, and so stays on a circle. A cubic's handle goes along, which keeps its tangent.
fn move_end(piece: &mut Bezier, to: Point) {
    let (start, step, degree) = (piece.start(), to - piece.end(), piece.degree());
    if degree == 3 {
        piece.controls[2].point += step;
    } else if to != piece.end() && Conic::of(piece).is_some() {
        let flat = |point: Point| Complex::new(point.x - start.x, point.y - start.y);
        let corner = flat(piece.controls[1].point) * flat(to) / flat(piece.end());
        piece.controls[1].point = Point::new(start.x + corner.re, start.y + corner.im, start.z);
    }
    piece.controls[degree].point = to;
}

/// Whether two items are drawn as before if they become one subpath.
fn can_be_one(items: &[Item], [first, second]: [usize; 2]) -> bool {
    let [ours, theirs] = [&items[first], &items[second]];
    let are_alike = ours.about.look == theirs.about.look && ours.can_be_regrouped() && theirs.can_be_regrouped();
    are_alike || (first == second && ours.is_editable())
}

/// Whether the splice makes one subpath of its two items.
pub(super) fn merges(items: &[Item], splice: &Splice) -> bool {
    splice.second.is_some_and(|second| can_be_one(items, [splice.first.item, second.item]))
}

fn turned(pieces: Vec<Bezier>) -> Vec<Bezier> {
    pieces.into_iter().rev().map(Bezier::reversed).collect()
}
