//! Ends that lie within the snap of something: of another end, to which they are moved, or of a curve.

use std::collections::HashSet;

use super::index::{Crowded, NearChord, PieceIndex};
use super::mend::{MendKind, Repair, polyline};
use super::survey::{Survey, is_one_line};
use crate::base::geometry::{Bounds, Point};
use crate::base::lists::distinct;
use crate::base::parallel;
use crate::formats::{ItemEnd, Primitive, Tip};

/// In snaps: a curve that stays this near to an end is only that end's own lead-in.
const LEAD_IN: f64 = 2.0;
/// Moving an arc's end turns the whole arc about its other end. It may move the arc this many times as far.
const MOST_LEVERAGE: f64 = 8.0;

/// What lies within the snap of a loose end.
#[derive(Default)]
pub(super) struct Contacts {
    /// The nearest other loose end.
    nearest: Option<ItemEnd>,
    /// The curves that it lies on.
    pub rests_on: Vec<usize>,
    pub is_crowded: bool,
}

pub(super) fn contacts(survey: &Survey, index: &PieceIndex, ends: &[ItemEnd]) -> Vec<Contacts> {
    let crowded = |Crowded| Contacts { is_crowded: true, ..Contacts::default() };
    parallel::map(ends, |&end| contacts_of(survey, index, end).unwrap_or_else(crowded))
}

fn contacts_of(survey: &Survey, index: &PieceIndex, end: ItemEnd) -> Result<Contacts, Crowded> {
    let point = survey.point(end);
    let snap = survey.distances.snap.max(survey.network.tolerance);
    let near = index.chords(&Bounds::of([point]).grown(snap), 0.05 * snap)?;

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
    let others = rests_on.iter().flat_map(|&item| Tip::BOTH.map(|tip| ItemEnd { item, tip }));
    let loose = others.filter(|&other| other != end && survey.network.is_loose(other) && distance(&other) <= snap);
    let nearest = loose.min_by(|a, b| distance(a).total_cmp(&distance(b)));
    Ok(Contacts { nearest, rests_on, is_crowded: false })
}

/// The nearest pairs go first, and each end is in one at most.
pub(super) fn snaps(survey: &Survey, ends: &[ItemEnd], contacts: &[Contacts]) -> Vec<Repair> {
    let width = |[a, b]: &[ItemEnd; 2]| (survey.point(*a) - survey.point(*b)).norm();
    let mut pairs: Vec<_> =
        ends.iter().zip(contacts).filter_map(|(&end, contacts)| Some([end, contacts.nearest?])).collect();
    pairs.sort_by(|a, b| width(a).total_cmp(&width(b)));
    let mut taken = HashSet::new();
    pairs.retain(|pair| !pair.iter().any(|end| taken.contains(end)) && pair.iter().all(|&end| taken.insert(end)));
    pairs.into_iter().filter_map(|pair| snap(survey, pair)).collect()
}

/// If neither end can move, a short line joins them.
fn snap(survey: &Survey, ends: [ItemEnd; 2]) -> Option<Repair> {
    let points = ends.map(|end| survey.point(end));
    let harms = [0, 1].map(|k| harm(survey, ends[k], ends[1 - k]).map(|harm| (harm, k)));
    match harms.into_iter().flatten().min_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((_, mover)) => Repair::meeting(survey.items, MendKind::Snap, ends, points[1 - mover], [None; 2]),
        None => Some(Repair::bridging(survey.items, MendKind::Snap, ends, polyline(&points)?)),
    }
}

/// What it does to a curve to move its end onto another: a line takes it best, and best along itself.
/// `None` if it cannot be moved there.
fn harm(survey: &Survey, end: ItemEnd, target: ItemEnd) -> Option<f64> {
    let item = &survey.items[end.item];
    let step = survey.point(target) - survey.point(end);
    let bounds = Bounds::of(item.curve.points());
    let chord = item.curve.end() - item.curve.start();
    let stays_in_plane = step.z.abs() <= survey.network.tolerance && bounds.extent().z <= survey.network.tolerance;
    if !item.is_editable() || bounds.diagonal() <= LEAD_IN * step.norm() {
        return None;
    }
    match item.about.primitive {
        Primitive::Conic | Primitive::Polyline if !stays_in_plane => None,
        Primitive::Conic => {
            (target.item == end.item || bounds.diagonal() <= MOST_LEVERAGE * chord.norm()).then_some(4.0)
        }
        _ if is_one_line(&item.curve) => Some(step.normalize().cross(&chord.normalize()).norm()),
        _ => Some(if item.curve.weights().is_some() { 3.0 } else { 2.0 }),
    }
}
