//! The matching of least cost in which no two gaps cross.
//!
//! Crossings rule out the blossom algorithm. But ends fall into small groups, and each is searched by
//! branch and bound. Where a group would pass its limit, the costliest pairs that would join it are left out.

use super::cost;
use super::pairs::Pair;
use crate::base::geometry::Components;
use crate::base::limits;
use crate::base::parallel;

/// A pair that costs more than leaving both its ends open is still taken, if it is in the way of no other.
const LEAST_GAIN: f64 = 0.01;

/// The places of the chosen pairs. `clash` tells whether those at two places cross.
pub(super) fn best_matching(ends: usize, pairs: &[Pair], clash: &(dyn Fn(usize, usize) -> bool + Sync)) -> Vec<usize> {
    let mut order: Vec<usize> = (0..pairs.len()).collect();
    order.sort_by(|&a, &b| pairs[a].cost.total_cmp(&pairs[b].cost));
    let mut groups = Components::new(ends);
    for [a, b] in order.iter().map(|&k| pairs[k].ends) {
        if groups.size(a) + groups.size(b) <= limits::MATCHED_TOGETHER {
            groups.join(a, b);
        }
    }

    let group = |k: &usize| groups.root(pairs[*k].ends[0]);
    order.retain(|k| group(k) == groups.root(pairs[*k].ends[1]));
    order.sort_by_key(group);
    let groups: Vec<&[usize]> = order.chunk_by(|a, b| group(a) == group(b)).collect();
    parallel::map(groups, |members| GroupSearch::run(pairs, members, clash)).concat()
}

/// A pair within its group.
#[derive(Clone, Copy)]
struct Edge {
    /// Its place among all the pairs.
    pair: usize,
    ends: [usize; 2],
    /// What it saves over leaving both ends open.
    gain: f64,
}

struct GroupSearch<'a> {
    clash: &'a dyn Fn(usize, usize) -> bool,
    chosen: Vec<usize>,
    best: Vec<usize>,
    best_gain: f64,
    steps_left: usize,
}

impl<'a> GroupSearch<'a> {
    /// `members` are places among the pairs, the cheapest first.
    fn run(pairs: &[Pair], members: &[usize], clash: &'a dyn Fn(usize, usize) -> bool) -> Vec<usize> {
        let mut ends = Vec::new();
        let mut local = |end: usize| {
            ends.iter().position(|&known| known == end).unwrap_or_else(|| {
                ends.push(end);
                ends.len() - 1
            })
        };
        let edge = |&pair: &usize| {
            let saving = 2.0 * cost::OPEN - pairs[pair].cost;
            Edge { pair, ends: pairs[pair].ends.map(&mut local), gain: saving.max(LEAST_GAIN * saving.min(0.0).exp()) }
        };
        let edges: Vec<Edge> = members.iter().map(edge).collect();
        let mut search =
            Self { clash, chosen: Vec::new(), best: Vec::new(), best_gain: 0.0, steps_left: limits::MATCHING_STEPS };
        search.branch(&edges, 0.0);
        search.best
    }

    /// The best edge that is left is taken or not, so the first matching that is found is the greedy one.
    fn branch(&mut self, mut edges: &[Edge], gain: f64) {
        if gain > self.best_gain {
            self.best_gain = gain;
            self.best.clone_from(&self.chosen);
        }
        while let [first, rest @ ..] = edges
            && self.steps_left > 0
            && gain + bound(edges) > self.best_gain
        {
            self.steps_left -= 1;
            let fits = |other: &&Edge| {
                !other.ends.iter().any(|end| first.ends.contains(end)) && !(self.clash)(first.pair, other.pair)
            };
            let remaining: Vec<Edge> = rest.iter().filter(fits).copied().collect();
            self.chosen.push(first.pair);
            self.branch(&remaining, gain + first.gain);
            self.chosen.pop();
            edges = rest;
        }
    }
}

/// No matching gains more than each end's half of its best edge.
fn bound(edges: &[Edge]) -> f64 {
    let mut best = [0.0; limits::MATCHED_TOGETHER];
    for edge in edges {
        edge.ends.iter().for_each(|&end| best[end] = edge.gain.max(best[end]));
    }
    0.5 * best.iter().sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tools::heal::joining::Joining;

    fn least_cost(pairs: &[Pair], taken: u32) -> f64 {
        let Some((first, rest)) = pairs.split_first() else { return 0.0 };
        let own = 1 << first.ends[0] | 1 << first.ends[1];
        let with = if taken & own == 0 { first.cost - 2.0 * cost::OPEN + least_cost(rest, taken | own) } else { 0.0 };
        with.min(least_cost(rest, taken))
    }

    #[test]
    fn it_finds_what_trying_every_matching_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let all = (0..9).flat_map(|a| (a + 1..9).map(move |b| [a, b]));
            let mut pairs: Vec<_> = all
                .map(|ends| Pair {
                    ends,
                    joining: Joining::Curve,
                    cost: 12.0 * random.f64() - 5.0,
                    shape_cost: 0.0,
                    is_narrow: false,
                })
                .collect();
            pairs.retain(|_| random.bool());
            let found: f64 =
                best_matching(9, &pairs, &|_, _| false).iter().map(|&k| pairs[k].cost - 2.0 * cost::OPEN).sum();
            assert!((found - least_cost(&pairs, 0)).abs() < 1e-9);
        }
    }
}
