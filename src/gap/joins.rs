//! The boundary conditions: how the joins tie the points next to each end, and how well a finished
//! curve meets them.

use std::collections::BTreeMap;

use super::setting::Setting;
use crate::expr::{Arena, Scalar, Symbol};
use crate::formulation::Parametrisation;
use crate::geometry::{Axis, Curve, Datum, Ends, Layout, Side, Vec3};
use crate::language::{Continuity, FrameKind};

/// The continuity that these ends allow: G2 falls back to G1 where there is no curvature to match.
pub(crate) fn attainable(wanted: [Continuity; 2], ends: &Ends) -> [Continuity; 2] {
    Side::BOTH.map(|side| match wanted[side as usize] {
        Continuity::G2 if !ends.has_curvature(side) => Continuity::G1,
        continuity => continuity,
    })
}

/// Whether the normalised frame makes this coordinate zero.
pub(super) fn is_zero_in_frame(symbol: Symbol, setting: &Setting) -> bool {
    let is_zero = matches!(symbol, Symbol::Coordinate(m, axis) if m == 1 || (m == setting.n() && axis != Axis::X));
    is_zero && setting.coordinates == FrameKind::Normalised
}

/// The handles at the left end, the coordinates of the points between, and the handles at the right end.
pub(super) fn parametrise(arena: &mut Arena, setting: &Setting) -> Parametrisation {
    let n = setting.n();
    let axes = arena.dim.axes();
    let end_coordinates = axes.clone().flat_map(|axis| [1, n].map(|m| Symbol::Coordinate(m, axis)));
    let zeros = end_coordinates.filter(|&symbol| is_zero_in_frame(symbol, setting));
    let mut dependent: BTreeMap<_, _> = zeros.map(|symbol| (symbol, Scalar::ZERO)).collect();

    let [left, right] = Side::BOTH.map(|side| tie(arena, setting, side, &mut dependent));
    let between = left.len() as i32 + 2..n - right.len() as i32;
    let mut unknowns = left;
    unknowns.extend(between.flat_map(|m| axes.clone().map(move |axis| Symbol::Coordinate(m, axis))));
    unknowns.extend(right.into_iter().rev());
    Parametrisation { unknowns, dependent }
}

/// Ties the points next to one end, and returns the unknowns that take their place:
/// p_2 = p_1 + α t, and for G2 p_3 = p_2 + α₂ t + c α² |t|² K.
fn tie(arena: &mut Arena, setting: &Setting, side: Side, dependent: &mut BTreeMap<Symbol, Scalar>) -> Vec<Symbol> {
    let point_at = |steps: i32| if side == Side::Left { 1 + steps } else { setting.n() - steps };
    let tangent = arena.literal_from(|arena, axis| arena.symbol(Symbol::Tangent(side, axis)));
    let mut point = arena.literal_from(|arena, axis| arena.symbol(Symbol::Coordinate(point_at(0), axis)));
    let handles = &[Symbol::Handle(side), Symbol::SecondHandle(side)][..setting.continuity[side as usize].points() - 1];

    for (steps, &handle) in (1..).zip(handles) {
        let mut terms = vec![(point, Scalar::ONE), (tangent, arena.symbol(handle))];
        if steps == 2 {
            let Layout { degree, pieces } = setting.space;
            let c = arena.rational((degree * pieces.min(2), degree - 1).into());
            let alpha = arena.symbol(handles[0]);
            let length2 = arena.dot(tangent, tangent);
            let curvature = arena.literal_from(|arena, axis| arena.symbol(Symbol::Curvature(side, axis)));
            terms.push((curvature, arena.product([c, alpha, alpha, length2])));
        }
        point = arena.combine(terms);
        for axis in arena.dim.axes() {
            dependent.insert(Symbol::Coordinate(point_at(steps), axis), arena.component(point, axis));
        }
    }
    handles.to_vec()
}

/// The mismatch with a neighbour, as far as the neighbour has a tangent and a curvature.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Join {
    pub distance: f64,
    /// In radians.
    pub angle: Option<f64>,
    /// The length of the difference of the curvature vectors.
    pub curvature: Option<f64>,
}

impl Join {
    /// Measures both joins from the finished curve, in the world, as a reader of the result would.
    pub fn measure(ends: &Ends, curve: &Curve) -> [Self; 2] {
        Side::BOTH.map(|side| {
            // Seen from its left join, the curve lies to the right.
            let own = if side == Side::Left { Side::Right } else { Side::Left };
            let spline = curve.spline();
            let [end, next] = [0, 1].map(|k| Vec3::from(*spline.outward(own, k)));
            let leg = next - end;
            let tangent = ends.world(Datum::Tangent(side));
            let curvature = || (Vec3::from(spline.end_curvature(own)) - ends.world(Datum::Curvature(side))).norm();
            Self {
                distance: (end - Vec3::from(*ends.curves[side as usize].spline().outward(side, 0))).norm(),
                angle: ends.has_tangent(side).then(|| leg.cross(&tangent).norm().atan2(leg.dot(&tangent))),
                curvature: ends.has_curvature(side).then(curvature),
            }
        })
    }
}
