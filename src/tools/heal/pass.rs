//! One pass over a drawing: the repairs that it calls for, those that it only suggests, and the ends that stay open.

use rustc_hash::FxHashSet;

use super::doubt::Doubt;
use super::fills::CurveSource;
use super::judge::{Course, Proposal, judge};
use super::landing::landing;
use super::loose::LooseEnd;
use super::mend::{OpenEnd, OpenReason, Reasons};
use super::options::HealOptions;
use super::pairing::pair_up;
use super::placing::Placer;
use super::repair::Repair;
use super::resting::stranded;
use super::snaps::{Contacts, contacts, snaps};
use super::suggestion::Suggestion;
use super::survey::Survey;
use crate::base::error::Result;
use crate::base::geometry::Point;
use crate::base::monitor::{Progress, Stage};
use crate::base::parallel;
use crate::formats::ItemEnd;

#[derive(Default)]
pub(super) struct Pass {
    pub repairs: Vec<Repair>,
    /// The doubts about some of those that the user's distances have overruled.
    pub overruled: Vec<Doubt>,
    pub suggestions: Vec<Suggestion>,
    pub open: Vec<OpenEnd>,
    /// Loose ends that lie on a curve, and so are meant to be there.
    pub resting: Vec<Point>,
}

impl Pass {
    pub fn over(survey: &Survey, options: &HealOptions, source: &CurveSource, progress: Progress) -> Result<Self> {
        let ends: Vec<ItemEnd> = survey.network.loose_ends().collect();
        if ends.is_empty() {
            return Ok(Self::default());
        }
        progress(Stage { name: "open ends", done: ends.len(), total: 0 });
        let contacts = contacts(survey, &ends);
        let crowded = ends.iter().zip(&contacts).filter(|(_, contacts)| contacts.is_crowded);
        let mut reasons: Reasons = crowded.map(|(&end, _)| (end, OpenReason::Crowded)).collect();

        let apart = ends
            .iter()
            .zip(&contacts)
            .filter(|(_, contacts)| !contacts.is_crowded && !contacts.has_loose_neighbour(survey));
        let loose = parallel::map(apart.collect::<Vec<_>>(), |(&end, contacts)| {
            LooseEnd::new(survey, end, contacts.rests_on.clone())
        });
        let loose: Vec<LooseEnd> = loose.into_iter().flatten().collect();
        let placer = Placer { survey, loose: &loose, source, progress, placed: Vec::new() };
        let mut proposals = pair_up(placer, snaps(survey, &ends, &contacts), &mut reasons)?;
        let paired: FxHashSet<ItemEnd> = proposals.iter().flat_map(|own| own.repair.splice.ends()).collect();
        let landings =
            parallel::map(&loose, |end| landing(survey, Some(end).filter(|end| !paired.contains(&end.end))?));
        proposals.extend(landings.into_iter().flatten());
        drop(loose);

        judge(survey, &mut proposals);
        let mut pass = Self::default();
        pass.decide(survey, options, proposals, &mut reasons);
        pass.account_for(survey, &ends, &contacts, reasons);
        Ok(pass)
    }

    /// Each end is in one repair or suggestion at most. The plain ones have the first claim.
    fn decide(&mut self, survey: &Survey, options: &HealOptions, mut proposals: Vec<Proposal>, reasons: &mut Reasons) {
        proposals.sort_by_key(|proposal| proposal.doubt.is_some());
        let mut taken = FxHashSet::default();
        let (mut made, mut suggested) = (Vec::new(), Vec::new());
        for Proposal { repair, ends, doubt, may_be_meant, round, course } in proposals {
            let own =
                || repair.splice.ends().chain(ends.into_iter().flatten().filter(|&end| survey.network.is_loose(end)));
            if own().any(|end| taken.contains(&end)) {
                continue;
            }
            let mut leave = |reason: OpenReason| reasons.extend(repair.splice.ends().map(|end| (end, reason.clone())));
            let kind = repair.mend.kind;
            let standing = doubt.filter(|&doubt| !options.overrules(doubt, kind));
            match standing.or((!options.allows(kind)).then_some(Doubt::NotAllowed)) {
                _ if may_be_meant && doubt.is_some_and(|doubt| doubt != Doubt::Overrun) => continue,
                _ if repair.is_idle() => leave(OpenReason::Fixed),
                Some(Doubt::NoContour) if course == Course::Astray && repair.length > survey.distances.stub => {
                    leave(OpenReason::Implausible)
                }
                Some(doubt) => {
                    leave(OpenReason::Doubtful(doubt));
                    taken.extend(own());
                    suggested.push((repair, doubt));
                }
                None => {
                    taken.extend(own());
                    self.overruled.extend(doubt);
                    made.push((round, repair));
                }
            }
        }
        let place = |repair: &Repair| (repair.splice.first, repair.splice.second);
        made.sort_by_key(|(round, repair)| (*round, place(repair)));
        self.repairs = made.into_iter().map(|(_, repair)| repair).collect();
        suggested.sort_by_key(|(repair, _)| place(repair));
        self.suggestions =
            suggested.into_iter().map(|(repair, doubt)| Suggestion::new(repair, doubt, options)).collect();
    }

    /// Every loose end that no repair takes is open or resting.
    fn account_for(&mut self, survey: &Survey, ends: &[ItemEnd], contacts: &[Contacts], mut reasons: Reasons) {
        let repaired: FxHashSet<ItemEnd> = self.repairs.iter().flat_map(|repair| repair.splice.ends()).collect();
        let mut resting = Vec::new();
        for (&end, contacts) in ends.iter().zip(contacts).filter(|(end, _)| !repaired.contains(end)) {
            match reasons.remove(&end).unwrap_or_default() {
                reason if !contacts.rests_on.is_empty() && reason < OpenReason::Fixed => {
                    resting.push((end, &contacts.rests_on[..]))
                }
                OpenReason::Alone if survey.is_closed_by_fill(end.item) => self.leave(survey, end, OpenReason::Filled),
                reason => self.leave(survey, end, reason),
            }
        }
        let open: Vec<ItemEnd> = self.open.iter().map(|own| own.end).collect();
        for (&(end, _), is_stranded) in resting.iter().zip(stranded(survey, &resting, &open)) {
            if is_stranded {
                self.leave(survey, end, OpenReason::Stranded);
            } else {
                self.resting.push(survey.point(end));
            }
        }
    }

    /// The same with its repairs not made.
    pub fn abandoned(mut self, survey: &Survey) -> Self {
        for end in std::mem::take(&mut self.repairs).into_iter().flat_map(|repair| repair.splice.ends()) {
            self.leave(survey, end, OpenReason::Unsettled);
        }
        self
    }

    fn leave(&mut self, survey: &Survey, end: ItemEnd, reason: OpenReason) {
        let name = survey.items[end.item].about.name.clone();
        self.open.push(OpenEnd { end, point: survey.point(end), name, reason });
    }
}
