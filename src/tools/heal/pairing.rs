//! Pairing the loose ends that lie apart, and finding each pair its fill.

use std::collections::HashSet;
use std::sync::OnceLock;

use super::crossing::Track;
use super::fills::{CurveSource, plain_cubic};
use super::islands::Islands;
use super::judge::Proposal;
use super::loose::LooseEnd;
use super::matching::best_matching;
use super::mend::Reasons;
use super::pairs::{Pair, PairFinder};
use super::placing::Placer;
use super::survey::Survey;
use crate::base::error::Result;
use crate::base::monitor::Progress;

/// Ends whose pair has no room are matched again, at most so often.
const ROUNDS: usize = 6;

/// Each end that finds no pair gets its reason.
pub(super) fn pair_up(
    survey: &Survey,
    loose: &[LooseEnd],
    source: &CurveSource,
    progress: Progress,
    reasons: &mut Reasons,
) -> Result<Vec<Proposal>> {
    let (mut pairs, left) = PairFinder { survey, loose }.pairs();
    let mut left: Vec<_> = left.into_iter().map(Some).collect();
    let mut placer = Placer { survey, loose, source, progress, placed: Vec::new() };
    let mut proposals = Vec::new();
    for _ in 0..ROUNDS {
        let chosen = choose(survey, loose, &pairs);
        let mut failed = HashSet::new();
        for (pair, result) in chosen.iter().zip(placer.place(&chosen)?) {
            match result {
                Ok(proposal) => {
                    proposals.push(proposal);
                    pair.ends.into_iter().for_each(|k| left[k] = None);
                }
                Err(reason) => {
                    failed.insert(pair.ends);
                    pair.ends.into_iter().for_each(|k| left[k] = left[k].take().max(Some(reason.clone())));
                }
            }
        }
        pairs.retain(|pair| !failed.contains(&pair.ends) && pair.ends.iter().all(|&k| left[k].is_some()));
        if pairs.is_empty() {
            break;
        }
    }
    reasons.extend(loose.iter().zip(left).filter_map(|(end, reason)| Some((end.end, reason?))));
    Ok(proposals)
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
        ![a, b].iter().any(|&k| pairs[k].joining.is_contact())
            && Track::chords_cross(first, second)
            && sketch(a).zip(sketch(b)).is_none_or(|(first, second)| first.crosses(second))
    };
    let matching = best_matching(loose.len(), pairs, &clash);
    Islands::new(survey, loose, pairs, &matching).joined(clash).into_iter().map(|k| pairs[k]).collect()
}
