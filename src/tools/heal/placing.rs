//! Giving each chosen pair a fill that crosses neither the drawing nor another fill.

use super::crossing::Track;
use super::fills::{CurveSource, Fill, stand_ins};
use super::index::{BoxIndex, Crowded};
use super::joining::Joining;
use super::judge::Proposal;
use super::loose::LooseEnd;
use super::mend::{MendKind, OpenReason, polyline};
use super::pairs::Pair;
use super::patterns::patterned_fill;
use super::proposing::{Origin, proposal};
use super::survey::{Survey, check_count};
use crate::base::error::Result;
use crate::base::limits;
use crate::base::monitor::Progress;
use crate::base::parallel;
use crate::formats::round_to;

const WOULD_CROSS: &str = "the fitting fill would cross a curve";

/// A chosen pair on its way through the fills that it could have.
struct Placing {
    pair: Pair,
    /// `None` once no fill is left.
    current: Option<(Fill, Track)>,
    /// The next is the last. `None` until the first fill has failed.
    stand_ins: Option<Vec<Fill>>,
    reason: OpenReason,
    origin: Origin,
}

pub(super) struct Placer<'a> {
    pub survey: &'a Survey<'a>,
    pub loose: &'a [LooseEnd],
    pub source: &'a CurveSource,
    pub progress: Progress<'a>,
    /// The fills that have their places.
    pub placed: Vec<Track>,
}

impl Placer<'_> {
    /// For each pair, its proposal or why it has none.
    pub fn place(&mut self, pairs: &[Pair]) -> Result<Vec<Result<Proposal, OpenReason>>> {
        let curved = pairs.iter().filter(|pair| matches!(pair.joining, Joining::Arc(..) | Joining::Curve));
        check_count("gaps that take a curve", curved.count(), limits::CURVED_GAPS)?;

        // The user's Lagrangian is asked for every curve.
        let by_source = |&pair: &Pair| match pair.joining {
            Joining::Arc(..) if self.source.is_own => Pair { joining: Joining::Curve, ..pair },
            _ => pair,
        };
        let pairs: Vec<Pair> = pairs.iter().map(by_source).collect();
        let gaps: Vec<_> =
            pairs.iter().filter(|pair| matches!(pair.joining, Joining::Curve)).map(|pair| self.ends(pair)).collect();
        let mut curves = self.source.solve(self.survey, &gaps, self.progress)?.into_iter();
        let first = |pair: &Pair| match pair.joining {
            Joining::Curve => curves.next(),
            _ => self.plain_fill(pair).map(Ok),
        };
        let firsts: Vec<_> = pairs.iter().map(first).collect();
        let start = |(&pair, first)| self.by_pattern(pair).unwrap_or_else(|| self.start(pair, first));
        let mut all: Vec<Placing> = parallel::map(pairs.iter().zip(firsts), start);

        // Each round takes a fill from some pair, and they have only so many.
        loop {
            let yielding = self.yielding(&all);
            if !yielding.contains(&true) {
                break;
            }
            let yielders: Vec<_> =
                all.iter_mut().zip(yielding).filter_map(|(own, yields)| yields.then_some(own)).collect();
            parallel::map(yielders, |placing| self.give_way(placing, WOULD_CROSS));
        }
        Ok(all.into_iter().map(|placing| self.finish(placing)).collect())
    }

    fn ends(&self, pair: &Pair) -> [&LooseEnd; 2] {
        pair.ends.map(|k| &self.loose[k])
    }

    /// What is newly drawn, unless the pair takes a curve. A trim draws only where an edge is extended.
    fn plain_fill(&self, pair: &Pair) -> Option<Fill> {
        let [from, to] = self.ends(pair).map(|end| end.point);
        let (kind, mut points) = match pair.joining {
            Joining::Curve => return None,
            Joining::Arc(k, point) => {
                let end = self.ends(pair)[k].end;
                let curve = round_to(self.survey.curve(end), end.tip, point)?;
                return Some(Fill {
                    kind: MendKind::Curve,
                    curve: if k == 0 { curve } else { curve.reversed() },
                    remark: None,
                });
            }
            Joining::Line | Joining::Chord => (MendKind::Line, vec![from, to]),
            Joining::Overlap(point, _) => (MendKind::Trim, vec![point]),
            Joining::Overrun(k) => (MendKind::Snap, vec![[to, from][k]]),
            Joining::Corner(point) => (MendKind::Corner, vec![from, point, to]),
            Joining::Trim(point, cuts) => {
                (MendKind::Trim, vec![cuts[0].map_or(from, |_| point), point, cuts[1].map_or(to, |_| point)])
            }
        };
        points.dedup();
        points.resize(points.len().max(2), points[0]);
        Some(Fill { kind, curve: polyline(&points)?, remark: None })
    }

    /// The pair with the fill that continues its pattern, if it has one and the drawing has room for that.
    fn by_pattern(&self, pair: Pair) -> Option<Placing> {
        // An edge that seems to overshoot one that stops short may be the side of a tooth.
        let are_apart = !pair.joining.is_contact()
            || (matches!(pair.joining, Joining::Trim(_, cuts) if cuts.contains(&None)) && !pair.is_narrow);
        let is_filled = self.ends(&pair).iter().any(|end| self.survey.is_closed_by_fill(end.end.item));
        if !self.source.seeks_patterns || !are_apart || is_filled {
            return None;
        }
        let fill = patterned_fill(self.survey, self.ends(&pair))?;
        let pair = Pair { joining: Joining::Curve, ..pair };
        let mut placing =
            Placing { pair, current: None, stand_ins: None, reason: OpenReason::Crossing, origin: Origin::Pattern };
        self.try_fill(&mut placing, fill).then_some(placing)
    }

    fn start(&self, pair: Pair, first: Option<Result<Fill, String>>) -> Placing {
        let mut placing =
            Placing { pair, current: None, stand_ins: None, reason: OpenReason::Crossing, origin: Origin::Joining };
        match first.unwrap_or_else(|| Err("it is out of range".into())) {
            Ok(fill) => {
                if !self.try_fill(&mut placing, fill) {
                    self.give_way(&mut placing, WOULD_CROSS);
                }
            }
            Err(why) if self.source.is_own => placing.reason = OpenReason::Unsolved(why),
            Err(_) => self.give_way(&mut placing, "`fair` has no curve here"),
        }
        placing
    }

    fn try_fill(&self, placing: &mut Placing, fill: Fill) -> bool {
        let track = Track::of(&fill.curve);
        let is_slight =
            placing.pair.joining.is_contact() && track.bounds.diagonal() <= 2.0 * self.survey.distances.snap;
        match track.crosses_drawing(&self.survey.pieces) {
            Err(Crowded) => placing.reason = OpenReason::Crowded,
            Ok(crosses) if is_slight || !(crosses || (!self.source.is_own && track.crosses_itself())) => {
                placing.current = Some((fill, track))
            }
            Ok(_) => {}
        }
        placing.current.is_some()
    }

    /// Moves on to the next fill that the drawing has room for.
    fn give_way(&self, placing: &mut Placing, why: &str) {
        placing.current = None;
        placing.origin = Origin::StandIn;
        let has_stand_ins = match placing.pair.joining {
            Joining::Arc(..) | Joining::Curve => !self.source.is_own,
            Joining::Corner(_) => true,
            Joining::Line | Joining::Chord | Joining::Trim(..) | Joining::Overlap(..) | Joining::Overrun(_) => false,
        };
        let first_time = || {
            if has_stand_ins {
                let mut fills = stand_ins(self.ends(&placing.pair), why);
                // No curve is worth its while across a narrow gap.
                fills.sort_by_key(|fill| !(placing.pair.is_narrow && fill.kind == MendKind::Line));
                fills.into_iter().rev().collect()
            } else {
                Vec::new()
            }
        };
        let mut rest = placing.stand_ins.take().unwrap_or_else(first_time);
        while rest.pop().is_some_and(|fill| !self.try_fill(placing, fill)) {}
        placing.stand_ins = Some(rest);
    }

    /// Which must give way. Of two that cross, it is the one with the longer detour, or else the costlier.
    fn yielding(&self, all: &[Placing]) -> Vec<bool> {
        let track = |k: usize| match all.get(k) {
            Some(placing) => placing.current.as_ref().map(|(_, track)| track),
            None => self.placed.get(k - all.len()),
        };
        let boxes = (0..all.len() + self.placed.len()).filter_map(|k| Some((track(k)?.bounds, k)));
        let index = BoxIndex::new(&self.survey.network.bounds, boxes);
        let yields_to = |own: usize, other: usize| {
            let Some((ours, theirs)) = track(own).zip(track(other)) else { return false };
            let Some(rival) = all.get(other) else { return ours.crosses(theirs) };
            let order = ours
                .detour()
                .total_cmp(&theirs.detour())
                .then(all[own].pair.cost.total_cmp(&rival.pair.cost))
                .then(own.cmp(&other));
            order.is_gt() && ours.crosses(theirs)
        };
        let yields = |own: usize| {
            track(own)
                .is_some_and(|ours| index.meeting(&ours.bounds).take(limits::CROWD).any(|other| yields_to(own, other)))
        };
        parallel::map(0..all.len(), yields)
    }

    fn finish(&mut self, Placing { pair, current, reason, origin, .. }: Placing) -> Result<Proposal, OpenReason> {
        let (fill, track) = current.ok_or(reason)?;
        let proposal = proposal(self.survey, self.ends(&pair), &pair, fill, origin).ok_or(OpenReason::Alone)?;
        self.placed.push(track);
        Ok(proposal)
    }
}
