//! The inputs of a gap's formulation: what the visible curves and the parameters supply.

use rug::Rational;

use super::joins::is_zero_in_frame;
use super::setting::Setting;
use crate::algebra::expr::{Arena, Scalar, Symbol, Vector};
use crate::algebra::language::{EndComponent, EndVector, FrameKind, GAP, Parameters, Scheme};
use crate::base::decimal;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::spline::{Spline, difference};
use crate::base::geometry::{Axis, Datum, Dim, Ends, Point, Side, Vec3, frame_directions};
use crate::calculus::formulation::Inputs;

/// What an input stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Known {
    Gap,
    Component(Datum, Axis),
    /// A coordinate of the waypoint of this number, from 0.
    Waypoint(usize, Axis),
    Parameter(u32),
}

impl Known {
    /// For symbols that are inputs.
    pub fn of_all(symbols: &[Symbol], n: i32) -> Result<Vec<Self>> {
        let known =
            |&symbol| Self::of(symbol, n).ok_or_else(|| Error::internal(format!("a gap does not supply {symbol:?}")));
        symbols.iter().map(known).collect()
    }

    fn of(symbol: Symbol, n: i32) -> Option<Self> {
        Some(match symbol {
            GAP => Self::Gap,
            Symbol::Param(k) => Self::Parameter(k),
            Symbol::Waypoint(number, axis) => Self::Waypoint(number as usize - 1, axis),
            Symbol::Coordinate(m, axis) if m <= 1 => Self::Component(Datum::Offset(Side::Left, (1 - m) as usize), axis),
            Symbol::Coordinate(m, axis) if m >= n => {
                Self::Component(Datum::Offset(Side::Right, (m - n) as usize), axis)
            }
            _ => {
                let EndComponent { vector, side, axis } = EndComponent::of(symbol)?;
                let datum = match vector {
                    EndVector::Tangent => Datum::Tangent(side),
                    EndVector::Curvature => Datum::Curvature(side),
                    EndVector::CurvatureRate => Datum::CurvatureRate(side),
                };
                Self::Component(datum, axis)
            }
        })
    }

    /// How many steps from the gap its point is.
    pub fn steps_out(self) -> usize {
        if let Self::Component(Datum::Offset(_, k), _) = self { k } else { 0 }
    }
}

/// The curves and parameters of one gap. Without curves the known points stay symbols.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'a> {
    pub setting: &'a Setting,
    pub parameters: &'a Parameters,
    pub ends: Option<&'a Ends>,
}

impl Inputs for Surroundings<'_> {
    fn parameters(&self) -> &Parameters {
        self.parameters
    }

    fn exact(&self, arena: &mut Arena, symbols: &[Symbol]) -> Result<Vec<Option<Scalar>>> {
        let knowns = Known::of_all(symbols, self.setting.n())?;
        if let Some(ends) = self.ends {
            check_supplied(&knowns, ends, self.setting)?;
        }
        let exact = self.ends.map(|ends| ExactEnds::new(arena, ends, self.setting));
        let value = |known| match (known, &exact) {
            (Known::Parameter(k), _) => self.parameters.value(k).map(|value| arena.rational(value.clone())),
            (Known::Gap, Some(exact)) => Some(exact.gap),
            (Known::Component(datum, axis), Some(exact)) => Some(exact.component(arena, datum, axis)),
            (Known::Waypoint(k, axis), Some(exact)) => exact.waypoint(arena, k, axis),
            (_, None) => in_known_points(arena, known, self.setting),
        };
        Ok(knowns.into_iter().map(value).collect())
    }
}

/// Refuses curves that lack one of the quantities, naming the farthest point that is missing.
pub(super) fn check_supplied(knowns: &[Known], ends: &Ends, setting: &Setting) -> Result<()> {
    let is_missing = |known: &&Known| match **known {
        Known::Component(Datum::Offset(side, k), _) => k >= ends.visible(side),
        Known::Component(Datum::Tangent(side), _) => !ends.has_tangent(side),
        _ => false,
    };
    match knowns.iter().filter(is_missing).max_by_key(|known| known.steps_out()).copied() {
        Some(Known::Component(Datum::Offset(side, k), _)) => Err(too_few_points(ends, setting, side, k)),
        Some(Known::Component(Datum::Tangent(side), _)) => {
            Err(Error::new(ErrorKind::Curve, format!("the {} curve has no tangent: it is a single point", side.name()))
                .with_hint("give it two distinct control points, or use continuity = G0")
                .at(setting.curve_spans[side as usize].as_ref()))
        }
        _ => Ok(()),
    }
}

fn too_few_points(ends: &Ends, setting: &Setting, side: Side, steps_out: usize) -> Error {
    let n = i64::from(setting.n());
    let visible = ends.visible(side) as i64;
    let (point, range) = match side {
        Side::Left => (1 - steps_out as i64, format!("p_{}..p_1", 2 - visible)),
        Side::Right => (n + steps_out as i64, format!("p_{n}..p_{}", n + visible - 1)),
    };
    let why = match (side, setting.scheme) {
        (Side::Left, Scheme::Paper) => "; the paper's scheme lowers each index by up to the highest order",
        _ => "",
    };
    let name = side.name();
    Error::new(ErrorKind::Curve, format!("the equations need p_{point}, but the {name} curve has only {range}"))
        .with_hint(format!("give the {name} curve at least {} control points{why}", steps_out + 1))
        .at(setting.reach.span(side))
}

/// Replaces `floats` by the value of each, which is NaN for a parameter that has none.
pub(super) fn write_floats(
    knowns: &[Known],
    ends: &Ends,
    setting: &Setting,
    parameters: &Parameters,
    floats: &mut Vec<f64>,
) {
    let coordinates = setting.coordinates;
    let vector = |datum| match (datum, coordinates) {
        (_, FrameKind::Normalised) => ends.normalised(datum),
        (Datum::Offset(side, k), FrameKind::World) => Vec3::from(*ends.curves[side as usize].spline().outward(side, k)),
        (_, FrameKind::World) => ends.world(datum),
    };
    // The components of one vector stand together, and it is worked out once.
    let mut last = None;
    floats.resize(knowns.len(), 0.0);
    for (float, known) in floats.iter_mut().zip(knowns) {
        *float = match *known {
            Known::Gap => ends.gap,
            Known::Waypoint(k, axis) => setting.waypoints.as_ref().map_or(f64::NAN, |waypoints| {
                let point = Point::from(waypoints.spline().points[k]);
                (if coordinates == FrameKind::World { point.coords } else { ends.frame.local_point(point) })
                    [axis as usize]
            }),
            Known::Parameter(k) => parameters.value(k).map_or(f64::NAN, decimal::nearest),
            Known::Component(datum, axis) => {
                last.take_if(|(other, _)| *other != datum);
                last.get_or_insert_with(|| (datum, vector(datum))).1[axis as usize]
            }
        };
    }
}

/// The frame and the curves in exact numbers. Square roots stay square roots.
struct ExactEnds<'a> {
    ends: &'a Ends,
    coordinates: FrameKind,
    splines: [Spline<Rational>; 2],
    waypoints: Option<Spline<Rational>>,
    axes: [Vector; 3],
    gap: Scalar,
}

fn literal(arena: &mut Arena, v: &[Rational; 3]) -> Vector {
    arena.literal_from(|arena, axis| arena.rational(v[axis as usize].clone()))
}

impl<'a> ExactEnds<'a> {
    fn new(arena: &mut Arena, ends: &'a Ends, setting: &Setting) -> Self {
        let coordinates = setting.coordinates;
        let splines = ends.curves.each_ref().map(|curve| curve.exact());
        let [chord, up] = [Datum::Offset(Side::Right, 0), ends.up].map(|datum| ends.datum(splines.each_ref(), datum));
        let chord_vector = literal(arena, &chord);
        let gap =
            if setting.has_chord { arena.norm(chord_vector) } else { arena.rational(decimal::shortest(ends.gap)) };

        let axes = if coordinates == FrameKind::World {
            Axis::ALL.map(|axis| arena.unit(axis))
        } else {
            let [x, y] = frame_directions(ends.dim(), &chord, &up).map(|direction| {
                let direction = literal(arena, &direction);
                let length = arena.norm(direction);
                let factor = arena.div(Scalar::ONE, length);
                arena.scale(factor, direction)
            });
            [x, y, if ends.dim() == Dim::Three { arena.cross(x, y) } else { Vector::ZERO }]
        };
        let waypoints = setting.waypoints.as_ref().map(|waypoints| waypoints.exact());
        Self { ends, coordinates, splines, waypoints, axes, gap }
    }

    fn waypoint(&self, arena: &mut Arena, k: usize, axis: Axis) -> Option<Scalar> {
        let point = &self.waypoints.as_ref()?.points[k];
        let vector = match self.coordinates {
            FrameKind::World => literal(arena, point),
            FrameKind::Normalised => literal(arena, &difference(point, self.splines[0].outward(Side::Left, 0))),
        };
        Some(arena.dot(self.axes[axis as usize], vector))
    }

    fn component(&self, arena: &mut Arena, datum: Datum, axis: Axis) -> Scalar {
        let vector = match (datum, self.coordinates) {
            (Datum::Offset(side, k), FrameKind::World) => self.splines[side as usize].outward(side, k).clone(),
            _ => self.ends.datum(self.splines.each_ref(), datum),
        };
        let vector = literal(arena, &vector);
        arena.dot(self.axes[axis as usize], vector)
    }
}

/// The gap and the tangents in the coordinates of the known points. `None` for what stays a symbol.
fn in_known_points(arena: &mut Arena, known: Known, setting: &Setting) -> Option<Scalar> {
    let n = setting.n();
    let steps = match known {
        Known::Gap if setting.has_chord => [1, n],
        Known::Component(Datum::Tangent(Side::Left), _) => [0, 1],
        Known::Component(Datum::Tangent(Side::Right), _) => [n + 1, n],
        _ => return None,
    };
    let [from, to] = steps.map(|m| {
        arena.literal_from(|arena, axis| match Symbol::Coordinate(m, axis) {
            symbol if is_zero_in_frame(symbol, setting) => Scalar::ZERO,
            symbol => arena.symbol(symbol),
        })
    });
    let difference = arena.sub_vectors(to, from);
    Some(match (known, setting.coordinates) {
        (Known::Component(_, axis), _) => arena.component(difference, axis),
        (_, FrameKind::Normalised) => arena.component(difference, Axis::X),
        (_, FrameKind::World) => arena.norm(difference),
    })
}
