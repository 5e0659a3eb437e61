//! A change, as it is reported and as it is made in the file.

use super::chains::rough_length;
use super::mend::{Mend, MendKind, polyline};
use super::survey::Survey;
use crate::base::decimal::significant;
use crate::base::geometry::{Bezier, Bounds, Conic, Curve, Point};
use crate::formats::{EndMove, ItemEnd, Primitive, Splice, Tip, Trace, Travel, round_to};

/// A trim that cuts off this many times more than the polyline that reports it says so.
const WINDING: f64 = 1.5;

/// Moving an arc's end turns the whole arc about its other end. It may move the arc this many times as far.
pub(super) const MOST_LEVERAGE: f64 = 8.0;

/// Whether it would move an arc further than that.
pub(super) fn has_leverage(arc: &Curve) -> bool {
    Bounds::of(arc.points()).diagonal() > MOST_LEVERAGE * (arc.end() - arc.start()).norm()
}

pub(super) struct Repair {
    pub mend: Mend,
    pub splice: Splice,
    /// Roughly how much it adds and cuts off. A tail that winds is far longer than its chord.
    pub length: f64,
}

/// How an end is to get to a point.
#[derive(Clone, Copy)]
pub(super) struct Approach {
    pub end: ItemEnd,
    pub travel: Travel,
    /// Whether moving the end far would bend its curve.
    pub is_curved: bool,
}

/// What an approach comes to.
enum Step {
    Stays,
    Moves(EndMove),
    /// The curve stays, and this is added from its end.
    Adds(Curve),
}

impl Approach {
    /// For an end that is already within the snap of the point, or is cut there.
    pub fn near(end: ItemEnd, cut: Option<f64>) -> Self {
        Self { end, travel: cut.map_or(Travel::Moved, Travel::Cut), is_curved: false }
    }

    /// `meets_itself` is whether the curve's other end goes there too.
    fn step(self, survey: &Survey, to: Point, meets_itself: bool) -> Option<Step> {
        let Self { end, travel, is_curved } = self;
        let (item, from) = (&survey.items[end.item], survey.point(end));
        let is_slight = (to - from).norm() <= survey.distances.snap;
        let whole_arc = || Conic::of_all(&item.curve.beziers().collect::<Vec<_>>());
        let would_be_whole = |arc: Conic| {
            let outwards = if end.tip == Tip::Start { arc.reversed() } else { arc };
            Conic { sweep: arc.sweep + outwards.sweep_on_to(to), ..arc }.is_whole()
        };
        let is_possible = match (travel, item.about.primitive) {
            // Angles cannot say that an arc goes round more than once.
            (Travel::Round, Primitive::Conic) if !meets_itself && whole_arc().is_some_and(would_be_whole) => false,
            (Travel::Moved, Primitive::Conic) if !meets_itself && has_leverage(&item.curve) => false,
            _ if is_slight => true,
            (Travel::Cut(_), _) => true,
            _ if !item.can_be_reshaped() => false,
            (_, Primitive::Spline) => false,
            // One bulge cannot make a whole circle.
            (Travel::Round, Primitive::Polyline) => whole_arc().is_none(),
            _ => !is_curved,
        };
        Some(match travel {
            _ if from == to => Step::Stays,
            _ if is_possible && item.is_editable() => Step::Moves(EndMove { to, travel }),
            // Nothing is added that is shorter than the snap.
            _ if is_slight => Step::Stays,
            Travel::Round => Step::Adds(round_to(&item.curve, end.tip, to)?),
            _ => Step::Adds(polyline(&[from, to])?),
        })
    }
}

impl Step {
    fn moved(&self) -> Option<EndMove> {
        if let Self::Moves(moved) = self { Some(*moved) } else { None }
    }

    fn added(&self) -> impl DoubleEndedIterator<Item = Bezier> {
        if let Self::Adds(curve) = self { Some(curve) } else { None }.into_iter().flat_map(Curve::beziers)
    }
}

/// Lines and arcs that follow one another. `None` if there are none.
fn bridge_of(pieces: impl Iterator<Item = Bezier>) -> Option<Trace> {
    let pieces = Some(pieces.collect::<Vec<_>>()).filter(|own| !own.is_empty())?;
    Some(Trace::new(Curve::of_pieces(pieces).ok()?, Primitive::Segments, ""))
}

fn by_way_of(mut points: Vec<Point>) -> Option<Curve> {
    points.dedup();
    polyline(&points)
}

impl Repair {
    /// `items` are the two that the report names.
    pub fn new(survey: &Survey, kind: MendKind, curve: Curve, items: [usize; 2], splice: Splice) -> Self {
        let names = items.map(|item| survey.items[item].about.name.clone());
        let cut_off = splice.moved().filter_map(|(end, moved)| moved.cut_off(survey.curve(end), end.tip));
        let length = rough_length(&curve).max(cut_off.map(|tail| rough_length(&tail)).sum());
        let remark = (length > WINDING * rough_length(&curve))
            .then(|| format!("what it cuts off is about {} long", significant(length, 2)));
        Self { mend: Mend { kind, curve, names, remark }, splice, length }
    }

    /// A curve is added between the ends, which stay.
    pub fn bridging(survey: &Survey, kind: MendKind, ends: [ItemEnd; 2], curve: Curve) -> Self {
        let is_smooth = kind == MendKind::Curve && curve.degree() > 1 && curve.weights().is_none();
        let bridge = Trace::new(curve.clone(), if is_smooth { Primitive::Spline } else { Primitive::Segments }, "");
        Self::new(survey, kind, curve, ends.map(|end| end.item), Splice::bridging(ends, bridge))
    }

    /// Both ends go to a point. It is reported as the polyline by way of that.
    pub fn meeting(survey: &Survey, kind: MendKind, approaches: [Approach; 2], point: Point) -> Option<Self> {
        let ends = approaches.map(|own| own.end);
        let step = |k: usize| approaches[k].step(survey, point, ends[0].item == ends[1].item);
        let steps = [step(0)?, step(1)?];
        let bridge = bridge_of(steps[0].added().chain(steps[1].added().rev().map(Bezier::reversed)));
        let splice = Splice { first: ends[0], second: Some(ends[1]), moves: steps.each_ref().map(Step::moved), bridge };
        let curve = by_way_of(vec![survey.point(ends[0]), point, survey.point(ends[1])])?;
        Some(Self::new(survey, kind, curve, ends.map(|end| end.item), splice))
    }

    /// One end goes to a point of an item that stays as it is.
    pub fn reaching(survey: &Survey, kind: MendKind, approach: Approach, point: Point, item: usize) -> Option<Self> {
        let step = approach.step(survey, point, false)?;
        let bridge = bridge_of(step.added());
        let splice = Splice { first: approach.end, second: None, moves: [step.moved(), None], bridge };
        let curve = by_way_of(vec![survey.point(approach.end), point])?;
        Some(Self::new(survey, kind, curve, [approach.end.item, item], splice))
    }

    /// Whether the file cannot take it, since its curves cannot be edited.
    pub fn is_idle(&self) -> bool {
        self.splice.bridge.is_none() && self.splice.moved().next().is_none()
    }

    /// The least `--max-gap`, or for a snap the least `--snap`, with which it is found.
    pub fn reach(&self) -> f64 {
        let Mend { kind, curve, .. } = &self.mend;
        let legs = curve.points().zip(curve.points().skip(1)).map(|(from, to)| (to - from).norm());
        let has_legs = matches!(kind, MendKind::Corner | MendKind::Trim);
        let tails = (*kind == MendKind::Trim).then_some(self.length);
        legs.filter(|_| has_legs).chain(tails).fold(self.mend.width(), f64::max)
    }

    /// The same cuts in the copies that end where its curves do, which would else still draw what is cut off.
    pub fn cuts_of_copies(&self, survey: &Survey) -> Vec<Splice> {
        let cuts = self.splice.moved().filter(|(_, moved)| moved.cut().is_some()).map(|(end, moved)| (end, moved.to));
        let of_copy = |first: ItemEnd, to: Point| {
            let parameter = survey.parameter_near(first, to)?;
            Some(Splice {
                first,
                second: None,
                moves: [Some(EndMove { to, travel: Travel::Cut(parameter) }), None],
                bridge: None,
            })
        };
        cuts.flat_map(|(end, to)| survey.ends_of_copies(end).into_iter().filter_map(move |copy| of_copy(copy, to)))
            .collect()
    }
}
