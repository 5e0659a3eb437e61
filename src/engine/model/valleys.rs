//! The places where a curve comes nearest to breaking a bound on its position, and how they move with it.

use super::pointwise::{Encloser, Stretch};
use crate::base::geometry::{Site, Vec3};
use crate::base::number::Number;
use crate::numerics::{Coupling, Expansion};

/// All in pieces. Derivatives are those of the enclosure of a stretch of this radius.
const RADIUS: f64 = 1e-5;
/// The search starts with a step of at most the first, and gives up at the second from its start.
const FIRST_STEP: f64 = 0.125;
const FARTHEST: f64 = 4.0;
/// After a Newton step this short, the place is known to its square.
const LAST_STEP: f64 = 1e-6;
/// Steps this short that no longer shrink are rounding.
const STALLED: f64 = 1e-4;
/// A corner is never reached in so many steps.
const MOST_STEPS: usize = 24;
/// The second row of a valley lies this far beside it.
const FLANK: f64 = 1e-6;

/// A smooth local minimum of a row's formula along the curve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Valley {
    pub site: Site,
    /// The second derivative there, by the fraction of a piece.
    bend: f64,
    point: Vec3,
    /// The gradient by the position.
    normal: Vec3,
}

impl Valley {
    /// The one that lies downhill from a site. `None` if that way leads to an end, a corner, or far away.
    pub fn near(encloser: &mut Encloser, from: Site) -> Option<Self> {
        let mut offset = 0.0;
        let mut bracket = [f64::NEG_INFINITY, f64::INFINITY];
        let mut last = f64::INFINITY;
        for _ in 0..MOST_STEPS {
            let middle = encloser.site_beyond(from, offset)?;
            let terms = encloser.on(Stretch { middle, radius: RADIUS }).terms;
            let (slope, bend) = (terms[1] / RADIUS, 2.0 * terms[2] / (RADIUS * RADIUS));
            let step = if bend > 0.0 { -slope / bend } else { -slope * f64::INFINITY };
            let has_stalled = step.abs() <= STALLED && 2.0 * step.abs() > std::mem::replace(&mut last, step.abs());
            if step.abs() <= LAST_STEP || has_stalled {
                let site = encloser.site_beyond(from, offset + step)?;
                let (point, normal) = encloser.point_and_gradient(site);
                return Some(Self { site, bend, point, normal });
            }

            bracket[usize::from(slope > 0.0)] = offset;
            let reach = FIRST_STEP + offset.abs();
            offset += step.clamp(-reach, reach);
            if !(bracket[0] < offset && offset < bracket[1]) {
                offset = 0.5 * (bracket[0] + bracket[1]);
            }
            if offset.is_nan() || offset.abs() > FARTHEST {
                return None;
            }
        }
        None
    }

    /// Whether it rises by more than this within a piece. Where a curve lies along a bound, its ripples do not.
    pub fn is_deeper_than(&self, depth: f64) -> bool {
        0.5 * self.bend > depth
    }

    /// A site just beside it, on the same piece.
    pub fn flank(&self) -> Site {
        Site { fraction: self.site.fraction + FLANK.copysign(0.5 - self.site.fraction), ..self.site }
    }

    /// Whether it has moved by more than this since it was the one `before`, down one side of an obstacle and up the other.
    pub fn has_crossed(&self, before: &Self, distance: f64) -> bool {
        let shift = self.point - before.point;
        self.normal.dot(&before.normal) < 0.0
            && shift.dot(&before.normal) < 0.0
            && shift.dot(&self.normal) > 0.0
            && shift.norm() > distance
    }

    /// If it is the site of this row, and its flank that of the next.
    pub fn as_row(&self, row: usize) -> SlidingRow {
        SlidingRow { row, stiffness: (self.bend * FLANK * FLANK).recip() }
    }
}

/// A row whose site follows a valley. As the least value of g(x, t) over t, it has the Hessian g_xx - g_xt g_xtᵀ/g_tt.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SlidingRow {
    pub row: usize,
    stiffness: f64,
}

impl SlidingRow {
    /// Adds the second of those terms to a Lagrange function in which the row has this multiplier.
    pub fn stiffen<T: Number>(&self, multiplier: &T, expansion: &mut Expansion<T>) {
        let Expansion { rows, couplings, .. } = expansion;
        let pairs = rows.row(self.row).zip(rows.row(self.row + 1));
        let turning: Vec<(usize, T)> = pairs.map(|((j, own), (_, beside))| (j, beside.minus(own))).collect();
        let weight = multiplier.times(&T::from_f64(self.stiffness));
        for (count, (j, a)) in turning.iter().enumerate() {
            let coupling = |(k, b): &(usize, T)| Coupling { row: *j.max(k), column: *j.min(k), value: weight.times(a).times(b) };
            couplings.extend(turning[..=count].iter().map(coupling));
        }
    }
}
