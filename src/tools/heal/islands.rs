//! A scratch seldom cuts a shape into islands.
//!
//! Where a gap hides a junction, the cheapest matching runs straight past it and caps the branch, which
//! then is a contour by itself. That is a cost of the whole and not of a pair, so it is weighed afterwards:
//! two pairs swap partners if that joins two contours which lie side by side, and costs little more.

use std::collections::HashMap;

use super::cost;
use super::joining::Joining;
use super::loose::LooseEnd;
use super::pairs::Pair;
use super::survey::Survey;
use crate::base::geometry::Point;
use crate::formats::{ItemEnd, Tip};

/// Only a fill whose shape costs more than this is doubted. So parts that are nested closely stay apart.
const DOUBTFUL_SHAPE: f64 = 1.5;
/// A contour of more pieces is not followed, which keeps the work linear.
const MOST_PIECES: usize = 2000;

/// Places among the pairs.
struct Swap {
    old: [usize; 2],
    new: [usize; 2],
    extra_cost: f64,
}

pub(super) struct Islands<'a> {
    survey: &'a Survey<'a>,
    loose: &'a [LooseEnd],
    pairs: &'a [Pair],
    places: HashMap<ItemEnd, usize>,
    /// For each loose end: the pairs that it is in, and the one that is chosen.
    options: Vec<Vec<usize>>,
    chosen: Vec<Option<usize>>,
}

impl<'a> Islands<'a> {
    pub fn new(survey: &'a Survey, loose: &'a [LooseEnd], pairs: &'a [Pair], matching: &[usize]) -> Self {
        let mut options = vec![Vec::new(); loose.len()];
        for (k, pair) in pairs.iter().enumerate() {
            pair.ends.iter().for_each(|&end| options[end].push(k));
        }
        let places = loose.iter().enumerate().map(|(k, end)| (end.end, k)).collect();
        let mut islands = Self { survey, loose, pairs, places, options, chosen: vec![None; loose.len()] };
        matching.iter().for_each(|&pair| islands.choose(pair));
        islands
    }

    /// The matching after the swaps that pay, the cheapest first.
    pub fn joined(mut self, clash: impl Fn(usize, usize) -> bool) -> Vec<usize> {
        let mut swaps: Vec<Swap> = self.matching().into_iter().flat_map(|pair| self.swaps(pair)).collect();
        swaps.sort_by(|a, b| a.extra_cost.total_cmp(&b.extra_cost));
        for swap in swaps {
            let still_stands = swap.old.iter().all(|&pair| self.chosen[self.pairs[pair].ends[0]] == Some(pair));
            if still_stands && self.has_room(&swap, &clash) && self.are_islands(swap.old) {
                swap.new.into_iter().for_each(|pair| self.choose(pair));
            }
        }
        self.matching()
    }

    fn choose(&mut self, pair: usize) {
        self.pairs[pair].ends.iter().for_each(|&end| self.chosen[end] = Some(pair));
    }

    fn matching(&self) -> Vec<usize> {
        (0..self.loose.len())
            .filter_map(|end| self.chosen[end].filter(|&pair| self.pairs[pair].ends[0] == end))
            .collect()
    }

    fn across(&self, pair: usize, end: usize) -> usize {
        let [first, second] = self.pairs[pair].ends;
        if end == first { second } else { first }
    }

    fn swaps(&self, own: usize) -> Vec<Swap> {
        let Pair { ends: [a, b], joining, shape_cost, .. } = self.pairs[own];
        if !matches!(joining, Joining::Chord | Joining::Arc(..) | Joining::Curve) || shape_cost < DOUBTFUL_SHAPE {
            return Vec::new();
        }
        let swap = |&first: &usize| {
            let c = self.across(first, a);
            let other = self.chosen[c].filter(|&other| other != own)?;
            let second = *self.options[b].iter().find(|&&pair| self.across(pair, b) == self.across(other, c))?;
            let total = |pairs: [usize; 2]| pairs.map(|pair| self.pairs[pair].cost).iter().sum::<f64>();
            let extra_cost = total([first, second]) - total([own, other]);
            (extra_cost < cost::ISLAND).then_some(Swap { old: [own, other], new: [first, second], extra_cost })
        };
        self.options[a].iter().filter_map(swap).collect()
    }

    /// Whether the new pairs clash neither with each other nor with the chosen pairs around them.
    fn has_room(&self, Swap { old, new, .. }: &Swap, clash: impl Fn(usize, usize) -> bool) -> bool {
        let ends = old.iter().flat_map(|&pair| self.pairs[pair].ends);
        let around =
            ends.flat_map(|end| self.options[end].iter().filter_map(move |&pair| self.chosen[self.across(pair, end)]));
        !clash(new[0], new[1])
            && around.filter(|pair| !old.contains(pair)).all(|pair| !new.iter().any(|&own| clash(own, pair)))
    }

    /// Whether these two pairs close two contours, neither of which is a hole in the other.
    fn are_islands(&self, pairs: [usize; 2]) -> bool {
        let [Some(first), Some(second)] = [0, 1].map(|k| self.outline(pairs[k], pairs[1 - k])) else { return false };
        let axes = self.survey.network.bounds.widest_axes();
        !is_inside(first[1], &second, axes) && !is_inside(second[1], &first, axes)
    }

    /// The ends and middles of the pieces of the contour that a pair closes. `None` if it is open, or has the other pair too.
    fn outline(&self, pair: usize, other: usize) -> Option<Vec<Point>> {
        let mut points = Vec::new();
        let start = self.loose[self.pairs[pair].ends[0]].end;
        let mut entry = start;
        loop {
            let curve = self.survey.curve(entry);
            let known = points.len();
            let parameters = curve.pieces().take(MOST_PIECES).flat_map(|(from, to)| [from, 0.5 * (from + to)]);
            points.extend(parameters.map(|t| curve.jet(t).point).chain([curve.end()]));
            if entry.tip == Tip::End {
                points[known..].reverse();
            }
            if points.len() > 2 * MOST_PIECES {
                return None;
            }

            entry = self.survey.network.partner(entry.other()).or_else(|| {
                let exit = *self.places.get(&entry.other())?;
                self.chosen[exit].filter(|&next| next != other).map(|next| self.loose[self.across(next, exit)].end)
            })?;
            if entry == start {
                return Some(points);
            }
        }
    }
}

/// By the number of times that a ray from the point crosses the polygon.
fn is_inside(point: Point, polygon: &[Point], [x, y]: [usize; 2]) -> bool {
    let crosses = |(a, b): &(&Point, &Point)| {
        (a[y] > point[y]) != (b[y] > point[y]) && point[x] < a[x] + (b[x] - a[x]) * (point[y] - a[y]) / (b[y] - a[y])
    };
    polygon.iter().zip(polygon.iter().cycle().skip(1)).filter(crosses).count() % 2 == 1
}
