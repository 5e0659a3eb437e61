//! The quantities that the visible curves supply, as floats and exactly.

use rug::Rational;

use crate::error::{Error, ErrorKind, Result};
use crate::expr::{Arena, Scalar, Symbol, Vector};
use crate::geometry::spline::{Spline, rejection};
use crate::geometry::{Axis, Datum, Dim, Ends, Side};
use crate::language::{FrameKind, Instance};

/// What a symbol that is neither unknown nor dependent stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Known {
    Gap,
    Component(Datum, Axis),
    /// A parameter without a value.
    Param(u32),
}

impl Known {
    pub fn of(symbol: Symbol, n: i32) -> Option<Self> {
        Some(match symbol {
            Symbol::Gap => Self::Gap,
            Symbol::Param(k) => Self::Param(k),
            Symbol::Tangent(side, axis) => Self::Component(Datum::Tangent(side), axis),
            Symbol::Curvature(side, axis) => Self::Component(Datum::Curvature(side), axis),
            Symbol::Coordinate(m, axis) if m <= 1 => Self::Component(Datum::Offset(Side::Left, (1 - m) as usize), axis),
            Symbol::Coordinate(m, axis) if m >= n => {
                Self::Component(Datum::Offset(Side::Right, (m - n) as usize), axis)
            }
            _ => return None,
        })
    }

    /// How many steps from the gap its point is.
    pub fn reach(self) -> usize {
        if let Self::Component(Datum::Offset(_, k), _) = self { k } else { 0 }
    }

    /// Refuses curves that lack one of the quantities, naming the farthest point that is missing.
    pub fn check_all(knowns: &[Self], ends: &Ends, instance: &Instance) -> Result<()> {
        let is_missing = |known: &&Self| match **known {
            Self::Component(Datum::Offset(side, k), _) => k >= ends.visible(side),
            Self::Component(Datum::Tangent(side), _) => !ends.has_tangent(side),
            _ => false,
        };
        let n = i64::from(instance.n());
        match knowns.iter().filter(is_missing).max_by_key(|known| known.reach()).copied() {
            Some(Self::Component(Datum::Offset(side, k), _)) => {
                let (have, name) = (ends.visible(side) as i64, side.name());
                let (point, range) = match side {
                    Side::Left => (1 - k as i64, format!("p_{}..p_1", 2 - have)),
                    Side::Right => (n + k as i64, format!("p_{n}..p_{}", n + have - 1)),
                };
                let reaches = side == Side::Left && instance.settings.scheme == crate::language::Scheme::Paper;
                let why =
                    if reaches { "; the paper's scheme lowers each index by up to the highest order" } else { "" };
                Err(Error::new(
                    ErrorKind::Curve,
                    format!("the equations need p_{point}, but the {name} curve has only {range}"),
                )
                .with_hint(format!("give the {name} curve at least {} control points{why}", k + 1))
                .at(instance.reach.ends[side as usize].as_ref().map(|(_, span)| span)))
            }
            Some(Self::Component(Datum::Tangent(side), _)) => Err(Error::new(
                ErrorKind::Curve,
                format!("the {} curve has no tangent: it is a single point", side.name()),
            )
            .with_hint("give it two distinct control points, or use continuity = G0")
            .at(instance.curve_spans[side as usize].as_ref())),
            _ => Ok(()),
        }
    }

    /// The value of each. The components of one vector stand together, and it is worked out once.
    pub fn floats(knowns: &[Self], ends: &Ends, frame: FrameKind) -> Vec<f64> {
        let vector = |datum| match (datum, frame) {
            (_, FrameKind::Normalised) => ends.normalised(datum),
            (Datum::Offset(side, k), _) => (*ends.curves[side as usize].spline().outward(side, k)).into(),
            _ => ends.world(datum),
        };
        let mut last = None;
        let value = |known: &Self| match *known {
            Self::Gap => ends.gap,
            Self::Component(datum, axis) => {
                last.take_if(|(known, _)| *known != datum);
                last.get_or_insert_with(|| (datum, vector(datum))).1[axis as usize]
            }
            // Only `check` gets this far with such a parameter, and it wants a generic value.
            Self::Param(k) => 1.1 + fastrand::Rng::with_seed(k.into()).f64(),
        };
        knowns.iter().map(value).collect()
    }
}

/// The frame and the curves in exact numbers. Square roots stay square roots.
pub(crate) struct ExactEnds<'a> {
    ends: &'a Ends,
    frame: FrameKind,
    splines: [Spline<Rational>; 2],
    axes: [Vector; 3],
    gap: Scalar,
}

fn literal(arena: &mut Arena, v: &[Rational; 3]) -> Vector {
    arena.literal_from(|arena, axis| arena.rational(v[axis as usize].clone()))
}

impl<'a> ExactEnds<'a> {
    pub fn new(arena: &mut Arena, ends: &'a Ends, frame: FrameKind) -> Self {
        let splines = ends.curves.each_ref().map(|curve| curve.exact());
        let [chord, up] = [Datum::Offset(Side::Right, 0), ends.up].map(|datum| ends.datum(splines.each_ref(), datum));
        let mut unit = |v: &[Rational; 3]| {
            let v = literal(arena, v);
            let length = arena.norm(v);
            let factor = arena.div(Scalar::ONE, length);
            (arena.scale(factor, v), length)
        };
        let (x, gap) = unit(&chord);
        let axes = match (frame, ends.dim()) {
            (FrameKind::World, _) => Axis::ALL.map(|axis| arena.unit(axis)),
            (_, Dim::Two) => [x, arena.perp(x), Vector::ZERO],
            (_, Dim::Three) => {
                let y = unit(&rejection(&up, &chord)).0;
                [x, y, arena.cross(x, y)]
            }
        };
        Self { ends, frame, splines, axes, gap }
    }

    /// `None` for a parameter.
    pub fn value(&self, arena: &mut Arena, known: Known) -> Option<Scalar> {
        let (vector, axis) = match known {
            Known::Param(_) => return None,
            Known::Gap => return Some(self.gap),
            Known::Component(Datum::Offset(side, k), axis) if self.frame == FrameKind::World => {
                (self.splines[side as usize].outward(side, k).clone(), axis)
            }
            Known::Component(datum, axis) => (self.ends.datum(self.splines.each_ref(), datum), axis),
        };
        let vector = literal(arena, &vector);
        Some(arena.dot(self.axes[axis as usize], vector))
    }
}
