//! Joining two ends of which one already lies on the other's curve.

use super::joining::{Joiner, Joining, cutting};
use super::mend::OpenReason;
use super::overlays::rest_of;
use crate::base::geometry::{Chord, Parametric, Point, Projection};
use crate::formats::Tip;

impl Joiner<'_> {
    /// If the other end rests on this one's tail.
    pub fn overrun(&self, k: usize) -> Option<Joining> {
        let (cut, other) = (self.ends[k], self.ends[1 - k]);
        let is_slip = self.is_narrow
            && self.width <= self.survey.distances.stub
            && self.survey.items[cut.end.item].can_be_reshaped();
        // At a slip both ends may be within the snap of the other curve.
        let is_free = cut.rests_on.iter().all(|&item| is_slip && item == other.end.item);
        let is_resting = is_free && other.rests_on.contains(&cut.end.item);
        let chord = Chord::nearest(is_resting.then(|| cut.tail(self.survey))?, other.point)?;
        let Projection { place, jet } =
            self.survey.curve(cut.end).project(other.point, chord.parameter(chord.project(other.point)));
        let is_on_tail = chord.distance(jet.point) <= self.survey.contact() + 0.01 * chord.step().norm();
        (is_on_tail && (jet.point - other.point).norm() <= self.survey.contact()).then(|| {
            if is_slip { Joining::Trim(self.settled(jet.point), cutting(k, place.t)) } else { Joining::Overrun(k) }
        })
    }

    /// If each curve runs along the other up to its end. One that can be is cut back to the other's end.
    pub fn overlap(&self) -> Option<Result<Joining, OpenReason>> {
        let [first, second] = self.ends.map(|end| end.end.item);
        let rest_on_each_other = self.ends[0].rests_on.contains(&second) && self.ends[1].rests_on.contains(&first);
        if !rest_on_each_other || self.survey.items[first].about.look != self.survey.items[second].about.look {
            return None;
        }
        let [ours, theirs] = [self.doubled_from(0)?, self.doubled_from(1)?];
        let cut = |k: usize| {
            let Projection { place, jet } = [ours, theirs][k];
            self.survey.items[self.ends[k].end.item]
                .is_editable()
                .then(|| Joining::Overlap(self.settled(jet.point), cutting(k, place.t)))
        };
        Some(self.either(cut).ok_or(OpenReason::Fixed))
    }

    /// Where the other end lies on this curve, if all from there to this end lies on the other curve.
    fn doubled_from(&self, k: usize) -> Option<Projection> {
        let (own, other) = (self.ends[k], self.ends[1 - k]);
        let curve = self.survey.curve(own.end);
        let overlays =
            self.survey.overlays.of(own.end.item).iter().filter(|overlay| overlay.under.item == other.end.item);
        let single = rest_of(curve, overlays.map(|overlay| overlay.span), self.survey.contact());
        let guess = if own.end.tip == Tip::Start { single.first()?[0] } else { single.last()?[1] };
        let foot = curve.project(other.point, guess);
        let is_inside = (foot.jet.point - own.point).norm() > self.survey.network.tolerance;
        let is_there = |point: Point| (point - other.point).norm() <= 2.0 * self.survey.contact();
        (is_inside && is_there(curve.jet(guess).point) && is_there(foot.jet.point)).then_some(foot)
    }
}
