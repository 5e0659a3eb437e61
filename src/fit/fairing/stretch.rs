//! The fair curve through one corridor.

use super::corridor::{Corridor, End};
use super::descent::InteriorPoint;
use super::fidelity::{cost, prices};
use super::lobes::{count_lobes, restore, wanted_signs};
use super::start::{FeasibleCurve, first_curve};
use crate::base::geometry::{Chord, Dim, Vec3};
use crate::fit::quintic::{DEGREE, ORDER, Quintic, QuinticSpace};

/// Where the tolerance is over this share of a radius, moves change the speed. It is made even again after a first descent.
const FAR_MOVE: f64 = 0.05;
/// The slack that active constraints keep: in that descent enough for the change, and in the last that of half a
/// percent of the tolerance.
const ROUGH_SLACK: f64 = 0.15;
const FINAL_SLACK: f64 = 0.01;
/// In tolerances: a dent in the samples that is shallower can be bridged with room to spare. The limit is 2.
const DEEPEST_DENT: f64 = 1.7;
/// Bridging those may multiply the cost by this, and by any factor beside a straight, which is not to swing out.
const PRICE_OF_INFLECTIONS: f64 = 1.3;
/// In tolerances: a dent that is shallower is none. The curve only rings there, and is kept from that at any cost.
const NO_DENT: f64 = 0.1;
/// Inflections that will not go are left, in so many tries.
const TRIES: usize = 10;

/// `None` if no curve was found within the corridor.
pub(super) fn fair_stretch(corridor: &Corridor) -> Option<FeasibleCurve> {
    let mut state = first_curve(corridor)?.remeshed(corridor, 2);
    if (0..state.curve.space.pieces.len()).any(|piece| state.curvature(piece) * corridor.tolerance > FAR_MOVE) {
        let mut method = InteriorPoint::new(corridor, state);
        method.descend(ROUGH_SLACK);
        state = method.into_state().remeshed(corridor, 1);
    }
    let mut method = InteriorPoint::new(corridor, state);
    method.descend(FINAL_SLACK);
    let prices = prices(corridor, method.state());
    method.charge(&prices);
    method.descend(FINAL_SLACK);
    let fair = method.into_state();
    let bridged = |deepest: f64| {
        without_dents(corridor, &fair, &prices, deepest * corridor.tolerance)
            .filter(|own| count_lobes(corridor, &own.curve) < count_lobes(corridor, &fair.curve))
    };
    let is_cheap = |own: &FeasibleCurve| {
        corridor.has_straight_beside() || cost(own, &prices) <= PRICE_OF_INFLECTIONS * cost(&fair, &prices)
    };
    Some(bridged(DEEPEST_DENT).filter(is_cheap).or_else(|| bridged(NO_DENT)).unwrap_or(fair))
}

/// A line, if the one between the ends keeps within the corridor. Ends that are not held first go onto the line of least squares.
pub(super) fn straight(corridor: &Corridor) -> Option<FeasibleCurve> {
    let points = corridor.points();
    let mut ends = [points[0], points[points.len() - 1]];
    let chord = Chord::between(ends[0].into(), ends[1].into());
    if corridor.is_closed() || ends[0] == ends[1] {
        return None;
    }
    let shares: Vec<f64> = points.iter().map(|&point| chord.project(point.into())).collect();
    let mut gram = nalgebra::Matrix2::zeros();
    let mut right = nalgebra::Matrix2x3::zeros();
    for (&share, point) in shares.iter().zip(points) {
        let [first, last] = corridor.ends.map(|end| f64::from(u8::from(matches!(end, End::Free))));
        let pulls = nalgebra::Vector2::new(first * (1.0 - share), last * share);
        gram += pulls * pulls.transpose();
        right += pulls * (point - chord.at(share).coords).transpose();
    }
    let moves = gram.pseudo_inverse(f64::EPSILON).ok()? * right;
    ends.iter_mut().zip(moves.row_iter()).for_each(|(end, own)| *end += own.transpose());
    segment(corridor, ends)
}

/// The line between two points, if it keeps within the corridor.
pub(super) fn segment(corridor: &Corridor, ends: [Vec3; 2]) -> Option<FeasibleCurve> {
    let chord = Chord::between(ends[0].into(), ends[1].into());
    let length = Some(chord.step().norm()).filter(|&length| length > 0.0)?;
    let places: Vec<f64> = corridor.points().iter().map(|&point| chord.project(point.into()) * length).collect();
    let mut controls: Vec<Vec3> = (0..ORDER).map(|k| ends[0].lerp(&ends[1], k as f64 / DEGREE as f64)).collect();
    controls[DEGREE] = ends[1];
    let curve = Quintic::new(QuinticSpace::new(&[0.0, length], false), controls);
    let constraints = corridor.constraints(&curve, &places);
    constraints.iter().all(|constraint| constraint.slack() > 0.0).then_some(FeasibleCurve { curve, constraints })
}

/// The fairest curve that has no inflections but at dents in the samples of this depth. `None` if it has no others.
fn without_dents(corridor: &Corridor, fair: &FeasibleCurve, prices: &[f64], deepest: f64) -> Option<FeasibleCurve> {
    let mut signs = (corridor.dim == Dim::Two).then(|| wanted_signs(corridor, fair, deepest))??;
    for _ in 0..TRIES {
        let mut method = InteriorPoint::new(corridor, fair.clone()).with_signs(&signs);
        method.charge(prices);
        method.descend(FINAL_SLACK);
        let stubborn = method.stubborn_points();
        if stubborn.is_empty() {
            return Some(method.into_state());
        }
        stubborn.into_iter().for_each(|point| restore(&mut signs, corridor, &fair.curve, point));
    }
    None
}
