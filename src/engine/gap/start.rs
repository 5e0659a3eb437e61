//! The fair curve from which a descent starts: a cubic that meets both tangents, bowed out where a
//! tangent points away from the other end. It follows the input under rigid motions, mirroring,
//! scaling and swapping of the curves. Polygons here are in the normalised frame.

use super::setting::Setting;
use crate::algebra::expr::Symbol;
use crate::algebra::language::{Continuity, FrameKind, Handle};
use crate::base::geometry::{Datum, Ends, Layout, Side, Vec3};

/// A handle is that of a circular arc until the cosine of its angle with the chord falls to this,
/// a little past a half circle.
const WIDEST_ARC: f64 = -0.2;
/// The bow of a curve that starts straight backwards, in gaps, before its envelope of 1/32 or so.
const BOW: f64 = 14.0;
/// A tangent with less than this across the chord has no side, so rounding does not choose one.
const NO_SIDE: f64 = 1e-6;

/// One control point of the start.
struct Blend {
    /// The shares of the cubic's last three Bézier points. The first is the origin.
    shares: [f64; 3],
    /// The point's place along the curve, from 0 to 1.
    parameter: f64,
}

impl Blend {
    /// From the values that stand for s, s² and s³ at the point.
    fn new(parameter: f64, [a, b, c]: [f64; 3]) -> Self {
        Self { shares: [3.0 * (a - 2.0 * b + c), 3.0 * (b - c), c], parameter }
    }

    /// The point that makes the spline the cubic itself. The blossoms of s, s² and s³ are the
    /// elementary symmetric means of the point's knots.
    fn exact(space: Layout, k: usize) -> Self {
        let knots = (k + 1..=k + space.degree).map(|j| f64::from(space.knot(j)) / space.pieces as f64);
        let [a, b, c] = knots.fold([0.0; 3], |[a, b, c], t| [a + t, b + a * t, c + b * t]);
        let d = space.degree as f64;
        Self::new(space.greville(k), [a / d, b * 2.0 / (d * (d - 1.0)), c * 6.0 / (d * (d - 1.0) * (d - 2.0))])
    }

    /// The point of the cubic at `s`.
    fn on_cubic(s: f64) -> Self {
        Self::new(s, [s, s * s, s * s * s])
    }
}

/// How a handle is got from a leg of a polygon.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Closeness {
    /// The polygon need not meet the joins. The leg's length is kept, as far as the curvature allows.
    Rough,
    /// The polygon meets the joins already.
    Exact,
}

pub(super) struct FairStart(Vec<Blend>);

impl FairStart {
    /// An integral wants the spline to be the cubic, at even speed. A sum wants even legs.
    pub fn new(space: Layout, has_integral: bool) -> Self {
        let n = space.points();
        let blend = |k: usize| {
            if space.degree >= 3 && (has_integral || n == 4) {
                Blend::exact(space, k)
            } else if has_integral {
                Blend::on_cubic(space.greville(k))
            } else {
                Blend::on_cubic(k as f64 / (n - 1) as f64)
            }
        };
        Self((0..n).map(blend).collect())
    }

    /// The starting control point number `k`, from 0. The `tangents` point into the gap.
    #[inline(always)]
    pub fn polygon(&self, setting: &Setting, gap: f64, tangents: &[Vec3; 2]) -> impl Fn(usize) -> Vec3 {
        let inwards = [Vec3::x(), -Vec3::x()];
        let mut handles = inwards.map(|inward| inward * gap / 3.0);
        let mut bows: Option<[Vec3; 2]> = None;
        for k in (0..2).filter(|&k| setting.continuity[k] > Continuity::G0) {
            let direction = tangents[k].normalize();
            let ahead = direction.dot(&inwards[k]);
            handles[k] = direction * gap * 2.0 / (3.0 * (1.0 + ahead.max(WIDEST_ARC)));
            if ahead < 0.0 {
                let across = Vec3::new(0.0, direction.y, direction.z).try_normalize(NO_SIDE).unwrap_or_else(Vec3::y);
                bows.get_or_insert_default()[k] = across * BOW * gap * ahead.powi(2);
            }
        }

        let end = Vec3::x() * gap;
        let before_end = end + handles[1];
        #[inline(always)]
        move |k| {
            let Blend { shares: [b, c, d], parameter: s } = self.0[k];
            let on_cubic = handles[0] * b + before_end * c + end * d;
            bows.map_or(on_cubic, |[left, right]| on_cubic + (left * (1.0 - s) + right * s) * (s * (1.0 - s)).powi(2))
        }
    }
}

/// Replaces `values` by those of the unknowns that come nearest to a polygon. Those of passages are left at zero.
pub(super) fn write_nearest_unknowns(
    unknowns: &[Symbol],
    setting: &Setting,
    ends: &Ends,
    closeness: Closeness,
    polygon: impl Fn(usize) -> Vec3,
    values: &mut Vec<f64>,
) {
    let last = setting.space.points() - 1;
    let handle = |side: Side, k: usize| {
        let tangent = ends.tangents[side as usize];
        let leg =
            if side == Side::Left { polygon(k + 1) - polygon(k) } else { polygon(last - k - 1) - polygon(last - k) };
        if closeness == Closeness::Exact {
            return leg.dot(&tangent) / tangent.norm_squared();
        }
        let mut length = leg.norm();
        if setting.continuity[side as usize] >= Continuity::G2 {
            // The third point leaves the tangent by about length² × curvature.
            length /= 1.0f64.max(2.0 * length * ends.world(Datum::Curvature(side)).norm());
        }
        length / tangent.norm()
    };
    let point = |m: i32| match setting.coordinates {
        FrameKind::World => ends.frame.world_point(polygon(m as usize - 1)).coords,
        FrameKind::Normalised => polygon(m as usize - 1),
    };

    // The coordinates of one point stand together, and it is worked out once.
    let mut current = (0, Vec3::zeros());
    values.resize(unknowns.len(), 0.0);
    for (value, unknown) in values.iter_mut().zip(unknowns) {
        *value = match *unknown {
            Symbol::Coordinate(m, axis) => {
                if current.0 != m {
                    current = (m, point(m));
                }
                current.1[axis as usize]
            }
            other => Handle::of(other).map_or(0.0, |Handle { side, steps }| handle(side, steps - 1)),
        };
    }
}
