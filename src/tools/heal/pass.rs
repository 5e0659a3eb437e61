//! One pass over a drawing: the repairs that it calls for, and the ends that stay open.

use std::collections::HashSet;
use std::sync::OnceLock;

use super::crossing::Track;
use super::fills::{CurveSource, plain_cubic};
use super::index::PieceIndex;
use super::islands::Islands;
use super::joining::Joining;
use super::loose::LooseEnd;
use super::matching::best_matching;
use super::mend::{OpenEnd, OpenReason, Repair};
use super::pairs::{Pair, PairFinder};
use super::placing::Placer;
use super::snaps::{contacts, snaps};
use super::survey::Survey;
use crate::base::error::Result;
use crate::base::geometry::Point;
use crate::base::monitor::{Progress, Stage};
use crate::base::parallel;
use crate::formats::ItemEnd;

/// Ends whose pair has no room are matched again, at most so often.
const ROUNDS: usize = 6;

#[derive(Default)]
pub(super) struct Pass {
    pub repairs: Vec<Repair>,
    pub open: Vec<OpenEnd>,
    /// Loose ends that lie on a curve, and so are meant to be there.
    pub resting: Vec<Point>,
}

impl Pass {
    pub fn over(survey: &Survey, source: &CurveSource, progress: Progress) -> Result<Self> {
        let ends: Vec<ItemEnd> = survey.network.loose_ends().collect();
        if ends.is_empty() {
            return Ok(Self::default());
        }
        progress(Stage { name: "open ends", done: ends.len(), total: 0 });
        let pieces = PieceIndex::new(survey.items, &survey.obstacles, &survey.network.bounds);
        let contacts = contacts(survey, &pieces, &ends);
        let mut pass = Self { repairs: snaps(survey, &ends, &contacts), ..Self::default() };

        let snapped: HashSet<ItemEnd> = pass.repairs.iter().flat_map(|repair| repair.splice.ends).collect();
        let (crowded, rest): (Vec<_>, Vec<_>) = ends
            .into_iter()
            .zip(contacts)
            .filter(|(end, _)| !snapped.contains(end))
            .partition(|(_, contacts)| contacts.is_crowded);
        crowded.into_iter().for_each(|(end, _)| pass.leave(survey, end, OpenReason::Crowded));
        let loose = parallel::map(rest, |(end, contacts)| LooseEnd::new(survey, end, contacts.rests_on));
        let loose: Vec<LooseEnd> = loose.into_iter().flatten().collect();

        let (pairs, reasons) = PairFinder { survey, loose: &loose }.pairs(&pieces);
        let mut reasons: Vec<_> = reasons.into_iter().map(Some).collect();
        pass.join(
            Placer { survey, loose: &loose, pieces: &pieces, source, progress, placed: Vec::new() },
            pairs,
            &mut reasons,
        )?;
        for (end, reason) in loose.iter().zip(reasons) {
            match reason {
                Some(reason) if end.rests_on.is_empty() => pass.leave(survey, end.end, reason),
                Some(_) => pass.resting.push(end.point),
                None => {}
            }
        }
        pass.repairs.sort_by_key(|repair| repair.splice.ends);
        Ok(pass)
    }

    /// The same with its repairs not made.
    pub fn abandoned(mut self, survey: &Survey) -> Self {
        for end in std::mem::take(&mut self.repairs).into_iter().flat_map(|repair| repair.splice.ends) {
            self.leave(survey, end, OpenReason::Unsettled);
        }
        self
    }

    fn leave(&mut self, survey: &Survey, end: ItemEnd, reason: OpenReason) {
        self.open.push(OpenEnd { point: survey.point(end), name: survey.items[end.item].about.name.clone(), reason });
    }

    /// An end that is joined loses its reason for being open.
    fn join(&mut self, mut placer: Placer, mut pairs: Vec<Pair>, reasons: &mut [Option<OpenReason>]) -> Result<()> {
        for _ in 0..ROUNDS {
            let chosen = choose(placer.survey, placer.loose, &pairs);
            let mut failed = HashSet::new();
            for (pair, result) in chosen.iter().zip(placer.place(&chosen)?) {
                match result {
                    Ok(repair) => {
                        self.repairs.push(repair);
                        pair.ends.into_iter().for_each(|k| reasons[k] = None);
                    }
                    Err(reason) => {
                        failed.insert(pair.ends);
                        pair.ends.into_iter().for_each(|k| reasons[k] = reasons[k].take().max(Some(reason.clone())));
                    }
                }
            }
            pairs.retain(|pair| !failed.contains(&pair.ends) && pair.ends.iter().all(|&k| reasons[k].is_some()));
            if pairs.is_empty() {
                break;
            }
        }
        Ok(())
    }
}

/// Two pairs rule each other out if their chords cross, and so do the plainest curves along their tangents.
fn choose(survey: &Survey, loose: &[LooseEnd], pairs: &[Pair]) -> Vec<Pair> {
    let ends = |k: usize| pairs[k].ends.map(|end| &loose[end]);
    let sketches: Vec<OnceLock<Option<Box<Track>>>> = pairs.iter().map(|_| OnceLock::new()).collect();
    let sketch = |k: usize| {
        sketches[k].get_or_init(|| plain_cubic(ends(k), 1.0).map(|cubic| Box::new(Track::of(&cubic)))).as_ref()
    };
    let clash = |a: usize, b: usize| {
        let [first, second] = [a, b].map(|k| ends(k).map(|end| end.point));
        ![a, b].iter().any(|&k| matches!(pairs[k].joining, Joining::Trim(..)))
            && Track::chords_cross(first, second)
            && sketch(a).zip(sketch(b)).is_none_or(|(first, second)| first.crosses(second))
    };
    let matching = best_matching(loose.len(), pairs, &clash);
    Islands::new(survey, loose, pairs, &matching).joined(clash).into_iter().map(|k| pairs[k]).collect()
}
