//! Ends that lie within the snap of something: of another end, to which they are moved, or of a curve.

use super::index::{Crowded, NearChord};
use super::judge::{Course, Proposal};
use super::loose::LooseEnd;
use super::mend::{MendKind, polyline};
use super::repair::{Repair, has_leverage};
use super::selection::is_one_line;
use super::survey::Survey;
use crate::base::geometry::{Bounds, Point, Vec3};
use crate::base::lists::distinct;
use crate::base::parallel;
use crate::formats::{EndMove, ItemEnd, Primitive, Splice, Tip, Travel};

/// In snaps: a curve that stays this near to an end is only that end's own lead-in.
const LEAD_IN: f64 = 2.0;
/// In radians: how well the ends of a break in an edge aim at each other.
const ACROSS: f64 = 0.02;

/// What lies within the snap of a loose end.
#[derive(Default)]
pub(super) struct Contacts {
    /// The nearest other end. One of the same look comes first, and then a loose one.
    nearest: Option<ItemEnd>,
    /// The curves that it lies on.
    pub rests_on: Vec<usize>,
    pub is_crowded: bool,
}

impl Contacts {
    pub fn has_loose_neighbour(&self, survey: &Survey) -> bool {
        self.nearest.is_some_and(|other| survey.network.is_loose(other))
    }
}

pub(super) fn contacts(survey: &Survey, ends: &[ItemEnd]) -> Vec<Contacts> {
    let crowded = |Crowded| Contacts { is_crowded: true, ..Contacts::default() };
    parallel::map(ends, |&end| contacts_of(survey, end).unwrap_or_else(crowded))
}

fn contacts_of(survey: &Survey, end: ItemEnd) -> Result<Contacts, Crowded> {
    let point = survey.point(end);
    let snap = survey.contact();
    let near = survey.pieces.chords(&Bounds::of([point]).grown(snap), 0.05 * snap)?;

    // The chain leads up to the end, and is nothing that the end could lie on until it has gone away.
    let is_far = |other: Point| (other - point).norm() > LEAD_IN * snap;
    let is_short = |own: &ItemEnd| !survey.curve(*own).points().any(is_far);
    let behind = |own: &ItemEnd| survey.network.partner(own.other()).filter(|_| is_short(own));
    let lead_in: Vec<ItemEnd> = std::iter::successors(Some(end), behind).take(near.len() + 1).collect();
    let is_lead_in = |NearChord { item, chord }: &NearChord| {
        lead_in.iter().filter(|own| own.item == *item).any(|own| {
            let curve = survey.curve(*own);
            let at_tip = if own.tip == Tip::Start { *curve.domain().start() } else { *curve.domain().end() };
            !is_far(curve.jet(0.5 * (at_tip + chord.parameter(chord.project(point)))).point)
        })
    };
    let touched = near.iter().filter(|near| near.chord.distance(point) <= snap && !is_lead_in(near));
    let rests_on: Vec<usize> = distinct(touched.map(|near| near.item));

    let distance = |other: &ItemEnd| (survey.point(*other) - point).norm();
    let is_own = |other: ItemEnd| lead_in.iter().any(|own| survey.network.place(*own) == survey.network.place(other));
    let others = rests_on.iter().flat_map(|&item| ItemEnd::both(item));
    let within = others.filter(|&other| survey.network.degree(other) > 0 && !is_own(other) && distance(&other) <= snap);
    let look = |end: &ItemEnd| survey.items[end.item].about.look;
    let order = |other: &ItemEnd| (look(other) != look(&end), !survey.network.is_loose(*other));
    let nearest = within.min_by(|a, b| order(a).cmp(&order(b)).then(distance(a).total_cmp(&distance(b))));
    Ok(Contacts { nearest, rests_on, is_crowded: false })
}

/// One from each end to its nearest, the shortest first. So an end may be in several.
pub(super) fn snaps(survey: &Survey, ends: &[ItemEnd], contacts: &[Contacts]) -> Vec<Proposal> {
    let ordered = |[own, other]: [ItemEnd; 2]| {
        if survey.network.is_loose(other) { [own.min(other), own.max(other)] } else { [own, other] }
    };
    let mut pairs =
        distinct(ends.iter().zip(contacts).filter_map(|(&end, contacts)| Some(ordered([end, contacts.nearest?]))));
    let width = |[a, b]: &[ItemEnd; 2]| (survey.point(*a) - survey.point(*b)).norm();
    pairs.sort_by(|a, b| width(a).total_cmp(&width(b)));
    parallel::map(pairs, |pair| snap(survey, pair)).into_iter().flatten().collect()
}

/// The first end is loose. If the second is not, it stays. If neither can move, the repair is idle.
fn snap(survey: &Survey, ends: [ItemEnd; 2]) -> Option<Proposal> {
    let is_junction = !survey.network.is_loose(ends[1]);
    let movers = [0, 1].into_iter().take(if is_junction { 1 } else { 2 });
    let harms = movers.filter_map(|k| Some((harm(survey, ends[k], ends[1 - k])?, k)));
    let mover = harms.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, k)| k);
    let moves =
        [0, 1].map(|k| (mover == Some(k)).then(|| EndMove { to: survey.point(ends[1 - k]), travel: Travel::Moved }));
    let splice = Splice { first: ends[0], second: Some(ends[1]).filter(|_| !is_junction), moves, bridge: None };
    let repair = Repair::new(
        survey,
        MendKind::Snap,
        polyline(&ends.map(|end| survey.point(end)))?,
        ends.map(|end| end.item),
        splice,
    );
    let course = if !is_junction && is_break(survey, ends) { Course::Onward } else { Course::Touching };
    Some(Proposal { repair, ends: Some(ends), course, doubt: None, may_be_meant: is_junction, round: 0 })
}

/// Even within the snap, that may be a tab.
fn is_break(survey: &Survey, ends: [ItemEnd; 2]) -> bool {
    let step = survey.point(ends[1]) - survey.point(ends[0]);
    let aims_across = |end: ItemEnd, step: Vec3| {
        LooseEnd::new(survey, end, Vec::new()).is_some_and(|own| own.heading.angle(&step) < ACROSS)
    };
    step.norm() > survey.distances.narrowest_tab && aims_across(ends[0], step) && aims_across(ends[1], -step)
}

/// What it does to a curve to move its end onto another: a line takes it best, and best along itself.
/// `None` if it cannot be moved there.
fn harm(survey: &Survey, end: ItemEnd, target: ItemEnd) -> Option<f64> {
    let item = &survey.items[end.item];
    let step = survey.point(target) - survey.point(end);
    let bounds = Bounds::of(item.curve.points());
    let chord = item.curve.end() - item.curve.start();
    let stays_in_plane = step.z.abs() <= survey.network.tolerance && bounds.extent().z <= survey.network.tolerance;
    if !survey.can_snap(end, target) || bounds.diagonal() <= LEAD_IN * step.norm() {
        return None;
    }
    match item.about.primitive {
        Primitive::Conic | Primitive::Polyline if !stays_in_plane => None,
        Primitive::Conic => (target.item == end.item || !has_leverage(&item.curve)).then_some(4.0),
        _ if is_one_line(&item.curve) => Some(step.normalize().cross(&chord.normalize()).norm()),
        _ => Some(if item.curve.weights().is_some() { 3.0 } else { 2.0 }),
    }
}
