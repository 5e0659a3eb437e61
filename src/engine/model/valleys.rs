//! The places where a curve comes nearest to breaking a bound on its position, and how they move with it.

use std::ops::RangeInclusive;

use super::pointwise::{Encloser, Stretch};
use crate::base::geometry::{Site, Vec3};
use crate::base::number::Number;
use crate::numerics::{Coupling, Expansion};

/// All in pieces. Derivatives are those of the enclosure of a stretch of this radius.
const RADIUS: f64 = 1e-5;
/// The search starts with a step of at most the first, and gives up at the second from its start.
const FIRST_STEP: f64 = 0.125;
const FARTHEST: f64 = 4.0;
const MOST_STEPS: usize = 32;
/// After a Newton step this short, the place is known to its square.
const LAST_STEP: f64 = 1e-6;
/// Steps this short that no longer shrink are rounding.
const STALLED: f64 = 1e-4;
/// The second row of a smooth valley lies this far beside it.
const FLANK: f64 = 1e-6;
/// A bracket this narrow, with no level place in sight, holds a corner. Its two rows lie within the second to either side.
const AROUND_CORNER: f64 = 16.0 * RADIUS;
const BESIDE_CORNER: RangeInclusive<f64> = 1e-14..=1e-8;

/// A local minimum of a row's formula along the curve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Valley {
    pub site: Site,
    /// The site of its second row.
    pub flank: Site,
    bottom: Bottom,
    point: Vec3,
    /// The gradient by the position.
    normal: Vec3,
}

#[derive(Clone, Copy, Debug)]
enum Bottom {
    /// With this second derivative by the fraction of a piece.
    Smooth { bend: f64 },
    /// As where a curve passes the corner of a box. It has a row on each side.
    Corner,
}

/// The formula so many pieces from where the search began.
#[derive(Clone, Copy)]
struct Sounding {
    offset: f64,
    value: f64,
    slope: f64,
    bend: f64,
}

impl Sounding {
    fn at(encloser: &mut Encloser, from: Site, offset: f64) -> Option<Self> {
        let own = encloser.on(Stretch { middle: encloser.site_beyond(from, offset)?, radius: RADIUS });
        let (slope, bend) = (own.terms[1] / RADIUS, 2.0 * own.terms[2] / (RADIUS * RADIUS));
        (slope != 0.0 || bend > 0.0).then_some(Self { offset, value: own.middle, slope, bend })
    }

    /// By its Taylor polynomial.
    fn carried_to(self, offset: f64) -> Self {
        let step = offset - self.offset;
        let slope = self.slope + self.bend * step;
        Self { offset, value: self.value + 0.5 * (self.slope + slope) * step, slope, ..self }
    }

    /// The offset at which its tangent meets that of another.
    fn meeting(self, other: Self) -> f64 {
        self.offset
            + (other.value - self.value - other.slope * (other.offset - self.offset)) / (self.slope - other.slope)
    }
}

impl Valley {
    /// The one that lies downhill from a site. `None` if that way leads to an end, a plain, or far away.
    /// A corner dips by less than `shallow` between its rows.
    pub fn near(encloser: &mut Encloser, from: Site, shallow: f64) -> Option<Self> {
        let mut offset = 0.0;
        let mut bracket: [Option<Sounding>; 2] = [None; 2];
        let mut last = f64::INFINITY;
        for _ in 0..MOST_STEPS {
            let own = Sounding::at(encloser, from, offset).filter(|_| offset.abs() <= FARTHEST)?;
            let step = if own.bend > 0.0 { -own.slope / own.bend } else { -own.slope * f64::INFINITY };
            let has_stalled = step.abs() <= STALLED && 2.0 * step.abs() > std::mem::replace(&mut last, step.abs());
            if step.abs() <= LAST_STEP || has_stalled {
                let site = encloser.site_beyond(from, offset + step)?;
                let flank = Site { fraction: site.fraction + FLANK.copysign(0.5 - site.fraction), ..site };
                return Some(Self::new(encloser, [site, flank], Bottom::Smooth { bend: own.bend }));
            }

            bracket[usize::from(own.slope > 0.0)] = Some(own);
            let reach = FIRST_STEP + offset.abs();
            offset += step.clamp(-reach, reach);
            if let [Some(falling), Some(rising)] = bracket
                && !(falling.offset < offset && offset < rising.offset)
            {
                let corner = falling.meeting(rising);
                if rising.offset - falling.offset <= AROUND_CORNER {
                    return Self::at_corner(encloser, from, corner, shallow);
                }
                // The next sounding is just beyond that, on the side that is less well known.
                let beyond = corner + (0.25 * AROUND_CORNER).copysign(falling.offset + rising.offset - 2.0 * corner);
                let is_inside = falling.offset < beyond && beyond < rising.offset;
                offset = if is_inside { beyond } else { 0.5 * (falling.offset + rising.offset) };
            }
        }
        None
    }

    /// From near it. A sounding on the corner itself would see both slopes at once.
    fn at_corner(encloser: &mut Encloser, from: Site, near: f64, shallow: f64) -> Option<Self> {
        let [falling, rising] = [-2.0, 2.0].map(|side| Sounding::at(encloser, from, near + side * RADIUS));
        let [falling, rising] = [falling.filter(|own| own.slope < 0.0)?, rising.filter(|own| own.slope > 0.0)?];
        let first = falling.meeting(rising);
        let corner = falling.carried_to(first).meeting(rising.carried_to(first));
        let beside =
            (0.25 * shallow / (rising.slope - falling.slope)).clamp(*BESIDE_CORNER.start(), *BESIDE_CORNER.end());
        let [before, after] = [-1.0, 1.0].map(|side| encloser.site_beyond(from, corner + side * beside));
        Some(Self::new(encloser, [before?, after?], Bottom::Corner))
    }

    /// The same one on another curve. The rows of a corner stay while it is between them, or they would creep after it for ever.
    pub fn followed(&self, encloser: &mut Encloser, shallow: f64) -> Option<Self> {
        let now = Self::near(encloser, self.site, shallow)?;
        let stays = self.is_corner() && now.is_corner() && now.site <= self.flank && self.site <= now.flank;
        Some(if stays { Self { site: self.site, flank: self.flank, ..now } } else { now })
    }

    fn new(encloser: &mut Encloser, [site, flank]: [Site; 2], bottom: Bottom) -> Self {
        let (point, normal) = encloser.point_and_gradient(site);
        Self { site, flank, bottom, point, normal }
    }

    pub fn is_corner(&self) -> bool {
        matches!(self.bottom, Bottom::Corner)
    }

    /// Whether it rises by more than this within a piece. Where a curve lies along a bound, its ripples do not.
    pub fn is_deeper_than(&self, depth: f64) -> bool {
        match self.bottom {
            Bottom::Smooth { bend } => 0.5 * bend > depth,
            Bottom::Corner => true,
        }
    }

    /// Whether it has moved, since it was the one `before`, down one side of an obstacle and up the other.
    pub fn has_crossed(&self, before: &Self) -> bool {
        let shift = self.point - before.point;
        self.normal.dot(&before.normal) < 0.0 && shift.dot(&before.normal) < 0.0 && shift.dot(&self.normal) > 0.0
    }

    /// If it is smooth, and the site of this row, and its flank that of the next.
    pub fn as_row(&self, row: usize) -> Option<SlidingRow> {
        let Bottom::Smooth { bend } = self.bottom else { return None };
        Some(SlidingRow { row, stiffness: (bend * FLANK * FLANK).recip() })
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
            let coupling =
                |(k, b): &(usize, T)| Coupling { row: *j.max(k), column: *j.min(k), value: weight.times(a).times(b) };
            couplings.extend(turning[..=count].iter().map(coupling));
        }
    }
}
