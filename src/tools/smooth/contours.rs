//! The outlines of a drawing: its curves, joined where just two of them meet.

use crate::base::geometry::{Dim, Point};
use crate::fit::{Outline, Provenance};
use crate::formats::{Appearance, Chain, Item, ItemEnd, Network, Primitive, Tip};

/// In the order of the items. Curves that lie on top of others, and single points, are left out.
pub(super) fn chains(items: &[Item], members: &[usize]) -> Vec<Chain> {
    let network = Network::new(items, members);
    let start_of = |item: usize| ItemEnd { item, tip: Tip::Start };
    let alone = |&item: &usize| Chain { entries: vec![start_of(item)], is_closed: true };
    let mut chains: Vec<Chain> = network.closed.iter().map(alone).collect();
    let mut is_taken = vec![false; items.len()];
    for &item in &network.open {
        if is_taken[item] {
            continue;
        }
        let onwards = |entry: ItemEnd| {
            std::iter::successors(Some(entry), |entry| network.partner(entry.other()).filter(|next| next.item != item))
        };
        let mut entries: Vec<ItemEnd> = onwards(start_of(item)).collect();
        let is_closed = entries.last().is_some_and(|last| network.partner(last.other()).is_some());
        if !is_closed {
            let behind: Vec<ItemEnd> = onwards(start_of(item).other()).skip(1).map(ItemEnd::other).collect();
            entries.splice(..0, behind.into_iter().rev());
        }
        entries.iter().for_each(|entry| is_taken[entry.item] = true);
        chains.push(Chain { entries, is_closed });
    }
    chains.sort_by_key(Chain::host);
    chains
}

/// An outline, with the number from 1 that each of its points had before repeated ones were left out.
pub(super) struct NumberedOutline {
    pub outline: Outline,
    pub numbers: Vec<usize>,
}

impl Chain {
    /// That of its first curve in the file. The chain runs the way that curve does, so a hole stays a hole.
    pub(super) fn appearance(&self, items: &[Item]) -> Appearance {
        let first = self.entries.iter().map(|entry| entry.item).min();
        first.map(|item| items[item].about.appearance).unwrap_or_default()
    }

    /// Drawn curves are followed to within `flatness`. With `closes`, an open chain is closed by a last leg.
    pub(super) fn outline(&self, items: &[Item], flatness: f64, closes: bool) -> NumberedOutline {
        let mut points: Vec<Point> = Vec::new();
        for entry in &self.entries {
            let Item { curve, about } = &items[entry.item];
            let mut own: Vec<Point> = if about.primitive == Primitive::List {
                curve.points().collect()
            } else {
                curve.vertices(flatness).collect()
            };
            if entry.tip == Tip::End {
                own.reverse();
            }
            points.extend(own.into_iter().skip(usize::from(!points.is_empty())));
        }
        let is_new = |&number: &usize| number == 1 || points[number - 1] != points[number - 2];
        let numbers = (1..=points.len()).filter(is_new).collect();
        points.dedup();
        if self.is_closed {
            points.pop();
        }
        let own = || self.entries.iter().map(|entry| &items[entry.item]);
        let is_sampled = own().all(|item| item.about.primitive == Primitive::List);
        let outline = Outline {
            dim: own().map(|item| item.curve.dim()).max().unwrap_or(Dim::Two),
            points,
            is_closed: self.is_closed || closes,
            provenance: if is_sampled { Provenance::Sampled } else { Provenance::Drawn },
        };
        NumberedOutline { outline, numbers }
    }
}
