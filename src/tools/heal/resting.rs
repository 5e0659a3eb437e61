//! An end that rests on a curve is taken to be meant. That must not hide a contour which is not closed.

use rustc_hash::FxHashSet;

use super::survey::Survey;
use crate::base::geometry::Components;
use crate::formats::{ItemEnd, Tip};

/// For each resting end with the items that it rests on: whether nothing that it leads to is closed or has an open end.
pub(super) fn stranded(survey: &Survey, resting: &[(ItemEnd, &[usize])], open: &[ItemEnd]) -> Vec<bool> {
    let network = &survey.network;
    // One more place stands for all that is closed, is reported, or is not being healed.
    let known = network.places();
    let place_of = |item: usize| {
        let end = ItemEnd { item, tip: Tip::Start };
        if network.degree(end) > 0 { network.place(end) } else { known }
    };
    let mut groups = Components::new(known + 1);
    let mut on_cycles = FxHashSet::default();
    for [start, end] in network.open.iter().map(|&item| ItemEnd::both(item).map(|end| network.place(end))) {
        on_cycles.extend((groups.root(start) == groups.root(end)).then_some(start));
        groups.join(start, end);
    }
    on_cycles.into_iter().chain(open.iter().map(|&end| network.place(end))).for_each(|place| groups.join(place, known));
    for (end, items) in resting {
        items.iter().for_each(|&item| groups.join(network.place(*end), place_of(item)));
    }
    resting.iter().map(|(end, _)| groups.root(network.place(*end)) != groups.root(known)).collect()
}
