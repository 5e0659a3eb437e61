//! Pairing the loose ends that lie apart, and finding each pair its fill.

use std::collections::HashSet;
use std::sync::OnceLock;

use super::chains::Chains;
use super::crossing::Track;
use super::fills::plain_cubic;
use super::islands::Islands;
use super::judge::Proposal;
use super::loose::LooseEnd;
use super::matching::best_matching;
use super::mend::{OpenReason, Reasons};
use super::pairs::{Pair, PairFinder};
use super::placing::Placer;
use super::survey::Survey;
use crate::base::error::Result;

/// Ends that are left over are matched again, at most so often.
const ROUNDS: usize = 6;

/// The pairs so far, and the ends that are left.
struct Pairing<'a> {
    placer: Placer<'a>,
    chains: Chains,
    proposals: Vec<Proposal>,
    /// For each loose end: why it has no pair, or `None` if it has one.
    left: Vec<Option<OpenReason>>,
}

/// The snaps, and then the pairs of these ends. Each end that finds no pair gets its reason.
pub(super) fn pair_up(placer: Placer, snaps: Vec<Proposal>, reasons: &mut Reasons) -> Result<Vec<Proposal>> {
    let Placer { survey, loose, .. } = placer;
    let left = vec![Some(OpenReason::Alone); loose.len()];
    let mut pairing = Pairing { placer, chains: survey.chains.clone(), proposals: Vec::new(), left };
    snaps.into_iter().for_each(|snap| pairing.accept(snap));

    // A gap that is too wide for its two chains may suit the longer ones that other pairs make of them.
    let mut among: Vec<usize> = (0..loose.len()).collect();
    for round in 0..ROUNDS {
        let known = pairing.proposals.len();
        pairing.pair_among(&among)?;
        pairing.proposals[known..].iter_mut().for_each(|proposal| proposal.round = round);
        among.retain(|&k| pairing.left[k] == Some(OpenReason::Implausible));
        if pairing.proposals.len() == known || among.is_empty() {
            break;
        }
    }
    reasons.extend(loose.iter().zip(pairing.left).filter_map(|(end, reason)| Some((end.end, reason?))));
    Ok(pairing.proposals)
}

impl Pairing<'_> {
    fn accept(&mut self, proposal: Proposal) {
        let network = &self.placer.survey.network;
        proposal.ends.into_iter().for_each(|ends| self.chains.link(ends.map(|end| network.place(end))));
        self.proposals.push(proposal);
    }

    fn pair_among(&mut self, among: &[usize]) -> Result<()> {
        let Placer { survey, loose, .. } = self.placer;
        let (mut pairs, reasons) = PairFinder { survey, loose, chains: &self.chains }.pairs(among);
        among.iter().zip(reasons).for_each(|(&k, reason)| self.left[k] = Some(reason));
        for _ in 0..ROUNDS {
            if pairs.is_empty() {
                break;
            }
            let chosen = choose(survey, loose, &pairs);
            let mut failed = HashSet::new();
            for (pair, result) in chosen.iter().zip(self.placer.place(&chosen)?) {
                match result {
                    Ok(proposal) => {
                        self.accept(proposal);
                        pair.ends.into_iter().for_each(|k| self.left[k] = None);
                    }
                    Err(reason) => {
                        failed.insert(pair.ends);
                        pair.ends
                            .into_iter()
                            .for_each(|k| self.left[k] = self.left[k].take().max(Some(reason.clone())));
                    }
                }
            }
            pairs.retain(|pair| !failed.contains(&pair.ends) && pair.ends.iter().all(|&k| self.left[k].is_some()));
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
        ![a, b].iter().any(|&k| pairs[k].joining.is_contact())
            && Track::chords_cross(first, second)
            && sketch(a).zip(sketch(b)).is_none_or(|(first, second)| first.crosses(second))
    };
    let matching = best_matching(loose.len(), pairs, &clash);
    Islands::new(survey, loose, pairs, &matching).joined(clash).into_iter().map(|k| pairs[k]).collect()
}
