//! The boundary conditions: how the joins tie the points next to each end, and how well a finished
//! curve meets them.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::setting::Setting;
use crate::algebra::expr::{Arena, Index, Invariant, Scalar, Symbol, Vector};
use crate::algebra::language::{Constraint, Continuity, EndVector, FrameKind, Handle};
use crate::algebra::print::{Notation, symbol_name};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::{Axis, Curve, Datum, Ends, Layout, Side, Vec3};
use crate::calculus::formulation::{Auxiliary, Parametrisation};

/// The continuity that these ends allow: G2 and G3 fall back to G1 where there is no curvature to match.
pub(crate) fn attainable(wanted: [Continuity; 2], ends: &Ends) -> [Continuity; 2] {
    Side::BOTH.map(|side| match wanted[side as usize] {
        Continuity::G2 | Continuity::G3 if !ends.has_curvature(side) => Continuity::G1,
        continuity => continuity,
    })
}

/// Whether the normalised frame makes this coordinate zero.
pub(super) fn is_zero_in_frame(symbol: Symbol, setting: &Setting) -> bool {
    let is_zero = matches!(symbol, Symbol::Coordinate(m, axis) if m == 1 || (m == setting.n() && axis != Axis::X));
    is_zero && setting.coordinates == FrameKind::Normalised
}

/// The handles at the left end, the coordinates of the points between, the handles at the right end, and
/// the passages. Those of the `points` that lie beyond p_1..p_n of a closed curve repeat others.
pub(super) fn parametrise(arena: &mut Arena, setting: &Setting, points: &RangeInclusive<i32>) -> Parametrisation {
    let n = setting.n();
    let space = setting.space;
    let axes = arena.dim.axes();
    let end_coordinates = axes.clone().flat_map(|axis| [1, n].map(|m| Symbol::Coordinate(m, axis)));
    let zeros = end_coordinates.filter(|&symbol| is_zero_in_frame(symbol, setting));
    let mut dependent: BTreeMap<_, _> = zeros.map(|symbol| (symbol, Scalar::ZERO)).collect();
    for m in (*points.start()..1).chain(n + 1..=*points.end()).filter(|_| space.is_closed) {
        for axis in axes.clone() {
            dependent.insert(Symbol::Coordinate(m, axis), arena.symbol(Symbol::Coordinate(space.wrapped(m), axis)));
        }
    }

    let [left, right] = Side::BOTH.map(|side| tie(arena, setting, side, &mut dependent));
    let [first, last] = setting.continuity.map(|continuity| continuity.points() as i32);
    let mut unknowns: Vec<Symbol> = left.iter().map(|handle| handle.symbol).collect();
    unknowns.reserve(n as usize * arena.dim.count());
    for m in first + 1..=n - last {
        unknowns.extend(axes.clone().map(|axis| Symbol::Coordinate(m, axis)));
    }
    unknowns.extend(right.iter().rev().map(|handle| handle.symbol));
    // A closed curve starts at its first waypoint.
    unknowns.extend((1 + u32::from(space.is_closed)..=setting.waypoint_count()).map(Symbol::Passage));
    Parametrisation { unknowns, dependent, auxiliaries: [left, right].concat() }
}

/// Refuses a constraint that names a handle which the joins do not have.
pub(super) fn require_handles(arena: &Arena, offered: &Parametrisation, constraints: &[Constraint]) -> Result<()> {
    let is_absent =
        |&symbol: &Symbol| Handle::of(symbol).is_some() && offered.auxiliaries.iter().all(|own| own.symbol != symbol);
    for constraint in constraints {
        let parts = constraint.comparisons.iter().flat_map(|own| [own.sides[0].0, own.sides[1].0, own.domain.0]);
        if let Some(absent) = arena.symbols(parts).into_iter().find(is_absent) {
            let name = symbol_name(arena, absent, Notation::Text);
            return Err(Error::new(ErrorKind::Name, format!("this problem has no unknown `{name}`"))
                .with_hint("alpha and beta come with continuity G1, and alpha_2 and beta_2 with G2")
                .at(constraint.span.as_ref()));
        }
    }
    Ok(())
}

/// Ties the points next to one end, and returns the unknowns that take their place. Each leg is its
/// handle times the tangent t, plus a part across t that the neighbour's curvature settles.
fn tie(arena: &mut Arena, setting: &Setting, side: Side, dependent: &mut BTreeMap<Symbol, Scalar>) -> Vec<Auxiliary> {
    let point_at = |steps: usize| if side == Side::Left { 1 + steps as i32 } else { setting.n() - steps as i32 };
    let tangent = EndVector::Tangent.on(side, arena);
    let mut point = arena.literal_from(|arena, axis| arena.symbol(Symbol::Coordinate(point_at(0), axis)));
    let mut handles = Vec::new();
    for steps in 1..setting.continuity[side as usize].points() {
        let symbol = Handle { side, steps }.symbol();
        let mut terms = vec![(point, Scalar::ONE), (tangent, arena.symbol(symbol))];
        terms.extend(across(arena, setting.space, side, steps, tangent));
        point = arena.combine(terms);
        for axis in arena.dim.axes() {
            dependent.insert(Symbol::Coordinate(point_at(steps), axis), arena.component(point, axis));
        }

        let leg =
            arena.invariant(Invariant { index: Index::Fixed(point_at(steps).min(point_at(steps - 1))), order: 1 });
        let [along, length2] = [leg, tangent].map(|v| arena.dot(v, tangent));
        let share = arena.div(along, length2);
        let in_points = if side == Side::Left { share } else { arena.neg(share) };
        handles.push(Auxiliary { symbol, point: point_at(steps), in_points, is_positive: steps == 1 });
    }
    handles
}

/// The part across the tangent of the leg this many steps from an end.
///
/// At the end r' = aT, and across T the next derivatives are a²K and 3(r'·r'')K + a³V, for the curvature
/// vector K and its rate V. The legs follow from those by undoing the differences of the spline.
fn across(arena: &mut Arena, space: Layout, side: Side, steps: usize, tangent: Vector) -> Vec<(Vector, Scalar)> {
    if steps < 2 {
        return Vec::new();
    }
    let d = space.degree as i64;
    let [second_knot, third_knot] = [2, 3].map(|k| space.pieces.min(k) as i64);
    let [alpha, alpha_2] = [1, 2].map(|steps| arena.symbol(Handle { side, steps }.symbol()));
    let length2 = arena.dot(tangent, tangent);
    let curvature = EndVector::Curvature.on(side, arena);
    let mut term = |vector: Vector, ratio: (i64, i64), handles: &[Scalar]| {
        let number = arena.rational(ratio.into());
        (vector, arena.product([number, length2].into_iter().chain(handles.iter().copied())))
    };
    if steps == 2 {
        return vec![term(curvature, (d * second_knot, d - 1), &[alpha, alpha])];
    }

    let factor = d * third_knot;
    let mut terms = vec![
        term(curvature, (factor * (1 + second_knot), d - 1), &[alpha, alpha]),
        term(curvature, (-3 * factor * second_knot, d - 2), &[alpha, alpha]),
        term(curvature, (3 * factor, d - 2), &[alpha, alpha_2]),
    ];
    let (_, share) = term(curvature, (factor * second_knot * d, (d - 1) * (d - 2)), &[alpha, alpha, alpha]);
    terms.push((EndVector::CurvatureRate.on(side, arena), share));
    terms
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
