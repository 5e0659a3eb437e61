//! Curves that only repeat what others draw. They would hide the gaps of a contour, and their own ends are none.
//!
//! A curve that lies on others may still belong to a contour, as the side of a small part does that touches a larger
//! one. So it is a copy only if it leads nowhere, or runs beside its twin from one and the same end.

use rustc_hash::{FxHashMap, FxHashSet};

use super::index::PieceIndex;
use super::overlays::{Overlay, Overlays, cover};
use crate::base::geometry::Bounds;
use crate::base::limits;
use crate::formats::{Item, ItemEnd, Network};

struct Peeler<'a> {
    items: &'a [Item],
    network: &'a Network,
    index: &'a PieceIndex<'a>,
    overlays: &'a Overlays,
    snap: f64,
    copies: FxHashSet<usize>,
    /// By place: how many of its ends are those of copies.
    gone: FxHashMap<usize, usize>,
}

/// Of the network's open curves. Each lies on curves that are not among them.
pub(super) fn copies(
    items: &[Item],
    network: &Network,
    index: &PieceIndex,
    overlays: &Overlays,
    snap: f64,
) -> FxHashSet<usize> {
    let mut peeler =
        Peeler { items, network, index, overlays, snap, copies: FxHashSet::default(), gone: FxHashMap::default() };
    let mut waiting: Vec<usize> = overlays.by_item().map(|(item, _)| item).collect();
    waiting.retain(|&item| network.open.binary_search(&item).is_ok() && peeler.is_covered(item));
    let mut at_place = FxHashMap::<usize, Vec<usize>>::default();
    for end in waiting.iter().flat_map(|&item| ItemEnd::both(item)) {
        at_place.entry(network.place(end)).or_default().push(end.item);
    }

    // Of two twins the looser goes first, or else the later. Its neighbours are then looked at again.
    waiting.sort_by_key(|&item| ItemEnd::both(item).into_iter().filter(|&end| network.is_loose(end)).count());
    while let Some(item) = waiting.pop() {
        if !peeler.copies.contains(&item) && peeler.is_covered(item) && peeler.leads_nowhere(item) {
            peeler.copies.insert(item);
            for place in ItemEnd::both(item).map(|end| network.place(end)) {
                *peeler.gone.entry(place).or_default() += 1;
                waiting.extend(at_place.get(&place).into_iter().flatten().take(limits::CROWD));
            }
        }
    }
    peeler.copies
}

impl Peeler<'_> {
    fn on_others(&self, item: usize) -> impl Iterator<Item = &Overlay> {
        let is_other = move |own: &&Overlay| own.under.item != item && !self.copies.contains(&own.under.item);
        self.overlays.of(item).iter().filter(is_other)
    }

    fn is_covered(&self, item: usize) -> bool {
        cover(self.on_others(item), &self.items[item].curve, self.snap)
    }

    /// Without the copies so far.
    fn degree(&self, end: ItemEnd) -> usize {
        self.network.degree(end).saturating_sub(self.gone.get(&self.network.place(end)).copied().unwrap_or(0))
    }

    fn are_near(&self, ours: ItemEnd, theirs: ItemEnd) -> bool {
        (self.items[ours.item].tip(ours.tip) - self.items[theirs.item].tip(theirs.tip)).norm() <= self.snap
    }

    fn leads_nowhere(&self, item: usize) -> bool {
        let under = || self.on_others(item).map(|overlay| overlay.under.item);
        let meets = |end: ItemEnd, other: usize| {
            ItemEnd::both(other).iter().any(|&own| self.network.place(own) == self.network.place(end))
        };
        let is_twin = |&other: &usize| {
            ItemEnd::both(item).iter().all(|&end| ItemEnd::both(other).iter().any(|&own| self.are_near(end, own)))
        };
        let twin = under().find(is_twin);
        ItemEnd::both(item).into_iter().any(|end| match (self.degree(end), twin) {
            (1, Some(_)) => true,
            (1, None) => !self.is_continued(end),
            (_, Some(twin)) => meets(end, twin),
            // It turns back on the curve that it came by, and that is all retraced. A zigzag in a contour is not.
            (2, None) => under().any(|other| meets(end, other) && self.is_covered(other)),
            _ => false,
        })
    }

    /// Whether a curve that is no copy has a loose end within the snap.
    fn is_continued(&self, end: ItemEnd) -> bool {
        let window = Bounds::of([self.items[end.item].tip(end.tip)]).grown(self.snap);
        let mut near =
            self.index.pieces(&window).unwrap_or_default().into_iter().flat_map(|piece| ItemEnd::both(piece.item));
        near.any(|other| {
            let is_apart = other.item != end.item
                && !self.copies.contains(&other.item)
                && self.on_others(end.item).all(|own| own.under.item != other.item);
            is_apart && self.degree(other) == 1 && self.are_near(end, other) && !self.is_covered(other.item)
        })
    }
}
