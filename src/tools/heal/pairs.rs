//! The pairs of loose ends that might belong together, each with the way to join it and its cost.

use rustc_hash::FxHashMap;

use super::chains::Chains;
use super::cost::{self, Facing};
use super::crossing::Track;
use super::index::BoxIndex;
use super::joining::{Joiner, Joining, SAME_WAY};
use super::loose::LooseEnd;
use super::mend::OpenReason;
use super::options::{GAP_OF_CHAINS, GAP_OF_CRUMB};
use super::survey::Survey;
use crate::base::geometry::Bounds;
use crate::base::limits;
use crate::base::parallel;
use crate::formats::ItemEnd;

/// An end keeps its best so many partners, and none that costs this much more than its best.
const PARTNERS: usize = 8;
const HOPELESS: f64 = 9.0;
/// A chain whose ends are further apart than this share of its length is a stroke, and is never closed on itself.
const WIDEST_CLOSING: f64 = 0.9;
/// A fill that bends counts as longer, but only by this share where it closes a contour, as the cap of a slot does.
const CLOSING_BEND: f64 = 0.5;
/// A gap under these shares of the chains that it joins, and of the shorter one, is too narrow to hide a feature of them.
const NARROW: f64 = 0.015;
const NARROW_BESIDE_SHORTER: f64 = 0.15;

#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    /// Places among the loose ends, the lower first.
    pub ends: [usize; 2],
    pub joining: Joining,
    pub cost: f64,
    /// The part of the cost that is for the shape of the fill.
    pub shape_cost: f64,
    pub is_narrow: bool,
}

pub(super) struct PairFinder<'a> {
    pub survey: &'a Survey<'a>,
    pub loose: &'a [LooseEnd],
    /// With the gaps closed that have been found so far.
    pub chains: &'a Chains,
}

/// The pairs that one end is in, and what to say if it is left open.
struct Candidates {
    pairs: Vec<Pair>,
    reason: OpenReason,
}

impl PairFinder<'_> {
    /// The pairs among the ends at these places, and for each of those the reason why it may have none.
    pub fn pairs(&self, among: &[usize]) -> (Vec<Pair>, Vec<OpenReason>) {
        let places = among.iter().map(|&k| (Bounds::of([self.loose[k].point]), k));
        let index = BoxIndex::new(&self.survey.network.bounds, places);
        let resting = among.iter().filter(|&&k| !self.loose[k].rests_on.is_empty());
        let resting = resting.map(|&k| (self.loose[k].end, k)).collect();
        let all: Vec<Candidates> = parallel::map(among, |&k| self.candidates(&index, &resting, k));

        let (mut pairs, mut reasons) = (Vec::with_capacity(all.iter().map(|own| own.pairs.len()).sum()), Vec::new());
        for own in all {
            pairs.extend(own.pairs);
            reasons.push(own.reason);
        }
        pairs.sort_unstable_by_key(|pair| pair.ends);
        pairs.dedup_by_key(|pair| pair.ends);
        pairs.shrink_to_fit();
        parallel::map(&mut pairs, |pair| {
            if !matches!(pair.joining, Joining::Line | Joining::Chord | Joining::Arc(..) | Joining::Curve) {
                return;
            }
            let [from, to] = pair.ends.map(|k| self.loose[k].point);
            pair.cost += if Track::straight(from, to).crosses_drawing(&self.survey.pieces).unwrap_or(true) {
                cost::BLOCKED
            } else {
                0.0
            };
        });
        (pairs, reasons)
    }

    /// `resting` has the places of the ends that rest on curves. Curves may overlap by any length.
    fn candidates(&self, index: &BoxIndex<usize>, resting: &FxHashMap<ItemEnd, usize>, own: usize) -> Candidates {
        let mut candidates = Candidates { pairs: Vec::new(), reason: OpenReason::Alone };
        let near = index.nearest(self.loose[own].point, self.survey.distances.max_gap);
        let under = self.loose[own]
            .rests_on
            .iter()
            .flat_map(|&item| ItemEnd::both(item))
            .filter_map(|end| resting.get(&end).copied());
        let mut others: Vec<usize> = near.filter(|&other| other != own).take(limits::NEAREST_ENDS).collect();
        others.extend(
            under
                .filter(|other| *other != own && !others.contains(other))
                .take(limits::NEAREST_ENDS)
                .collect::<Vec<_>>(),
        );
        for other in others {
            match self.pair([own.min(other), own.max(other)]) {
                Ok(pair) => candidates.pairs.push(pair),
                Err(reason) => candidates.reason = candidates.reason.max(reason),
            }
        }
        candidates.pairs.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        candidates.pairs.truncate(PARTNERS);
        let best = candidates.pairs.first().map_or(0.0, |best| best.cost);
        candidates.pairs.retain(|pair| pair.cost < best + HOPELESS);
        candidates.pairs.shrink_to_fit();
        candidates
    }

    fn pair(&self, places: [usize; 2]) -> Result<Pair, OpenReason> {
        let survey = self.survey;
        let ends = places.map(|k| &self.loose[k]);
        let [a, b] = ends;
        let facing = Facing::new(a, b);
        let chain_places = ends.map(|end| survey.network.place(end.end));
        let is_one_chain = self.chains.number(chain_places[0]) == self.chains.number(chain_places[1]);
        let [first, second] = chain_places.map(|place| self.chains.length(place));
        let (together, shorter) = (if is_one_chain { first } else { first + second }, first.min(second));
        let is_mere_stroke = is_one_chain && facing.width > WIDEST_CLOSING * together;
        if facing.width == 0.0 || is_mere_stroke {
            return Err(OpenReason::Alone);
        }

        let is_narrow = facing.width <= (NARROW * together).min(NARROW_BESIDE_SHORTER * shorter);
        let joining = Joiner { survey, ends, width: facing.width, is_narrow }.joining()?;
        let head_one_way = a.heading.dot(&b.heading) > SAME_WAY;
        let (length, shape_cost) = match joining {
            Joining::Overlap(..) => {
                return Ok(Pair { ends: places, joining, cost: cost::OVERLAP, shape_cost: 0.0, is_narrow });
            }
            Joining::Line => (facing.width, 0.0),
            Joining::Overrun(_) => (facing.width, cost::SHARP_CORNER),
            Joining::Corner(point) | Joining::Trim(point, _) => {
                let legs = (point - a.point).norm() + (point - b.point).norm();
                let by_shape = if matches!(joining, Joining::Corner(_)) { facing.shape_cost() } else { f64::MAX };
                (legs, by_shape.min(cost::SHARP_CORNER + cost::width_cost(legs, facing.width)))
            }
            // Across a narrow gap the direction from end to end is noise.
            Joining::Chord if is_narrow && !head_one_way => (facing.width, facing.shape_cost().min(cost::KINKS)),
            Joining::Chord => (facing.width, facing.shape_cost()),
            Joining::Arc(..) | Joining::Curve => {
                let weight = if is_one_chain { CLOSING_BEND } else { 1.0 };
                (facing.width * (1.0 + weight * facing.bending()), facing.shape_cost())
            }
        };
        if survey.distances.is_cautious {
            let allowed = (GAP_OF_CHAINS * together).min(GAP_OF_CRUMB * shorter);
            let are_side_by_side = !is_one_chain && head_one_way && matches!(joining, Joining::Chord | Joining::Curve);
            if length > allowed || are_side_by_side {
                return Err(OpenReason::Implausible);
            }
        }

        let are_alike = survey.items[a.end.item].about.look == survey.items[b.end.item].about.look;
        let cost = cost::width_cost(facing.width, survey.distances.max_gap)
            + shape_cost
            + if are_alike { 0.0 } else { cost::UNLIKE };
        Ok(Pair { ends: places, joining, cost, shape_cost, is_narrow })
    }
}
