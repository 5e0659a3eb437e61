//! What is drawn twice in one look, and so would be cut twice.

use rustc_hash::FxHashSet;

use super::graph::Graph;
use super::overlays::{Overlay, Span, cover, rest_of, span_size};
use super::survey::Survey;
use crate::base::geometry::{Curve, Polyline};
use crate::formats::{CurveFile, Filling, Replacement, Run};

/// In the distance within which curves are the same: a curve is not parted to remove a shorter stretch than this.
const SHORTEST: f64 = 20.0;
/// Relative to its size: how closely a stretch is followed for its length.
const FLATNESS: f64 = 1e-5;

/// A stretch that was drawn twice, and now is drawn once.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Removal {
    /// What was taken away.
    pub curve: Curve,
    /// The DXF handle or SVG id of the curve that it was a part of, or empty.
    pub name: String,
}

impl Removal {
    /// Along the curve.
    pub fn length(&self) -> f64 {
        let size = span_size(&self.curve, self.curve.domain().into_inner().into());
        Polyline::through(self.curve.vertices(FLATNESS * size)).length()
    }
}

#[derive(Default)]
pub(super) struct Duplicates {
    /// One for each curve that loses something.
    pub replacements: Vec<Replacement>,
    pub removals: Vec<Removal>,
    /// How many more curves repeat others, but cannot be changed.
    pub fixed: usize,
}

/// Of two curves that lie on each other, the later in this order gives way.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    can_change: bool,
    is_copy: bool,
    is_open: bool,
    is_off_contour: bool,
    is_wholly_covered: bool,
    item: usize,
}

impl Duplicates {
    pub fn of(file: &CurveFile, survey: &Survey) -> Self {
        let items = survey.items;
        let distance = survey.distances.same_curve;
        // An area would change with its outline.
        let can_change = |item: usize| file.is_replaceable(&items[item]) && items[item].about.filling == Filling::None;
        let repeats = |own: &&Overlay| {
            own.offset <= distance && items[own.piece.item].about.look == items[own.under.item].about.look
        };
        let has_overlays = survey.overlays.by_item().next().is_some();
        let contours =
            if has_overlays { Graph::of(survey, &survey.network.open).contours(|_| true) } else { Vec::new() };
        let rank = |(item, overlays): (usize, &[Overlay])| Rank {
            can_change: can_change(item),
            is_copy: survey.copies.contains(&item),
            is_open: !items[item].is_closed(),
            is_off_contour: survey.network.open.binary_search(&item).is_ok_and(|edge| contours[edge].is_none()),
            is_wholly_covered: cover(overlays.iter().filter(repeats), &items[item].curve, distance),
            item,
        };
        let ranks: Vec<Rank> = survey.overlays.by_item().map(rank).collect();
        let rank_of = |item: usize| ranks.binary_search_by_key(&item, |rank| rank.item).ok().map(|at| &ranks[at]);

        let mut all = Self::default();
        let mut looks = FxHashSet::default();
        for duplicate in &survey.duplicates {
            looks.insert((duplicate.original, items[duplicate.original].about.look));
            if !looks.insert((duplicate.original, items[duplicate.item].about.look)) {
                all.keep_only(survey, duplicate.item, &[], can_change(duplicate.item));
            }
        }
        for (item, overlays) in survey.overlays.by_item() {
            let curve = &items[item].curve;
            let gives_way =
                |own: &&Overlay| (rank_of(own.under.item), own.under.first) < (rank_of(item), own.piece.first);
            let spans: Vec<Span> = overlays.iter().filter(repeats).filter(gives_way).map(|own| own.span).collect();
            let single = rest_of(curve, spans.iter().copied(), distance);
            let doubled =
                rest_of(curve, single.iter().copied(), if single.is_empty() { 0.0 } else { SHORTEST * distance });
            // A sliver that lies on itself is all crumbs, and nothing else would draw it.
            let is_sliver = single.is_empty() && overlays.iter().all(|own| own.under.item == item || !repeats(&own));
            if !spans.is_empty() && !doubled.is_empty() && !is_sliver {
                all.keep_only(survey, item, &rest_of(curve, doubled, 0.0), can_change(item));
            }
        }
        all
    }

    fn keep_only(&mut self, survey: &Survey, number: usize, kept: &[Span], can_change: bool) {
        if !can_change {
            self.fixed += 1;
            return;
        }
        let item = &survey.items[number];
        let part = |&[from, to]: &Span| item.curve.part(from, to);
        let removed = rest_of(&item.curve, kept.iter().copied(), 0.0);
        self.removals
            .extend(removed.iter().filter_map(part).map(|curve| Removal { curve, name: item.about.name.clone() }));

        let mut runs: Vec<Run> =
            kept.iter().filter_map(part).map(|curve| Run { curves: vec![curve], is_closed: false }).collect();
        // What is left of a closed curve may run over the place where it started.
        let (first, last) = item.curve.domain().into_inner();
        if matches!(kept, [[from, _], .., [_, to]] if *from == first && *to == last)
            && item.is_closed()
            && runs.len() > 1
        {
            let head = runs.remove(0).curves;
            runs.last_mut().into_iter().for_each(|tail| tail.curves.extend(head.iter().cloned()));
        }
        self.replacements.push(Replacement { items: vec![number], runs, primitive: item.about.primitive });
    }
}
