//! Sorting that is compiled once.
//!
//! The standard library compiles some 15 kB of code for each type and comparison that it sorts by, and those copies would
//! be a tenth of the build. So it sorts only places here, and the items are moved afterwards. Each kind of B-tree costs
//! nearly as much, so what is only built and then read in order is a sorted list.

use std::cmp::Ordering;

use smallvec::SmallVec;

/// Most lists are short, and their places need no allocation.
type Permutation = SmallVec<[usize; 16]>;

/// Equal items keep their order.
pub(crate) trait Order<T> {
    fn order_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    fn order_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }

    /// For a key that takes long to work out. Each is worked out once.
    fn order_by_cached_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);

    fn order(&mut self)
    where
        T: Ord,
    {
        self.order_by(T::cmp);
    }
}

impl<T> Order<T> for [T] {
    fn order_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        if self.len() > 1 {
            let places = sorted_places(self.len(), &mut |a, b| compare(&self[a], &self[b]));
            rearrange(places, &mut |a, b| self.swap(a, b));
        }
    }

    fn order_by_cached_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K) {
        if self.len() > 1 {
            let keys: Vec<K> = self.iter().map(key).collect();
            let places = sorted_places(keys.len(), &mut |a, b| keys[a].cmp(&keys[b]));
            rearrange(places, &mut |a, b| self.swap(a, b));
        }
    }
}

/// In order, and each once.
pub(crate) fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.order();
    items.dedup();
    items
}

/// Each key once and in order, with its values in the order that they had.
pub(crate) fn groups_by_key<K: Ord, V>(mut entries: Vec<(K, V)>) -> Vec<(K, Vec<V>)> {
    entries.order_by(|a, b| a.0.cmp(&b.0));
    let mut groups: Vec<(K, Vec<V>)> = Vec::new();
    for (key, value) in entries {
        match groups.last_mut() {
            Some((last, values)) if *last == key => values.push(value),
            _ => groups.push((key, vec![value])),
        }
    }
    groups
}

/// A B-tree of these items. `collect` would compile a sort for it.
pub(crate) fn tree_of<T, Tree: Default + Extend<T>>(items: impl IntoIterator<Item = T>) -> Tree {
    let mut tree = Tree::default();
    tree.extend(items);
    tree
}

#[inline(never)]
fn sorted_places(count: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Permutation {
    let mut places: Permutation = (0..count).collect();
    places.sort_by(|&a, &b| compare(a, b));
    places
}

/// Brings the item from `places[k]` to `k`, one cycle after another.
#[inline(never)]
fn rearrange(mut places: Permutation, swap: &mut dyn FnMut(usize, usize)) {
    for first in 0..places.len() {
        let mut to = first;
        loop {
            let from = std::mem::replace(&mut places[to], to);
            if from == first {
                break;
            }
            swap(to, from);
            to = from;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_order_is_that_of_the_standard_stable_sort() {
        let mut random = fastrand::Rng::with_seed(1);
        for length in (0..40).chain([1000]) {
            let items: Vec<(u8, usize)> = (0..length).map(|k| (random.u8(..12), k)).collect();
            let [mut standard, mut ours, mut cached] = [items.clone(), items.clone(), items];
            standard.sort_by_key(|item| item.0);
            ours.order_by_key(|item| item.0);
            cached.order_by_cached_key(|item| item.0);
            assert!(ours == standard && cached == standard, "{length}");
        }
    }
}
