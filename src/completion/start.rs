//! The fair curve from which a descent starts: a cubic that meets both tangents, bowed out where a
//! tangent points away from the other end. It follows the input under rigid motions, mirroring,
//! scaling and swapping of the curves.

use super::plan::Gap;
use crate::expr::Symbol;
use crate::geometry::{Datum, Side, Vec3};
use crate::language::{Continuity, FrameKind, Instance};

pub(super) struct Start {
    /// For each control point, the shares of the cubic's four Bézier points, and its parameter.
    shares: Vec<([f64; 4], f64)>,
    continuity: [Continuity; 2],
    frame: FrameKind,
}

impl Start {
    /// An integral wants the spline to be the cubic, at even speed. A sum wants even legs.
    pub fn new(instance: &Instance) -> Self {
        let (layout, n) = (instance.layout, instance.layout.points());
        let exact = layout.degree >= 3 && (instance.has_integral() || n == 4);
        let share = |k: usize| {
            let s = if exact || instance.has_integral() { layout.greville(k) } else { k as f64 / (n - 1) as f64 };
            let mut means = [s, s * s, s * s * s];
            if exact {
                // The blossoms of s, s² and s³ are the elementary symmetric means of the point's knots.
                let knots = (k + 1..=k + layout.degree).map(|j| layout.knot(j) as f64 / layout.pieces as f64);
                let ([a, b, c], d) =
                    (knots.fold([0.0; 3], |[a, b, c], t| [a + t, b + a * t, c + b * t]), layout.degree as f64);
                means = [a / d, b * 2.0 / (d * (d - 1.0)), c * 6.0 / (d * (d - 1.0) * (d - 2.0))];
            }
            let [a, b, c] = means;
            ([1.0 - 3.0 * a + 3.0 * b - c, 3.0 * (a - 2.0 * b + c), 3.0 * (b - c), c], s)
        };
        Self {
            shares: (0..n).map(share).collect(),
            continuity: instance.settings.continuity,
            frame: instance.settings.frame,
        }
    }

    /// The starting control point number `k`, from 0, in the normalised frame.
    pub fn polygon(&self, gap: &Gap) -> impl Fn(usize) -> Vec3 {
        let (length, inwards) = (gap.ends.gap, [Vec3::x(), -Vec3::x()]);
        let (mut handles, mut bows) = (inwards.map(|inward| inward * length / 3.0), [Vec3::zeros(); 2]);
        for k in (0..2).filter(|&k| self.continuity[k] > Continuity::G0) {
            let direction = gap.tangents[k].normalize();
            let (ahead, across) = (direction.dot(&inwards[k]), Vec3::new(0.0, direction.y, direction.z));
            // The handle of a circular arc, until the arc passes a half circle.
            handles[k] = direction * length * 2.0 / (3.0 * (1.0 + ahead.max(-0.2)));
            // Rounding must not choose the side on which a curve that starts backwards goes round.
            bows[k] = across.try_normalize(1e-6).unwrap_or_else(Vec3::y) * 14.0 * length * ahead.min(0.0).powi(2);
        }
        let end = Vec3::x() * length;
        move |k| {
            let ([_, b, c, d], s) = self.shares[k];
            handles[0] * b
                + (end + handles[1]) * c
                + end * d
                + (bows[0] * (1.0 - s) + bows[1] * s) * (s * (1.0 - s)).powi(2)
        }
    }

    /// The values of the unknowns that come nearest to a polygon in the normalised frame.
    pub fn fit(&self, gap: &Gap, unknowns: &[Symbol], polygon: impl Fn(usize) -> Vec3, x: &mut Vec<f64>) {
        let last = self.shares.len() - 1;
        let handle = |side: Side, k: usize| {
            let (from, to) = if side == Side::Left { (k, k + 1) } else { (last - k, last - k - 1) };
            let mut leg = (polygon(to) - polygon(from)).norm();
            if self.continuity[side as usize] == Continuity::G2 {
                // The third point leaves the tangent by about leg² × curvature.
                leg /= 1.0f64.max(2.0 * leg * gap.ends.world(Datum::Curvature(side)).norm());
            }
            leg / gap.tangents[side as usize].norm()
        };
        let point = |m: i32| match self.frame {
            FrameKind::World => gap.ends.origin().coords + gap.ends.rotation.tr_mul(&polygon(m as usize - 1)),
            FrameKind::Normalised => polygon(m as usize - 1),
        };
        let mut current = (0, Vec3::zeros());
        let value = |unknown: &Symbol| match *unknown {
            Symbol::Handle(side) => handle(side, 0),
            Symbol::SecondHandle(side) => handle(side, 1),
            Symbol::Coordinate(m, axis) => {
                if current.0 != m {
                    current = (m, point(m));
                }
                current.1[axis as usize]
            }
            _ => 0.0,
        };
        x.clear();
        x.extend(unknowns.iter().map(value));
    }
}

impl super::plan::Plan {
    /// Puts the unknowns of the fair starting curve in `x`.
    pub fn fair_start(&self, gap: &Gap, x: &mut Vec<f64>) {
        self.start.fit(gap, &self.model.boundary.unknowns, self.start.polygon(gap), x);
    }
}
